import { z } from 'zod';
import { addDays, addMonths, type IsoDate } from '../../../lib/dates.ts';
import type { DataKind } from '../../http/fetch-policy.ts';
import { CIK, validRows } from './rows.ts';

export const REVENUE_TAGS = [
  'Revenues',
  'RevenuesNetOfInterestExpense',
  'InterestIncomeExpenseNet',
  'NoninterestIncome',
  'RevenueFromContractWithCustomerExcludingAssessedTax',
  'RevenueFromContractWithCustomerIncludingAssessedTax',
] as const;

/** Total debt is at least the value of the first of these tags that a company files. */
export const DEBT_FLOOR_TAGS = ['LongTermDebtNoncurrent', 'LongTermDebt'] as const;

/** A frame is one tag's value for every filer, in a calendar year (`CY2024`) or at a quarter's end (`CY2024Q4I`). */
export interface Frame {
  tag: string;
  period: string;
  kind: DataKind;
}

export const FRAME = z.object({ data: z.array(z.unknown()) });

const POINT = z.object({ cik: CIK, end: z.iso.date(), val: z.number(), loc: z.string().nullish() });

export type Point = [cik: number, end: IsoDate, value: number, abroad?: 1];

export function pointsOf({ data }: z.infer<typeof FRAME>): Point[] {
  return validRows(POINT, data).map(({ cik, end, val, loc }) =>
    /^(?!US)[A-Z]{2}/.test(loc ?? '') ? [cik, end, val, 1] : [cik, end, val],
  );
}

/** As in the grade: how old the latest statement may be, and how far back growth and the lowest return look. */
const RECENT_MONTHS = 18;
const GROWTH_YEARS = 5;
const RETURN_YEARS = 2;

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** A fiscal year lands in the calendar year that holds its middle. */
const yearOf = (end: IsoDate): number => Number(addDays(end, -180).slice(0, 4));

/** A balance lands at the nearest quarter's end. Counted in quarters since the year 0. */
function quarterOf(end: IsoDate): number {
  const [year = 0, month = 1] = addDays(end, -45).split('-').map(Number);
  return year * 4 + Math.floor((month - 1) / 3);
}

/** The frames that can hold a figure of a grade on `date`: 88 at most. */
export function framesFor(date: IsoDate): Frame[] {
  const oldest = addMonths(date, -RECENT_MONTHS);
  // A year that ends near 30 June can land on either side.
  const firstYear = yearOf(addDays(oldest, -7));
  const firstQuarter = quarterOf(oldest);
  // No annual report comes within a week of the end of its year.
  const lastQuarter = quarterOf(addDays(date, -7));
  const years = (tag: string, back: number): Frame[] =>
    range(firstYear - back, yearOf(date)).map((year) => ({
      tag,
      period: `CY${year}`,
      kind: year < firstYear ? 'reference' : 'report',
    }));
  const quarters = (tag: string, back: number): Frame[] =>
    range(firstQuarter - 4 * back, lastQuarter).map((quarter) => ({
      tag,
      period: `CY${Math.floor(quarter / 4)}Q${(quarter % 4) + 1}I`,
      kind: quarter < firstQuarter ? 'reference' : 'report',
    }));
  return [
    ...['NetIncomeLoss', ...REVENUE_TAGS].flatMap((tag) => years(tag, GROWTH_YEARS)),
    ...years('ProfitLoss', 0),
    ...quarters('StockholdersEquity', RETURN_YEARS),
    ...DEBT_FLOOR_TAGS.flatMap((tag) => quarters(tag, 0)),
  ];
}
