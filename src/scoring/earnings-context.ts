import { addDays, addMonths, daysBetween } from '../lib/dates.ts';
import { EPSILON } from './grades.ts';
import {
  currentPeriod,
  type Periods,
  revenueGrowth,
  revenueOf,
  type Statement,
  YEAR_TOLERANCE_DAYS,
  yearlyGrowth,
} from './statements.ts';
import { median, ratio } from './statistics.ts';

/** The year that revenue growth is measured from, where revenue had just dropped. */
interface LowBase {
  year: number;
  /** The drop from the year before, as a positive fraction. */
  drop: number;
  /** Yearly growth from the year before. */
  growth: number;
}

/** What cautions need from a company's statements. No score reads it. */
export interface EarningsContext {
  /** The median net margin of the fiscal years before the latest, and how many of them are known. */
  usualMargin?: { value: number; years: number };
  /** Net income over a positive operating income of the same period. */
  netToOperating?: number;
  lowBase?: LowBase;
}

const MARGIN_YEARS = 4;
/** Some sources hold four fiscal years in all, and so three earlier ones. */
const MIN_MARGIN_YEARS = 3;
const LOW_BASE_DROP = 0.2;

function usualMarginOf({ years }: Periods): EarningsContext['usualMargin'] {
  const margins = years.slice(1, 1 + MARGIN_YEARS).flatMap((year) => ratio(year?.netIncome, revenueOf(year)) ?? []);
  return margins.length < MIN_MARGIN_YEARS ? undefined : { value: median(margins) as number, years: margins.length };
}

function lowBaseOf(periods: Periods, all: readonly Statement[]): LowBase | undefined {
  const span = revenueGrowth(periods)?.years;
  const base = span && periods.years[span];
  if (!base) return undefined;
  const target = addMonths(base.periodEnd, -12);
  const before = all.find(({ periodEnd }) => Math.abs(daysBetween(periodEnd, target)) <= YEAR_TOLERANCE_DAYS);
  // Revenue that left with a spin-off is no dip to recover from.
  if (before?.incomparable) return undefined;
  const kept = ratio(revenueOf(base), revenueOf(before));
  const growth = yearlyGrowth(revenueOf(periods.years[0]), revenueOf(before), span + 1);
  if (kept === undefined || growth === undefined || 1 - kept + EPSILON < LOW_BASE_DROP) return undefined;
  // A year of 52 or 53 weeks may end in the first days of the next calendar year.
  return { year: Number(addDays(base.periodEnd, -7).slice(0, 4)), drop: 1 - kept, growth };
}

/** `all` holds every fiscal year that was public, since the year before the base may be older than `periods` reach. */
export function earningsContextOf(periods: Periods, all: readonly Statement[]): EarningsContext {
  const { netIncome, operatingIncome } = currentPeriod(periods, 'netIncome', 'operatingIncome');
  return {
    usualMargin: usualMarginOf(periods),
    netToOperating: ratio(netIncome, operatingIncome),
    lowBase: lowBaseOf(periods, all),
  };
}
