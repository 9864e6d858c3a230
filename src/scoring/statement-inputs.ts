import type { IsoDate } from '../lib/dates.ts';
import {
  type Amount,
  currentPeriod,
  type Periods,
  periodsOf,
  type Rival,
  revenueGrowth,
  type SourcedStatements,
  type Statement,
} from './statements.ts';

export const AMOUNT_LABELS: Readonly<Record<Amount, string>> = {
  revenue: 'revenue',
  operatingIncome: 'operating income',
  netIncome: 'net income',
  operatingCashFlow: 'operating cash flow',
  capex: 'capital expenditure',
  equity: 'equity',
  debt: 'debt',
  dilutedShares: 'diluted shares',
};

/** One amount that a metric was worked out from, as a user would look it up. */
export interface StatementInput {
  amount: Amount;
  value: number;
  period: 'trailing_year' | 'fiscal_year' | 'balance_sheet';
  periodEnd: IsoDate;
  source: string;
  form?: string;
  filed?: IsoDate;
  rival?: Rival;
}

/** The periods that a metric reads, newest first, and the amounts that it takes from each. */
type Reads = (periods: Periods) => [readonly (Statement | undefined)[], readonly Amount[]];

const current =
  (...amounts: Amount[]): Reads =>
  (periods) => [[currentPeriod(periods, ...amounts)], amounts];

const READS: Readonly<Record<string, Reads>> = {
  roe: current('netIncome', 'equity'),
  revenue_growth: (periods) => [[periods.years[0], periods.years[revenueGrowth(periods)?.years ?? 0]], ['revenue']],
  debt_to_equity: current('debt', 'equity'),
  fcf_positive: current('operatingCashFlow', 'capex'),
  profit_margin: current('netIncome', 'revenue'),
  lowest_roe: (periods) => [
    [currentPeriod(periods, 'netIncome', 'equity'), ...periods.years.slice(0, 3)],
    ['netIncome', 'equity'],
  ],
  fcf_growth: ({ years }) => [
    [years[0], years[3]],
    ['operatingCashFlow', 'capex'],
  ],
  operating_margin: current('operatingIncome', 'revenue'),
  cash_conversion: ({ years }) => [years.slice(0, 3), ['operatingCashFlow', 'netIncome']],
  dilution: ({ years }) => [years.slice(0, 2), ['dilutedShares']],
  revenue: current('revenue'),
};

/** The figures that are worked out beside the metrics, and that rules read. */
const SIDE_FIGURES: readonly string[] = [
  'revenue_growth_years',
  'fcf_turned_positive',
  'net_loss',
  'net_loss_3y',
  'negative_equity',
  'negative_equity_3y',
];

export const isStatementFigure = (name: string): boolean => Object.hasOwn(READS, name) || SIDE_FIGURES.includes(name);

function inputOf(statement: Statement, amount: Amount, isTrailing: boolean, source: string): StatementInput[] {
  const { [amount]: value, periodEnd, form, filed, rivals, filledFrom } = statement;
  if (value === undefined) return [];
  const period =
    amount === 'equity' || amount === 'debt' ? 'balance_sheet' : isTrailing ? 'trailing_year' : 'fiscal_year';
  const origin = filledFrom?.[amount] ? { source: filledFrom[amount] } : { source, form, filed };
  return [{ amount, value, period, periodEnd, ...origin, rival: rivals?.[amount] }];
}

/** For each metric that comes from statements, the known amounts behind it, newest first. */
export function statementInputs(
  { source, years, quarters = [] }: SourcedStatements,
  date: IsoDate,
): Map<string, StatementInput[]> {
  const periods = periodsOf(years, quarters, date);
  if (!periods) return new Map();
  return new Map(
    Object.entries(READS).map(([metric, reads]) => {
      const [statements, amounts] = reads(periods);
      const inputs = [...new Set(statements)].flatMap((statement) =>
        statement
          ? amounts.flatMap((amount) => inputOf(statement, amount, statement === periods.trailing, source))
          : [],
      );
      return [metric, inputs];
    }),
  );
}

/** "the 12 months to 2025-06-28", "the fiscal year to 2024-09-28" or "the balance sheet of 2025-06-28". */
export const describePeriod = ({ period, periodEnd }: Pick<StatementInput, 'period' | 'periodEnd'>): string =>
  `the ${{ trailing_year: '12 months to', fiscal_year: 'fiscal year to', balance_sheet: 'balance sheet of' }[period]} ${periodEnd}`;
