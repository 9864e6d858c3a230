import { readFileSync } from 'node:fs';
import { plainName } from '../../fields/names.ts';
import { readTable } from '../../input/table.ts';
import { groupBy } from '../../lib/collections.ts';
import { packageFile } from '../../runtime/paths.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Scored } from '../../screening/assess.ts';
import { numberOr } from '../../screening/ranking.ts';
import type { Match, Screen } from '../../screening/screen.ts';

/** From this size in USD, a fund is large enough to stand for its index. */
const LARGE_FUND = 1e9;
const SHARE_CLASS = / (class|series|cl) [a-z] .*$| (common|capital) stock .*$/;

let indexes: Map<string, string> | undefined;

/** Most sources name no index for a US fund, so it is taken from the shipped list of benchmarks. */
function indexOf(symbol: string): string | undefined {
  if (!indexes) {
    const found = new Map<string, string>();
    readTable(readFileSync(packageFile('data', 'benchmarks.csv'), 'utf8'), 'benchmarks.csv', ['symbol'], (row) => {
      const index = row.required('benchmark_name').replace(/^.*\((.*)\)$|^(.*) total return$/, '$1$2');
      found.set(row.required('symbol'), index).set(row.required('benchmark'), index);
    });
    indexes = found;
  }
  return indexes.get(symbol);
}

/** Equal for the share classes of a company, and for the plain funds on one index. */
function familyOf({ snapshot: { asset, figures } }: Scored): string {
  if (traitsOf(asset.type).hasStatements)
    return `company:${plainName(asset.name).replace(SHARE_CLASS, ' ').trim() || asset.id}`;
  const isPlainFund = traitsOf(asset.type).hasHoldings && (figures.structure ?? 'plain') === 'plain';
  const index = isPlainFund && (figures.index ?? indexOf(asset.symbol));
  return index ? `index:${plainName(String(index))}` : asset.id;
}

function cheapestLarge<T extends Scored>(funds: readonly T[]): T | undefined {
  const figure = ({ snapshot }: T, name: string, fallback: number): number =>
    numberOr(snapshot.figures[name], fallback);
  const anyAPlus = funds.some(({ graded }) => graded.aPlus);
  return funds
    .filter((fund) => figure(fund, 'aum', 0) >= LARGE_FUND && (fund.graded.aPlus || !anyAPlus))
    .sort(
      (a, b) =>
        Number(a.graded.provisional) - Number(b.graded.provisional) ||
        figure(a, 'expense_ratio', 1) - figure(b, 'expense_ratio', 1) ||
        figure(b, 'aum', 0) - figure(a, 'aum', 0),
    )[0];
}

/**
 * One line for each company and each index, in the order of the list: its leader, with the others that it stands for.
 * An index is led by its cheapest large fund, unless the list is `sorted` on a metric, where the first must lead.
 */
export function foldAlike<T extends Scored>(list: readonly T[], sorted: boolean = false): Map<T, T[]> {
  const lines = [...groupBy(list, familyOf).values()].map((family): [T, T[]] => {
    const leader = (sorted ? undefined : cheapestLarge(family)) ?? (family[0] as T);
    return [leader, family.filter((each) => each !== leader)];
  });
  const places = new Map(list.map((each, at) => [each, at]));
  return new Map(lines.sort(([a], [b]) => Number(places.get(a)) - Number(places.get(b))));
}

/** Takes the first of each list, then the second, and so on, so that funds near 100 do not crowd out other types. */
export function fairShare<T>(lists: readonly (readonly T[])[], places: number): T[] {
  return lists
    .flatMap((list) => list.slice(0, places).map((item, rank) => ({ item, rank })))
    .sort((a, b) => a.rank - b.rank)
    .slice(0, places)
    .map(({ item }) => item);
}

/** The matches of several types as one list, in the order that was asked for. `of` picks each screen's part. */
export function mergeMatches(screens: readonly Screen[], of: (screen: Screen) => readonly Match[]): Match[] {
  const all = screens.flatMap(of);
  if (screens.length === 1) return all;
  const { sort, order } = screens[0]?.query ?? {};
  if (!sort)
    return all.sort(
      ({ graded: a }, { graded: b }) => Number(a.provisional) - Number(b.provisional) || b.score - a.score,
    );
  const sign = order === 'asc' ? 1 : -1;
  const key = (match: Match): number | string | boolean =>
    screens.find(({ type }) => type === match.graded.rubric.type)?.query?.sort?.value(match) ?? 0;
  return all.sort((a, b) => (key(a) === key(b) ? 0 : key(a) < key(b) ? -sign : sign));
}
