import { type IsoDate, shiftMonths, toDay } from '../../lib/dates.ts';
import { toDigits } from '../../lib/rounding.ts';
import { indexAt, lastDay } from '../../scoring/series.ts';
import { revenueOf, type Statement, type Statements } from '../../scoring/statements.ts';
import { ratio } from '../../scoring/statistics.ts';
import type { Prices } from '../provider.ts';
import { type Report, type Today, withShares } from './shares.ts';

/** What each multiple divides the market value by. */
export const MULTIPLES = {
  price_earnings: ({ netIncome }: Statement) => netIncome,
  price_sales: revenueOf,
  price_book: ({ equity }: Statement) => equity,
} as const;
export type Multiple = keyof typeof MULTIPLES;

/** What a company was worth, in the currency of its statements. It is plain JSON. */
export interface Valuation {
  marketValue?: number;
  /** The market value at the end of each fiscal year that was public. */
  yearEnds: Record<IsoDate, number>;
  /** Each multiple on the days of `historyDays`, over the figure that was public then. It is null after a loss. */
  history: Partial<Record<Multiple, (number | null)[]>>;
}

export interface ValuationEvidence {
  prices: Prices;
  /** Every version of every period. Those from after a date serve only to undo later splits. */
  statements: Statements;
  today: Today & { dividendYield?: number };
}

const HISTORY_MONTHS = 60;
const FRESH_CLOSE_DAYS = 7;
/** As for a grade, a statement describes a company for 18 months. */
const FRESH_REPORT_DAYS = 548;

let lastDays: { date: IsoDate; days: number[] } | undefined;

/** The same day of each month of the five years before a date, oldest first. A whole market asks for one date. */
export function historyDays(date: IsoDate): readonly number[] {
  if (lastDays?.date !== date) {
    const day = toDay(date);
    lastDays = { date, days: Array.from({ length: HISTORY_MONTHS }, (_, i) => shiftMonths(day, i - HISTORY_MONTHS)) };
  }
  return lastDays.days;
}

/** The price that was paid for one of today's shares. Adjusted closes have dividends taken out, which today's yield undoes. */
function tradedPrice({ prices, today }: ValuationEvidence): (day: number) => number | undefined {
  const { closes, tradedCloses, doubts = [] } = prices;
  const series = tradedCloses ?? closes;
  const dailyYield = tradedCloses ? 0 : (today.dividendYield ?? 0) / 365.25;
  const end = lastDay(series) ?? 0;
  // Before a move that may be a split, the closes may be of other shares.
  const trustedFrom = doubts.findLast(({ kind }) => kind !== 'payout')?.day ?? Number.NEGATIVE_INFINITY;
  return (day) => {
    const i = indexAt(series, day);
    const closedOn = series.days[i];
    if (closedOn === undefined || closedOn < trustedFrom || day - closedOn > FRESH_CLOSE_DAYS) return undefined;
    return (series.values[i] as number) * Math.exp(dailyYield * (end - closedOn));
  };
}

/**
 * Returns a function that values the company on any date. There is none where its statements are in another currency
 * than its price, since past exchange rates are not kept, or where its shares cannot be matched to those that trade.
 */
export function valuer(evidence: ValuationEvidence): ((date: IsoDate) => Valuation) | undefined {
  const { prices, statements, today } = evidence;
  if (statements.currency !== prices.currency) return undefined;
  const counted = withShares([...statements.years, ...(statements.quarters ?? [])], prices.splits, today);
  if (!counted) return undefined;
  const { reports, isWhole } = counted;
  const years = new Set(statements.years);
  const priceOn = tradedPrice(evidence);
  const valueOn = (day: number, report: Report | undefined): number | undefined => {
    const price = report?.shares && priceOn(day);
    return price ? price * (report.shares as number) : undefined;
  };
  const newestWith = (day: number, read: (report: Report) => number | undefined): Report | undefined =>
    reports.findLast(
      (each) => each.published <= day && day - each.end <= FRESH_REPORT_DAYS && read(each) !== undefined,
    );
  const marketValueOn = (day: number): number | undefined =>
    valueOn(
      day,
      newestWith(day, ({ shares }) => shares),
    );
  // Today's sales and book multiples are of the whole market value, so a history of a part would not compare.
  const multiples = isWhole ? (Object.keys(MULTIPLES) as Multiple[]) : (['price_earnings'] as const);

  function historyOn(date: IsoDate): Valuation['history'] {
    const days = historyDays(date);
    const values = days.map(marketValueOn);
    const history: Valuation['history'] = {};
    for (const name of multiples) {
      const amountOf = ({ statement }: Report): number | undefined => MULTIPLES[name](statement);
      history[name] = days.map((then, i) => {
        const report = newestWith(then, amountOf);
        const multiple = ratio(values[i], report && amountOf(report));
        return multiple === undefined ? null : Math.round(multiple * 1000) / 1000;
      });
    }
    return history;
  }

  return (date) => {
    const day = toDay(date);
    const yearEnds: Valuation['yearEnds'] = {};
    for (const report of reports) {
      const value = report.published <= day && years.has(report.statement) && valueOn(report.end, report);
      if (value) yearEnds[report.statement.periodEnd] = toDigits(value, 6);
    }
    let history: Valuation['history'] | undefined;
    return {
      marketValue: marketValueOn(day),
      yearEnds,
      // A replay values a company on every day, and never asks for this, which is most of the work.
      get history() {
        history ??= historyOn(date);
        return history;
      },
    };
  };
}
