import { type Card, card, lines, type Row } from '../../../core/card.ts';
import { bannerOf, clipped } from '../../../core/card-parts.ts';
import { unique } from '../../../lib/collections.ts';
import { capitalized, listed, percent, someOf } from '../../../lib/format.ts';
import { accountOf } from '../accounts.ts';
import type { AssetClass } from '../holdings.ts';
import type { Buy, Plan } from '../plan.ts';
import { titleOf } from '../title.ts';
import { roundly, unplacedLine } from './picture.ts';
import { datesOf, toTheCent } from './portfolio.ts';

const NO_FUND: Readonly<Record<AssetClass, string>> = {
  stocks: 'You hold no plain stock fund, so the choice is yours.',
  bonds: 'You hold no plain bond fund, so the choice is yours.',
  cash: 'Keep it as cash.',
  other: 'You hold no plain fund of this class, so the choice is yours.',
};

/** Under this, a class is as good as on target. */
const ON_TARGET = 0.005;

export function planNotes({ before, after, needed, valuation }: Plan): string[] {
  const { currency } = valuation.settings;
  const isOff = Math.abs(after.furthest?.drift ?? 0) >= ON_TARGET;
  const unwanted = after.parts.filter(({ target, value }) => target === 0 && value > 0).map((part) => part.assetClass);
  const spare = after.parts.find(({ assetClass, drift = 0 }) => assetClass === 'cash' && drift >= ON_TARGET);
  const unvalued = [
    ...valuation.lines.flatMap(({ holding, value }) => (value === undefined ? titleOf(holding) : [])),
    ...valuation.cash.flatMap(({ label, value }) => (value === undefined ? label : [])),
  ];
  const unplaced = unplacedLine(before);
  return [
    unplaced && `${unplaced} The plan counts only the rest.`,
    isOff &&
      needed !== undefined &&
      `Reaching the target without selling would take ${roundly(needed, currency)} in all.`,
    isOff && needed === undefined && `Your target is 0% for ${listed(unwanted)}, which new money alone cannot reach.`,
    spare && `The ${roundly(spare.value, currency)} of cash that you already have is not spent here.`,
    unvalued.length > 0 && `Left out, for want of a value: ${someOf(unvalued, 3)}.`,
  ].filter((note) => typeof note === 'string');
}

function buyRow({ assetClass, amount, funds }: Buy, { valuation }: Plan): Row {
  const { currency } = valuation.settings;
  const hasAccounts = valuation.lines.some(({ lots = [] }) => lots.some(({ holding }) => holding.account));
  const parts = funds.map(({ line: { holding, lots = [] }, amount: own }) => {
    const where = hasAccounts ? ` (held in ${listed(unique(lots.map((lot) => accountOf(lot.holding))))})` : '';
    return `${toTheCent(own, currency)} to ${clipped(titleOf(holding), 40)}${where}`;
  });
  const text = parts.length > 0 ? parts.join('\n') : `${toTheCent(amount, currency)}. ${NO_FUND[assetClass]}`;
  return { label: capitalized(assetClass), text };
}

export function planCard(plan: Plan): Card {
  const { amount, buys, before, after, valuation } = plan;
  const { currency } = valuation.settings;
  const divided = buys.some(({ funds }) => funds.length > 1);
  return card({
    banner: bannerOf(datesOf(valuation)),
    title: `A plan for ${toTheCent(amount, currency).replace(/\.00$/, '')}`,
    subtitle: 'As near to your target as it gets without selling',
    table: {
      columns: [
        { title: 'Class' },
        ...['Now', 'Add', 'After', 'Target'].map((title) => ({ title, align: 'right' as const })),
      ],
      rows: after.parts.flatMap(({ assetClass, weight, target = 0 }, at) => {
        const added = buys.find((buy) => buy.assetClass === assetClass)?.amount;
        const cells = [
          percent(before.parts[at]?.weight ?? 0),
          added ? roundly(added, currency) : '',
          percent(weight),
          percent(target),
        ];
        return weight !== 0 || target > 0 ? [[capitalized(assetClass), ...cells].map((text) => ({ text }))] : [];
      }),
    },
    sections: [
      { rows: buys.map((buy) => buyRow(buy, plan)) },
      {
        rows: lines(divided && 'Funds of one class keep their present proportions.', ...planNotes(plan)),
      },
    ],
    footer: ['Arithmetic on your own target, not advice. It leaves out tax, costs and limits on contributions.'],
    buttons: [{ label: 'Show', command: '/portfolio show' }],
  });
}
