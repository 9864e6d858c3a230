import { type Card, lines } from '../../core/card.ts';
import { unique } from '../../lib/collections.ts';
import { money, plural } from '../../lib/format.ts';
import type { Alert } from './alert.ts';

export const isBigMove = ({ kind }: Alert): boolean => kind === 'big_move';

/** Several big moves, a line each, since a whole list can move in one day. What the market did is said once. */
export function movesParts(moves: readonly Alert[]): Pick<Card, 'title' | 'subtitle' | 'sections'> {
  const dates = unique(moves.map(({ date }) => date));
  const rows = moves.map(({ headline, date, price, reasons: [usual] }) => ({
    label: headline,
    text: `${[price && `to ${money(price.value, price.currency)}`, dates.length > 1 && `on ${date}`].filter(Boolean).join(' ')} (${usual?.toLowerCase()})`.trim(),
  }));
  const market = unique(moves.flatMap(({ reasons }) => reasons.slice(1)));
  return {
    title: `${moves[0]?.headline}, and ${plural(moves.length - 1, 'more big move')}`,
    subtitle: dates.length === 1 ? `At the close of ${dates[0]}` : undefined,
    sections: [{ rows: lines(...market.map((each) => `${each}.`)) }, { rows }],
  };
}
