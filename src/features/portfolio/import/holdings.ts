import { groupBy, unique } from '../../../lib/collections.ts';
import { UserError } from '../../../lib/errors.ts';
import { quoted, someOf } from '../../../lib/format.ts';
import type { Market } from '../../../market/market.ts';
import { mapSideBySide, mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { type Holding, keyOf, labelOf, merged, requireRoom } from '../holdings.ts';
import { resolveHolding } from '../resolve.ts';
import { masked } from './identity.ts';
import type { Positions } from './positions.ts';
import { isPricedLike, withSecondLook } from './price-check.ts';
import { readPositions } from './read.ts';

function lostCostNotes(lots: readonly Holding[], holdings: readonly Holding[]): string[] {
  const costed = new Set(lots.filter(({ cost }) => cost).map(keyOf));
  const lost = holdings.filter((each) => !each.cost && costed.has(keyOf(each))).map(labelOf);
  if (lost.length === 0) return [];

  return [`The cost is left out of ${someOf(lost)}: not every lot has one in the same currency.`];
}

/** The holdings in a file, with the assets that the providers know. */
export async function holdingsIn(
  market: Market,
  bytes: Uint8Array,
  name: string,
): Promise<Omit<Positions, 'positions'> & { holdings: Holding[] }> {
  const { positions, notes, ...read } = await readPositions(bytes, name);
  await pause();
  const rows: Holding[] = positions.map(({ line, ...holding }) => holding);
  // One ticker can be two assets, so rows are merged only where they say the same about it.
  const groups = [
    ...groupBy(rows, (row) => [keyOf(row), row.type, row.quotedIn, row.isin ? '' : row.name].join('\n')).values(),
  ];
  await pause();
  requireRoom(merged(rows));
  const lots = (await mapWithPauses(groups, merged)).flat();
  const resolve = (lot: Holding): ReturnType<typeof resolveHolding> =>
    resolveHolding(market, lot, (holding, asset) => isPricedLike(market, holding, asset));
  // The first look-up loads the provider's lists. The others would all wait for that, and then run in one go.
  const first = await Promise.all(lots.slice(0, 1).map(resolve));
  const resolutions = await withSecondLook(market, lots, [...first, ...(await mapSideBySide(lots.slice(1), resolve))]);
  const resolved = resolutions.map(({ holding }) => holding);
  const isCoded = ({ asset, isin, symbol = '' }: Holding): boolean =>
    Boolean(asset ?? isin) ||
    (read.readAs.format === 'text' ? /^[A-Z\d.:-]{1,8}$/.test(symbol) : /^\S+( \w{1,2})?$/.test(symbol));
  if (!resolved.some(isCoded)) {
    const example = quoted(masked(labelOf(resolved[0] ?? { quantity: 0 })));
    throw new UserError(
      `${masked(name)} names no asset that was found: for ${example}, ${resolutions[0]?.trouble?.replace(/\.$/, '')}. Add a column of symbols or ISINs.`,
    );
  }
  const holdings = merged(resolved);
  const eachRow = groups.flatMap((group, i) => group.map((row) => ({ ...row, asset: resolved[i]?.asset })));
  const doubts = unique(resolutions.flatMap(({ doubt }) => doubt ?? []));
  return { ...read, holdings, notes: [...notes, ...lostCostNotes(eachRow, holdings), ...doubts] };
}
