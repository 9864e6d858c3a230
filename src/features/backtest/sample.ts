import { multipleOf } from '../../fields/valuation-fields.ts';
import { fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import type { Asset, Timeline } from '../../market/provider.ts';
import { runAtOnce, type Steps } from '../../runtime/event-loop.ts';
import type { Outcome } from '../../scoring/grade.ts';
import { likelySplit } from '../../scoring/indicators.ts';
import { type Regime, regimeOf } from '../../scoring/regime.ts';
import { traitsOf, typeNamed } from '../../scoring/registry.ts';
import { lastDay, upTo } from '../../scoring/series.ts';
import { gradeReading } from '../../screening/assess.ts';
import type { Band, Horizon, Plan } from './result.ts';
import { type Sequel, sequelsOf } from './setbacks.ts';
import { byHorizon, type Held, hold, isPriced, monthEnd, monthOf } from './summary.ts';

export interface Member extends Timeline {
  asset: Asset;
}

/** One asset's grade at one month's end. Only `held` and `sequel` use data from after that date. */
export interface MonthlyGrade {
  symbol: string;
  month: number;
  regime: Regime;
  band: Band;
  score?: number;
  priceEarnings?: number;
  held: Partial<Record<Horizon, Held>>;
  sequel: Sequel;
}

export interface Sample {
  member: Member;
  /** Oldest first. */
  grades: MonthlyGrade[];
  /** The dates of moves within its holdings that look like splits which the source did not adjust for. */
  splits: IsoDate[];
  sources: string[];
  warnings: string[];
}

function bandOf(outcome: Outcome): Band {
  if (!outcome.graded || outcome.provisional) return 'unrated';
  if (outcome.aPlus) return 'A+';
  const letter = outcome.grade.charAt(0);
  return letter === 'A' || letter === 'B' || letter === 'C' ? letter : 'D-F';
}

/** The last day for which any of them has a close that may be used. */
export function lastClose(members: readonly Pick<Member, 'prices'>[], closedBy: IsoDate): number {
  return members.reduce((last, { prices }) => Math.max(last, lastDay(upTo(prices.closes, toDay(closedBy))) ?? 0), 0);
}

/** Grades one asset at each month's end on which it was in the universe and had a price. */
export function* sampling(member: Member, plan: Plan, end: number): Steps<Sample> {
  const { asset, prices, inUniverseFrom } = member;
  const { closes } = prices;
  const type = typeNamed(asset.type);
  const starts = [plan.from, inUniverseFrom].flatMap((date) => (date ? toDay(date) : []));
  const last = Math.min(end, plan.to ? toDay(plan.to) : end);
  const sequelOf = sequelsOf(member, end);
  const grades: MonthlyGrade[] = [];
  const [splits, sources, warnings] = [new Set<IsoDate>(), new Set<string>(), new Set<string>()];
  for (let month = monthOf(Math.max(closes.days[0] ?? end, ...starts)); monthEnd(month) <= last; month++) {
    yield;
    const day = monthEnd(month);
    const reading = isPriced(closes, day) ? member.at(fromDay(day)) : undefined;
    // What is never graded, such as a stablecoin, is no part of the universe.
    if (!reading || type.refusal?.(reading.snapshot.figures)) continue;
    const outcome = gradeReading(reading, plan.settings);
    const held = byHorizon((horizon) =>
      monthEnd(month + horizon) <= end ? hold(closes, day, monthEnd(month + horizon)) : undefined,
    );
    grades.push({
      symbol: asset.symbol,
      month,
      regime: regimeOf(reading.macro.indicators),
      band: bandOf(outcome),
      score: outcome.graded ? outcome.score : undefined,
      priceEarnings: multipleOf(reading.snapshot, 'price_earnings'),
      held,
      sequel: sequelOf(reading.snapshot, held[12]),
    });
    for (const { name } of [...reading.snapshot.sources, ...reading.macro.sources]) sources.add(name);
    for (const warning of reading.origin.warnings) warnings.add(warning);
    if (reading.origin.provider !== 'files' || !traitsOf(asset.type).hasStatements) continue;
    const split = likelySplit(upTo(closes, monthEnd(Math.min(month + 12, monthOf(end + 1) - 1))));
    if (split && toDay(split) > day) splits.add(split);
  }
  return { member, grades, splits: [...splits], sources: [...sources], warnings: [...warnings] };
}

export const sampleOf = (member: Member, plan: Plan, end: number): Sample => runAtOnce(sampling(member, plan, end));
