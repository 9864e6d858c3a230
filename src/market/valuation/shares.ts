// Closes are in today's shares, and each report counts the shares of its own day. This module turns the one into the other.
import { toDay } from '../../lib/dates.ts';
import { publicOn, type Statement } from '../../scoring/statements.ts';
import { ratio } from '../../scoring/statistics.ts';
import { type Split, sizeOf } from '../prices/evidence.ts';

/** One version of one period's statement. Days are counted from 1970. */
export interface Report {
  statement: Statement;
  end: number;
  published: number;
  /** In the shares that the closes are of. */
  shares?: number;
}

/** What a quote says of the company today. It only settles what a share is, so it tells a past date nothing new. */
export interface Today {
  price?: number;
  /** In the currency of the price. */
  marketValue?: number;
  priceEarnings?: number;
}

/** Two counts within this factor differ by issues and buybacks alone. */
const DRIFT = 1.35;
/** A merger can multiply the shares by this much. */
const MERGER = 2.7;
const SPLITS: readonly number[] = [2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100];
/** Past this many days without a count that fits, an older one could fit only by chance. */
const LONGEST_BREAK = 800;

/** The split, or the ratio of a depositary share, that is nearest to a change in the count, if one is near enough. */
function wholeRatio(change: number): number | undefined {
  const size = sizeOf(change);
  const nearest = SPLITS.reduce((best, each) => (sizeOf(size / each) < sizeOf(size / best) ? each : best));
  const found = sizeOf(size / 1.5) < 1.04 ? 1.5 : sizeOf(size / nearest) < 1.15 ? nearest : undefined;
  return found && (change > 1 ? found : 1 / found);
}

/** 1 where two counts are alike, or the thousands or millions in which some filers give theirs. */
function unitOf(change: number): number | undefined {
  const unit = 1000 ** Math.round(Math.log10(change) / 3);
  return sizeOf(change / unit) < DRIFT ? unit : undefined;
}

/** What an older count must be multiplied by to be in a newer one's shares. It is unknown where nothing explains the change. */
function stepBetween(older: Report, newer: Report, change: number, maySplit: boolean): number | undefined {
  const unit = unitOf(change);
  if (unit) return unit;
  // New shares bring in equity, and a split brings in none.
  const wasIssued = change > 1 && (ratio(newer.statement.equity, older.statement.equity) ?? 0) > change;
  if (wasIssued && change < MERGER) return 1;
  return (maySplit ? wholeRatio(change) : undefined) ?? (!maySplit || sizeOf(change) < MERGER ? 1 : undefined);
}

/** A count with its filing date follows the splits since. Any other is matched to the count after it. */
function countOf(statement: Statement, splits: readonly Split[] | undefined): { count?: number; isSettled?: boolean } {
  const { dilutedShares, filed, filledFrom, netIncome = 0, lines } = statement;
  // Earnings per share are rounded to a cent, so small ones say little of the count.
  if (!dilutedShares) return { count: lines?.eps && Math.abs(lines.eps) >= 0.2 ? netIncome / lines.eps : undefined };
  if (!splits || !filed || filledFrom?.dilutedShares) return { count: dilutedShares };
  const later = splits.filter(({ day }) => day > toDay(filed));
  return { count: later.reduce((count, split) => count * split.ratio, dilutedShares), isSettled: true };
}

/** The newest count against today's quote: the factor for a later split or a depositary share, and whether it is all shares. */
function scaleOf(newest: Report, { price, marketValue, priceEarnings }: Today): [number, isWhole: boolean] | undefined {
  if (!price || !marketValue) return [1, true];
  const value = price * (newest.shares as number);
  const change = marketValue / value;
  const unit = unitOf(change);
  if (unit) return [unit, true];
  const scale = wholeRatio(change);
  const byEarnings = ratio(priceEarnings, ratio(value, newest.statement.netIncome));
  // Where partners own a part of the business, the market value counts their units, and the income is without their part.
  if (byEarnings && sizeOf(byEarnings) < Math.min(1.5, sizeOf(byEarnings / change))) return [1, false];
  if (scale) return [scale, true];
  return sizeOf(change) < 2 ? [1, false] : undefined;
}

/** The reports in the order of their periods, each with its count of shares where that can be known. */
export function withShares(
  statements: readonly Statement[],
  splits: readonly Split[] | undefined,
  today: Today,
): { reports: Report[]; isWhole: boolean } | undefined {
  const reports: Report[] = statements
    .map((statement) => ({ statement, end: toDay(statement.periodEnd), published: toDay(publicOn(statement)) }))
    .sort((a, b) => a.end - b.end || a.published - b.published);
  let newer: Report | undefined;
  let factor = 1;
  for (const report of reports.toReversed()) {
    const { count, isSettled } = countOf(report.statement, splits);
    if (!count || count < 0) continue;
    if (newer && newer.end - report.end > LONGEST_BREAK) break;
    const own = isSettled ? count : count * factor;
    const step = newer ? stepBetween(report, newer, (newer.shares as number) / own, !isSettled) : 1;
    if (step === undefined) continue;
    if (!isSettled) factor *= step;
    report.shares = own * step;
    newer = report;
  }
  const newest = reports.findLast(({ shares }) => shares);
  const [scale, isWhole = false] = (newest && scaleOf(newest, today)) ?? [];
  if (!scale) return undefined;
  return { isWhole, reports: reports.map((each) => ({ ...each, shares: each.shares && each.shares * scale })) };
}
