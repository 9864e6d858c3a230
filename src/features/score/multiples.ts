// A company's multiples against its own past and its industry, as the card and the view `valuation` word them.
import { multipleOf, standingOf } from '../../fields/valuation-fields.ts';
import { UserError } from '../../lib/errors.ts';
import { formatFigure } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import type { ReadOptions, Snapshot } from '../../market/provider.ts';
import type { MarketRow } from '../../market/table/table.ts';
import type { Multiple } from '../../market/valuation/valuation.ts';
import { withTimeout } from '../../runtime/event-loop.ts';
import { isLender } from '../../scoring/assets/stock.ts';
import { traitsOf, typeNamed } from '../../scoring/registry.ts';
import { median } from '../../scoring/statistics.ts';
import type { Assessment } from '../../screening/assess.ts';
import { LEAST_PEER_SIZE } from './views/table-peers.ts';

export const MULTIPLE_LABELS: Readonly<Record<Multiple, string>> = {
  price_earnings: 'P/E',
  price_sales: 'price to sales',
  price_book: 'price to book',
};

/** With fewer, a median says more of the few than of the group. */
export const FEWEST_PEERS: number = 5;
/** The default card goes without its industry rather than wait longer for the market table. */
const CARD_WAIT_MS = 1500;
/** Where fewer of a group have a quote, those that do are the ones that somebody searched for, and no fair sample. */
const QUOTED_SHARE = 0.8;
/** Two multiples this close are not told apart. */
const NEAR = 0.05;

/** The multiple that means most: book value for a bank or an insurer, and sales where there is no profit. */
export function mainMultiple(snapshot: Snapshot): Multiple | undefined {
  const { industry } = snapshot.figures;
  const order: Multiple[] = isLender({ industry: industry?.toString() })
    ? ['price_book', 'price_earnings']
    : ['price_earnings', 'price_sales', 'price_book'];
  return order.find((multiple) => multipleOf(snapshot, multiple) !== undefined);
}

/** The other companies of its industry, or else of its sector. */
export interface Industry {
  level: 'industry' | 'sector';
  name: string;
  peers: readonly MarketRow[];
}

/** The narrowest group in which enough others have the company's main multiple. */
export function industryIn(rows: readonly MarketRow[], own: Snapshot): Industry | undefined {
  const multiple = mainMultiple(own) ?? 'price_earnings';
  // A listing names industries in its own words, which only the company's own row shares.
  const listed = rows.find(({ asset }) => asset.id === own.asset.id) ?? own;
  // Another class of its shares has its very revenue.
  const isOther = ({ asset, figures: { revenue } }: MarketRow): boolean =>
    asset.id !== own.asset.id && (revenue === undefined || revenue !== listed.figures.revenue);
  for (const level of ['industry', 'sector'] as const) {
    const name = (level === 'industry' ? listed : own).figures[level];
    if (typeof name !== 'string') continue;
    const peers = rows.filter((row) => row.figures[level] === name && isOther(row) && isSizeable(row));
    const quoted = peers.filter(({ estimate }) => !estimate || estimate.quote);
    if (quoted.length < QUOTED_SHARE * peers.length) return undefined;
    if (peers.filter((row) => multipleOf(row, multiple)).length >= FEWEST_PEERS) return { level, name, peers };
  }
  return undefined;
}

/** A live listing has thousands of tiny companies, which nobody compares. */
export const isSizeable = ({ asset, estimate }: MarketRow): boolean =>
  !estimate || (asset.size ?? 0) >= LEAST_PEER_SIZE;

export function medianOf(values: readonly (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length < FEWEST_PEERS ? undefined : median(known);
}

/** Its industry for the default card, if the market table has it without a request and without a long wait. */
export async function industryAtHand(
  { snapshot, origin }: Assessment,
  market: Market,
  { asOf, closedBy }: ReadOptions,
): Promise<Industry | undefined> {
  if (asOf || origin.builtIn || !traitsOf(snapshot.asset.type).hasStatements || !mainMultiple(snapshot))
    return undefined;
  const reading = market
    .table(typeNamed(snapshot.asset.type), { closedBy, cachedOnly: true, columns: ['quotes'] })
    .catch((error: unknown) => {
      if (error instanceof UserError) return undefined;
      throw error;
    });
  const table = await withTimeout(reading, CARD_WAIT_MS, undefined);
  return table?.origin.provider === origin.provider ? industryIn(table.rows, snapshot) : undefined;
}

/** A median is a rough guide, so it has fewer digits than the multiple itself. */
export const roughly = (value: number): string => String(Number(value.toFixed(value < 1 ? 2 : value < 10 ? 1 : 0)));

/** "five-year", or less where its history began later. */
export function spanOf({ valuation }: Snapshot, multiple: Multiple): string {
  const past = valuation?.history[multiple] ?? [];
  const years = Math.round((past.length - past.findIndex((value) => value !== null)) / 12);
  return `${['three', 'four'][years - 3] ?? 'five'}-year`;
}

/** "P/E 35.5, above its five-year median of 29 and its industry's 24". */
export function multipleLine(snapshot: Snapshot, industry?: Industry): string | undefined {
  const multiple = mainMultiple(snapshot);
  if (!multiple) return undefined;
  const value = multipleOf(snapshot, multiple) as number;
  const sideOf = (other: number): string =>
    Math.abs(value / other - 1) < NEAR ? 'near' : value > other ? 'above' : 'below';
  const own = standingOf(snapshot, multiple)?.median;
  const theirs = industry && medianOf(industry.peers.map((row) => multipleOf(row, multiple)));
  const past = own && `${sideOf(own)} its ${spanOf(snapshot, multiple)} median of ${roughly(own)}`;
  const side = theirs && (own && sideOf(own) === sideOf(theirs) ? '' : `${sideOf(theirs)} `);
  const group = theirs && `${side}its ${industry.level}'s ${own ? '' : 'median of '}${roughly(theirs)}`;
  const against = [past, group].filter(Boolean).join(' and ');
  return `${MULTIPLE_LABELS[multiple]} ${formatFigure(value, 'ratio')}${against && `, ${against}`}`;
}
