import type { Query } from '../fields/query.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';
import type { Scored } from './assess.ts';

type Comparison = (a: Scored, b: Scored) => number;

/** Scores that agree to six places are a tie: any smaller gap is noise from the order of additions. */
const TIE = 1e6;

export const numberOr = (value: Figures[string], fallback: number): number =>
  typeof value === 'number' ? value : fallback;

/** Firm grades first, then the higher score, the lower fee and the larger size. */
export function ranking(type: AssetType): Comparison {
  return ({ graded: a, snapshot: first }, { graded: b, snapshot: second }) =>
    Number(a.provisional) - Number(b.provisional) ||
    Math.round(b.score * TIE) - Math.round(a.score * TIE) ||
    numberOr(a.figures.expense_ratio, 1) - numberOr(b.figures.expense_ratio, 1) ||
    numberOr(b.figures[type.size], 0) - numberOr(a.figures[type.size], 0) ||
    (first.asset.id < second.asset.id ? -1 : 1);
}

/** By what the search sorts on, which every asset must have. Ties are in the usual order. */
export function sorting(type: AssetType, { sort, order }: Query): Comparison {
  const usual = ranking(type);
  if (!sort) return usual;
  const sign = order === 'asc' ? 1 : -1;
  return (a, b) => {
    const first = sort.value(a) ?? 0;
    const second = sort.value(b) ?? 0;
    return first === second ? usual(a, b) : first < second ? -sign : sign;
  };
}

/** Keeps the best `places` of what it is offered. Sorting a whole market to list a few would be most of a screen's cost. */
export function shortlist(order: Comparison, places: number): { offer(scored: Scored): void; best(): Scored[] } {
  let kept: Scored[] = [];
  let last: Scored | undefined;
  const best = (): Scored[] => kept.sort(order).slice(0, places);
  const offer = (scored: Scored): void => {
    if ((last && order(scored, last) > 0) || kept.push(scored) < 2 * places) return;
    kept = best();
    last = kept.at(-1);
  };
  return { offer, best };
}
