// What a fund costs: its side of the view `valuation`.
import { z } from 'zod';
import { known, rounded, text } from '../../../core/schemas.ts';
import { count, formatFigure } from '../../../lib/format.ts';
import type { Snapshot } from '../../../market/provider.ts';
import type { MarketRow } from '../../../market/table/table.ts';
import { FEWEST_PEERS, medianOf } from '../multiples.ts';
import { peerGroups } from './peer-groups.ts';
import type { ViewBody } from './view.ts';

const [INVESTED, YEARS] = [10_000, 10];

export interface FundCost {
  fee?: number;
  /** The narrowest group of like funds with enough known fees. Only a fund on the same index can be the `cheapest`. */
  like?: { name: string; count: number; median: number; cheapest?: { symbol: string; fee: number } };
}

/** A fee of zero is what some sources give for one that is unknown, so it is believed only of the fund that was loaded. */
const feeOf = ({ figures }: MarketRow): number | undefined =>
  typeof figures.expense_ratio === 'number' ? figures.expense_ratio : undefined;

export function fundCostOf(own: Snapshot, rows: readonly MarketRow[]): FundCost {
  for (const { name, has } of peerGroups(own)) {
    const fees = rows.flatMap((row) =>
      has(row.figures) && feeOf(row)
        ? { symbol: row.asset.symbol, index: row.figures.index, fee: feeOf(row) as number }
        : [],
    );
    if (fees.length < FEWEST_PEERS) continue;
    const [cheapest] = fees.filter(({ index }) => index && index === own.figures.index).sort((a, b) => a.fee - b.fee);
    const median = medianOf(fees.map(({ fee }) => fee)) as number;
    return { fee: feeOf(own), like: { name, count: fees.length, median, cheapest } };
  }
  return { fee: feeOf(own) };
}

/** It assumes no growth, since a rate of growth would be a forecast. */
const costOf = (fee: number): number => INVESTED * (1 - (1 - fee) ** YEARS);
const showCost = (fee: number): string => `$${count(costOf(fee))}`;
const showFee = (fee: number): string => formatFigure(fee, 'fee');

/** Sentences without their full stops, which begin in lower case. */
export function feeLines({ fee, like }: FundCost): string[] {
  if (fee === undefined) return [];
  const side = like && (showFee(fee) === showFee(like.median) ? 'at' : fee > like.median ? 'above' : 'below');
  const against = like
    ? `, ${side} the median of ${showFee(like.median)} for ${count(like.count)} other large ${like.name}`
    : '';
  return [
    `fee is ${showFee(fee)} a year${against}`,
    `fee takes ${showCost(fee)} of $${count(INVESTED)} in ${YEARS} years, or more if the fund grows`,
  ];
}

export function feeTable(symbol: string, { fee, like }: FundCost): ViewBody['table'] {
  if (!like || fee === undefined) return undefined;
  const rows: [string, number][] = [
    [symbol, fee],
    ['Median', like.median],
  ];
  if (like.cheapest && like.cheapest.fee < fee) rows.push([`${like.cheapest.symbol}, same index`, like.cheapest.fee]);
  return {
    columns: [{ title: 'Fund' }, { title: 'Fee', align: 'right' }, { title: `${YEARS}-year cost`, align: 'right' }],
    rows: rows.map(([name, each]) => [{ text: name }, { text: showFee(each) }, { text: showCost(each) }]),
  };
}

export const fundCostSchema = z.object({
  expense_ratio: known.describe('In percent'),
  peer_median: known,
  cheapest_peer: z.object({ symbol: text, expense_ratio: known }).nullable(),
  cost_10y: known.describe('Of 10,000 that does not grow'),
  peer_cost_10y: known,
});

export function fundCostJson({ fee, like }: FundCost): z.output<typeof fundCostSchema> {
  const inPercent = (each: number | undefined): number | null => rounded(each && each * 100, 6);
  return {
    expense_ratio: inPercent(fee),
    peer_median: inPercent(like?.median),
    cheapest_peer: like?.cheapest
      ? { symbol: like.cheapest.symbol, expense_ratio: inPercent(like.cheapest.fee) }
      : null,
    cost_10y: rounded(fee && costOf(fee), 2),
    peer_cost_10y: rounded(like && costOf(like.median), 2),
  };
}
