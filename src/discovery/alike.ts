import { readFileSync } from 'node:fs';
import { readTable } from '../input/table.ts';
import { groupBy } from '../lib/collections.ts';
import { packageFile } from '../runtime/paths.ts';
import type { Scored } from './assess.ts';
import { plainName } from './names.ts';
import { numberOr } from './ranking.ts';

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
  if (asset.type === 'stock') return `company:${plainName(asset.name).replace(SHARE_CLASS, ' ').trim() || asset.id}`;
  const isPlainFund = asset.type === 'etf' && (figures.structure ?? 'plain') === 'plain';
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
