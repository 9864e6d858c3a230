import { fromDay, type IsoDate, toDay } from '../lib/dates.ts';
import { indexAt } from '../scoring/series.ts';
import type { Prices } from './provider.ts';

const LEAST_CHANGE = 0.03;
const LEAST_MULTIPLE = 3;
const USUAL_DAYS = 60;
/** Easter leaves five days between two closes in Europe. A longer step is not one day's move. */
const NEXT_SESSION_DAYS = 5;
/** A close of 97 after one of 100 is a fall of 3%, whatever floating point makes of it. */
const TOLERANCE = 1e-12;

export interface BigMove {
  date: IsoDate;
  /** Against the close before, as a fraction. */
  change: number;
  /** The root mean square of the daily log returns before it. */
  usual: number;
}

/** The big moves from one date to another, oldest first. The closes are adjusted, so a payout is no move. */
export function bigMoves(
  { closes, doubts = [], splits = [] }: Prices,
  from: IsoDate,
  to: IsoDate,
  tradesAtWeekends: boolean,
): BigMove[] {
  const dayAt = (i: number): number => closes.days[i] as number;
  const ratioAt = (i: number): number => (closes.values[i] as number) / (closes.values[i - 1] as number);
  const moves: BigMove[] = [];
  const last = indexAt(closes, toDay(to));
  for (let i = Math.max(USUAL_DAYS + 1, indexAt(closes, toDay(from) - 1) + 1); i <= last; i++) {
    const [day, before, change] = [dayAt(i), dayAt(i - 1), ratioAt(i) - 1];
    if (Math.abs(change) < LEAST_CHANGE - TOLERANCE || day - before > (tradesAtWeekends ? 1 : NEXT_SESSION_DAYS))
      continue;
    // The price check cannot take out a small split, and a doubt may concern either of the two closes.
    if (splits.some((split) => split.day > before && split.day <= day)) continue;
    if (doubts.some((doubt) => doubt.day >= before && (doubt.day <= day || doubt.kind === 'quote'))) continue;
    // One false step would hide every real move for three months.
    const squares = Array.from({ length: USUAL_DAYS }, (_, back) => i - 1 - back)
      .filter((each) => !doubts.some((doubt) => doubt.day === dayAt(each)))
      .map((each) => Math.log(ratioAt(each)) ** 2);
    const usual = Math.sqrt(squares.reduce((total, each) => total + each, 0) / squares.length);
    if (Math.abs(Math.log(ratioAt(i))) >= LEAST_MULTIPLE * usual) moves.push({ date: fromDay(day), change, usual });
  }
  return moves;
}
