import { ignoreUserError } from '../../lib/errors.ts';
import { listed, percent, someOf } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import type { Reading, ReadOptions } from '../../market/provider.ts';
import { mapSideBySide, pause } from '../../runtime/event-loop.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { sum } from '../../scoring/statistics.ts';
import { loadOverlaps } from '../compare/overlap.ts';
import { couldBeAlike, likeness } from './exposure.ts';
import { labelOf } from './holdings.ts';
import { resemblance } from './risk.ts';
import { titleOf } from './title.ts';
import type { Valuation, ValuedHolding } from './valuation.ts';

export const NOTICE_KINDS = ['split', 'large_holding', 'leveraged', 'overlap', 'provisional'] as const;

/** Something about a portfolio that its owner may not see in the table. */
export interface Notice {
  kind: (typeof NOTICE_KINDS)[number];
  symbols: string[];
  /** Only that of a split has a quantity in it. */
  text: string;
}

const LARGE_SHARE = 0.15;
const MUCH_PROVISIONAL = 0.25;
/** Two funds of large US companies share about this much in their ten largest holdings alone. */
const LEAST_OVERLAP = 0.25;
const LEAST_CORRELATION = 0.95;
/** The largest funds are held against each other in pairs. */
const FUNDS_COMPARED = 12;

type ReadLine = ValuedHolding & { reading: Reading };

const namesOf = (lines: readonly ValuedHolding[]): string[] => lines.map(({ holding }) => titleOf(holding));
const symbolsOf = (lines: readonly ValuedHolding[]): string[] => lines.map(({ holding }) => labelOf(holding));
const shareOf = (lines: readonly ValuedHolding[]): number => sum(lines.map(({ share = 0 }) => share));

const isLeveraged = ({ reading }: ValuedHolding): boolean =>
  ['leveraged', 'inverse'].includes(String(reading?.snapshot.figures.structure));

export function largeHoldings(lines: readonly ValuedHolding[]): Notice[] {
  const large = lines.filter(
    ({ holding: { asset }, share = 0 }) => asset && !traitsOf(asset.type).hasHoldings && share >= LARGE_SHARE,
  );
  const [first] = large;
  if (!first) return [];
  const symbols = symbolsOf(large);
  const kind = traitsOf(first.holding.asset?.type).onChain ? 'coin' : 'stock';
  const others = large.slice(1).map((line) => `${titleOf(line.holding)} is ${percent(shareOf([line]))}`);
  const rest = others.length > 0 ? ` ${listed(others)}.` : '';
  const text = `${percent(shareOf([first]))} of your money is in one ${kind}, ${titleOf(first.holding)}.${rest}`;
  return [{ kind: 'large_holding', symbols, text }];
}

function leveraged(lines: readonly ValuedHolding[]): Notice[] {
  const funds = lines.filter(isLeveraged);
  if (funds.length === 0) return [];
  const symbols = symbolsOf(funds);
  const kinds = ['leveraged', 'inverse'].filter((kind) =>
    funds.some(({ reading }) => reading?.snapshot.figures.structure === kind),
  );
  const text = `${someOf(namesOf(funds))} ${funds.length > 1 ? 'are' : 'is'} ${listed(kinds, 'or')}, and can lose most of ${funds.length > 1 ? 'their' : 'its'} value quickly.`;
  return [{ kind: 'leveraged', symbols, text }];
}

function provisional(lines: readonly ValuedHolding[]): Notice[] {
  const unsure = lines.filter(({ scored }) => scored?.graded.provisional);
  const text = `${percent(shareOf(unsure))} of your money has only a provisional grade.`;
  return shareOf(unsure) >= MUCH_PROVISIONAL ? [{ kind: 'provisional', symbols: symbolsOf(unsure), text }] : [];
}

/** Funds overlap if they do one job, if their lists share much, or if they are share funds that move as one. */
async function overlaps(market: Market, { lines, settings }: Valuation, options: ReadOptions): Promise<Notice[]> {
  const funds = lines
    .filter((line): line is ReadLine => traitsOf(line.reading?.snapshot.asset.type).hasHoldings && !isLeveraged(line))
    .slice(0, FUNDS_COMPARED);
  if (funds.length < 2) return [];
  const readings = funds.map(({ reading }) => reading);
  const { pairs = [] } = (await loadOverlaps(readings, { market, settings, options })) ?? {};
  const closes = await mapSideBySide(
    readings,
    async ({ snapshot }) => (await market.prices(snapshot.asset, options).catch(ignoreUserError))?.closes,
  );
  const overlap = (first: ReadLine, second: ReadLine): boolean => {
    const [a, b] = [first.reading.snapshot, second.reading.snapshot];
    const [own, next] = [closes[funds.indexOf(first)], closes[funds.indexOf(second)]];
    const shared = pairs.find(({ symbols }) => [a, b].every(({ asset }) => symbols.includes(asset.symbol)));
    if (shared && (shared.weight >= LEAST_OVERLAP || !shared.lowerBound)) return shared.weight >= LEAST_OVERLAP;
    if (likeness(a, b, own, next) ?? likeness(b, a, next, own)) return true;
    const holdShares = a.figures.holds === 'equity' && b.figures.holds === 'equity';
    const measured = own && next && resemblance(own, next);
    if (measured) return holdShares && measured.correlation >= LEAST_CORRELATION;
    // With no prices, two funds of one market with the same tilts own much the same, whatever their indices.
    return holdShares && ![a, b].some(({ figures }) => figures.focus === 'specialized') && couldBeAlike(a, b);
  };
  // Each fund joins the largest one that it overlaps, so that a chain of likenesses does not join unlike funds.
  const groups: [ReadLine, ...ReadLine[]][] = [];
  for (const fund of funds) {
    await pause();
    const group = groups.find(([largest]) => overlap(largest, fund));
    if (group) group.push(fund);
    else groups.push([fund]);
  }
  return groups
    .filter((group) => group.length > 1)
    .map((group) => ({
      kind: 'overlap',
      symbols: symbolsOf(group),
      text: `${listed(namesOf(group))} overlap, so this ${percent(shareOf(group))} of your money is less spread than it looks.`,
    }));
}

/** Most pressing first. */
export async function noticesOf(market: Market, valuation: Valuation, options: ReadOptions): Promise<Notice[]> {
  const { lines } = valuation;
  const splits = lines.flatMap(({ lots = [] }) =>
    lots.flatMap(({ holding, note }): Notice[] =>
      note ? [{ kind: 'split', symbols: [labelOf(holding)], text: note }] : [],
    ),
  );
  return [
    ...splits,
    ...largeHoldings(lines),
    ...leveraged(lines),
    ...(await overlaps(market, valuation, options)),
    ...provisional(lines),
  ];
}
