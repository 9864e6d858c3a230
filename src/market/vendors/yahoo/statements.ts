import { z } from 'zod';
import { daysBetween, type IsoDate, isIsoDate } from '../../../lib/dates.ts';
import {
  BALANCE_LINES,
  FLOW_LINES,
  linesFrom,
  type Statement,
  type StatementLine,
  type Statements,
} from '../../../scoring/statements.ts';
import { sum } from '../../../scoring/statistics.ts';
import { figure, listOf, text } from './fields.ts';

const LINE_NAMES = {
  gross_profit: 'GrossProfit',
  cost_of_revenue: 'CostOfRevenue',
  eps: 'DilutedEPS',
  research: 'ResearchAndDevelopment',
  interest_expense: 'InterestExpense',
  depreciation: 'DepreciationAmortizationDepletion',
  dividends_paid: 'CashDividendsPaid',
  buybacks: 'RepurchaseOfCapitalStock',
  cash: 'CashAndCashEquivalents',
  receivables: 'AccountsReceivable',
  inventory: 'Inventory',
  current_assets: 'CurrentAssets',
  plant: 'NetPPE',
  total_assets: 'TotalAssets',
  payables: 'AccountsPayable',
  current_liabilities: 'CurrentLiabilities',
} as const satisfies Record<StatementLine, string>;

const GRADED_FLOWS = [
  'TotalRevenue',
  'OperatingIncome',
  'NetIncome',
  'OperatingCashFlow',
  'CapitalExpenditure',
] as const;
const FLOWS = [...GRADED_FLOWS, ...FLOW_LINES.map((line) => LINE_NAMES[line])];
const GRADED_BALANCES = [
  'StockholdersEquity',
  'TotalAssets',
  'TotalLiabilitiesNetMinorityInterest',
  'TotalDebt',
  'LongTermDebt',
  'CurrentDebt',
  'CapitalLeaseObligations',
] as const;
const BALANCES = [...new Set([...GRADED_BALANCES, ...BALANCE_LINES.map((line) => LINE_NAMES[line])])];
const SHARES = 'DilutedAverageShares';
const GRADED = [...GRADED_FLOWS, ...GRADED_BALANCES, SHARES];

/** Yahoo labels these with the currency of the listing, though earnings per share are in that of the statements. */
const isMislabelled = (line: Line): boolean => line === SHARES || line === LINE_NAMES.eps;

/** Yahoo names a series by its kind and its line, as in `quarterlyNetIncome`. `trailing` is the last twelve months. */
const SERIES = {
  annual: [...FLOWS, ...BALANCES, SHARES],
  quarterly: [...FLOWS, ...BALANCES],
  trailing: FLOWS,
} as const;

type Kind = keyof typeof SERIES;
type Flow = (typeof FLOWS)[number];
type Line = (typeof SERIES)['annual'][number];
type Lines = Partial<Record<Line, number>>;

interface Point {
  line: Line;
  end: IsoDate;
  value: number;
  currency?: string;
  /** Such as `3M`, `12M` or `TTM`. */
  span?: string;
}

/** The days from one quarter's end to the next. A quarter has 12 to 17 weeks, and Yahoo dates it by a month's end. */
const QUARTER_DAYS = { least: 58, most: 124 };
/** The days from the first of four quarters' ends to the last. */
const THREE_QUARTERS_DAYS = { least: 240, most: 310 };
/** A smaller gap between two figures for the same twelve months is rounding. */
const SAME_VALUE = 0.02;
/** Preferred dividends and a changing count of shares explain this much. */
const EPS_TOLERANCE = 0.25;

export const STATEMENT_TYPES: string = Object.entries(SERIES)
  .flatMap(([kind, lines]) => lines.map((line) => kind + line))
  .join(',');

const POINTS = listOf(
  z.object({ asOfDate: z.string().refine(isIsoDate), periodType: text, currencyCode: text, reportedValue: figure }),
);

/** Oldest first. */
function pointsOf(results: readonly Record<string, unknown>[], kind: Kind): Point[] {
  return SERIES[kind]
    .flatMap((line) =>
      results
        .flatMap((result) => (kind + line in result ? (POINTS.safeParse(result[kind + line]).data ?? []) : []))
        .flatMap(({ asOfDate: end, periodType: span, currencyCode: currency, reportedValue: value }) =>
          value === undefined ? [] : [{ line, end, value, currency, span }],
        ),
    )
    .sort((a, b) => a.end.localeCompare(b.end));
}

/** Periods in another reporting currency cannot be compared with the rest, so they are left out. */
function byEnd(points: readonly Point[], wanted: string): Map<IsoDate, Lines> {
  const periods = new Map<IsoDate, Lines>();
  for (const { line, end, value, currency = wanted } of points)
    if (currency === wanted || isMislabelled(line)) periods.set(end, { ...periods.get(end), [line]: value });
  return periods;
}

const listsDebt = (lines: Lines): boolean => (lines.LongTermDebt ?? lines.CurrentDebt ?? lines.TotalDebt) !== undefined;

/** Yahoo's `TotalDebt` includes leases. */
function borrowings(lines: Lines): number | undefined {
  const { LongTermDebt: long, CurrentDebt: short, TotalDebt: total } = lines;
  if (long !== undefined && short !== undefined) return long + short;
  if (total !== undefined) return Math.max(total - (lines.CapitalLeaseObligations ?? 0), long ?? short ?? 0);
  const sheet = [lines.TotalAssets, lines.TotalLiabilitiesNetMinorityInterest, lines.StockholdersEquity];
  return !listsDebt(lines) && !sheet.includes(undefined) ? 0 : undefined;
}

/** `NetIncome` and `StockholdersEquity` both belong to the parent's shareholders, without minority interests. */
const statementOf = (periodEnd: IsoDate, lines: Lines): Statement => ({
  periodEnd,
  revenue: lines.TotalRevenue,
  operatingIncome: lines.OperatingIncome,
  netIncome: lines.NetIncome,
  operatingCashFlow: lines.OperatingCashFlow,
  capex: lines.CapitalExpenditure && Math.abs(lines.CapitalExpenditure),
  equity: lines.StockholdersEquity,
  debt: borrowings(lines),
  dilutedShares: lines.DilutedAverageShares,
  lines: linesFrom((line) => lines[LINE_NAMES[line]]),
});

const isUseful = ({ revenue, netIncome, equity }: Statement): boolean => (revenue ?? netIncome ?? equity) !== undefined;

/** The sum of the four quarters to `end`, unless one of them is missing. */
function fourQuarters(quarters: ReadonlyMap<IsoDate, Lines>, line: Flow, end: IsoDate): number | undefined {
  const four = [...quarters]
    .flatMap(([own, { [line]: value }]) => (own <= end && value !== undefined ? [{ own, value }] : []))
    .slice(-4);
  const spans = (from: number, to: number, { least, most }: typeof QUARTER_DAYS): boolean => {
    const days = daysBetween(four[from]?.own ?? end, four[to]?.own ?? end);
    return days >= least && days <= most;
  };
  const unbroken = [0, 1, 2].every((i) => spans(i, i + 1, QUARTER_DAYS)) && spans(0, 3, THREE_QUARTERS_DAYS);
  return four[3]?.own === end && unbroken ? sum(four.map(({ value }) => value)) : undefined;
}

const differ = (a: number | undefined, b: number | undefined): boolean =>
  a !== undefined && b !== undefined && Math.abs(a - b) > SAME_VALUE * Math.max(Math.abs(a), Math.abs(b));

/**
 * The twelve months to each quarter's end that ends no fiscal year. A company that reports by half-years has no quarters
 * to add up, so only Yahoo's own trailing figure serves for it.
 */
function quartersOf({ annual, quarterly, trailing }: Record<Kind, Map<IsoDate, Lines>>): Statement[] {
  const ends = [...new Set([...quarterly.keys(), ...trailing.keys()])].filter((end) => !annual.has(end)).sort();
  return ends.map((end) => {
    const [yearEnd, year = {}] = [...annual].findLast(([own]) => own < end) ?? [];
    const twelveMonths = (line: Flow): number | undefined => {
      // Quarters that do not add up to their own fiscal year were restated, or are from before a restatement.
      const restated = yearEnd !== undefined && differ(fourQuarters(quarterly, line, yearEnd), year[line]);
      const added = restated ? undefined : fourQuarters(quarterly, line, end);
      const stated = trailing.get(end)?.[line];
      // A trailing figure that repeats the fiscal year's to the last digit has been carried forward to a later date.
      if (stated === undefined || stated === year[line]) return added;
      return differ(stated, added) ? undefined : stated;
    };
    const sheet = quarterly.get(end) ?? {};
    const flows = Object.fromEntries(FLOWS.map((line) => [line, twelveMonths(line)]));
    const statement = statementOf(end, { ...sheet, ...flows });
    // An interim balance sheet may be a summary, so its silence does not show that the year's debt was repaid.
    return listsDebt(sheet) || borrowings(year) === 0 ? statement : { ...statement, debt: undefined };
  });
}

/** Earnings per share that are far from income over shares are in another currency, or from before a split. */
function withCheckedEps(statement: Statement, years: readonly Statement[]): Statement {
  const { eps, ...others } = statement.lines ?? {};
  if (eps === undefined) return statement;
  const shares = years.findLast(({ periodEnd }) => periodEnd <= statement.periodEnd)?.dilutedShares;
  const expected = (statement.netIncome ?? Number.NaN) / (shares ?? Number.NaN);
  return Math.abs(eps - expected) <= 0.01 + EPS_TOLERANCE * Math.abs(eps) ? statement : { ...statement, lines: others };
}

function statementsOf(results: readonly Record<string, unknown>[]): Statements | undefined {
  const yearly = pointsOf(results, 'annual');
  const currency = yearly.findLast((point) => point.currency && !isMislabelled(point.line))?.currency;
  if (!currency) return undefined;
  const threeMonths = ({ line, span = '3M' }: Point): boolean => span === '3M' || !FLOWS.some((flow) => flow === line);
  // A year's earnings per share can arrive ahead of its statements, and must not displace the quarter that ends with it.
  const annual = new Map([...byEnd(yearly, currency)].filter(([, lines]) => GRADED.some((line) => line in lines)));
  const quarterly = byEnd(pointsOf(results, 'quarterly').filter(threeMonths), currency);
  const trailing = byEnd(pointsOf(results, 'trailing'), currency);
  const fiscal = [...annual].map(([end, lines]) => statementOf(end, lines)).filter(isUseful);
  const checked = (each: Statement): Statement => withCheckedEps(each, fiscal);
  const years = fiscal.map(checked);
  const quarters = quartersOf({ annual, quarterly, trailing }).filter(isUseful).map(checked);
  return years.length > 0 ? { currency, years, quarters: quarters.length > 0 ? quarters : undefined } : undefined;
}

export const statementsReply: z.ZodType<Statements | undefined> = z
  .object({ timeseries: z.object({ result: listOf(z.record(z.string(), z.unknown())) }) })
  .transform(({ timeseries }) => statementsOf(timeseries.result));
