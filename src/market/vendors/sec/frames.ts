import { z } from 'zod';
import { addDays, addMonths, daysBetween, type IsoDate } from '../../../lib/dates.ts';
import type { DataKind } from '../../http/fetch-policy.ts';
import { CIK, validRows } from './rows.ts';

/** The totals, then the parts of a lender's and a landlord's revenue, then the tags that most often stand in for a total. */
export const REVENUE_TAGS = [
  'Revenues',
  'RevenuesNetOfInterestExpense',
  'InterestIncomeExpenseNet',
  'NoninterestIncome',
  'OperatingLeaseLeaseIncome',
  'RegulatedAndUnregulatedOperatingRevenue',
  'RevenueFromContractWithCustomerExcludingAssessedTax',
  'RevenueFromContractWithCustomerIncludingAssessedTax',
] as const;

/** The parent's income, and the income that includes minority interests. */
export const INCOME_TAGS = ['NetIncomeLoss', 'ProfitLoss'] as const;
const COMMON_INCOME_TAG = 'NetIncomeLossAvailableToCommonStockholdersBasic';
export const OPERATING_TAG = 'OperatingIncomeLoss';
export const CASH_TAGS = [
  'NetCashProvidedByUsedInOperatingActivities',
  'PaymentsToAcquirePropertyPlantAndEquipment',
] as const;
export const EQUITY_TAG = 'StockholdersEquity';

/**
 * A frame is one tag's value for every filer: in a calendar year (`CY2024`), in a quarter (`CY2024Q3`) or at a quarter's
 * end (`CY2024Q3I`).
 */
export interface Frame {
  tag: string;
  period: string;
  kind: DataKind;
}

export const FRAME = z.object({ data: z.array(z.unknown()) });

const POINT = z.object({
  cik: CIK,
  start: z.iso.date().optional(),
  end: z.iso.date(),
  val: z.number(),
  loc: z.string().nullish(),
});

/** Points are cached by the thousand, so they are short. `quarter` marks a span of about three months. */
export type Point = [cik: number, end: IsoDate, value: number, abroad?: 0 | 1, quarter?: 1];

const HALF_YEAR_DAYS = 180;

export function pointsOf({ data }: z.infer<typeof FRAME>): Point[] {
  return validRows(POINT, data).map(({ cik, start, end, val, loc }) => {
    const abroad = /^(?!US)[A-Z]{2}/.test(loc ?? '') ? 1 : 0;
    if (start && daysBetween(start, end) < HALF_YEAR_DAYS) return [cik, end, val, abroad, 1];
    return abroad ? [cik, end, val, abroad] : [cik, end, val];
  });
}

/** As in the grade: how old the latest statement may be, and how far back growth and the lowest return look. */
const RECENT_MONTHS = 18;
const GROWTH_YEARS = 5;
const LEAST_GROWTH_YEARS = 3;
const RETURN_YEARS = 2;

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** A fiscal year lands in the calendar year that holds its middle. */
const yearOf = (end: IsoDate): number => Number(addDays(end, -180).slice(0, 4));

/** A quarter or a balance lands at the nearest calendar quarter's end. Counted in quarters since the year 0. */
function quarterOf(end: IsoDate): number {
  const [year = 0, month = 1] = addDays(end, -45).split('-').map(Number);
  return year * 4 + Math.floor((month - 1) / 3);
}

/** The frames that can hold a figure of a grade on `date`. */
export function framesFor(date: IsoDate): Frame[] {
  const oldest = addMonths(date, -RECENT_MONTHS);
  // A year that ends near 30 June can land on either side.
  const firstYear = yearOf(addDays(oldest, -7));
  const firstQuarter = quarterOf(oldest);
  // No report comes within a week of the end of its period.
  const lastQuarter = quarterOf(addDays(date, -7));
  const years = (tag: string, back: number): Frame[] =>
    range(firstYear - back, yearOf(date)).map((year) => ({
      tag,
      period: `CY${year}`,
      kind: year < firstYear ? 'reference' : 'report',
    }));
  const quarters = (tag: string, back: number, suffix: '' | 'I'): Frame[] =>
    range(firstQuarter - back, lastQuarter).map((quarter) => ({
      tag,
      period: `CY${Math.floor(quarter / 4)}Q${(quarter % 4) + 1}${suffix}`,
      kind: quarter < firstQuarter ? 'reference' : 'report',
    }));
  return [
    ...REVENUE_TAGS.flatMap((tag) => years(tag, GROWTH_YEARS)),
    ...INCOME_TAGS.flatMap((tag) => years(tag, GROWTH_YEARS)),
    // Any income shows that a base year for growth was filed, even where its revenue has a tag that is not among these.
    ...years(COMMON_INCOME_TAG, GROWTH_YEARS).slice(0, -LEAST_GROWTH_YEARS),
    // The trailing year takes away the first three quarters of the latest fiscal year.
    ...INCOME_TAGS.flatMap((tag) => quarters(tag, 3, '')),
    // These only order searches. Most filers' revenue is under one of two tags.
    ...[REVENUE_TAGS[0], REVENUE_TAGS[6], OPERATING_TAG].flatMap((tag) => quarters(tag, 3, '').slice(-8)),
    ...years(OPERATING_TAG, 0),
    ...CASH_TAGS.flatMap((tag) => years(tag, LEAST_GROWTH_YEARS)),
    ...quarters(EQUITY_TAG, 4 * RETURN_YEARS, 'I'),
  ];
}
