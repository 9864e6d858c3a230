import { addDays } from '../lib/dates.ts';
import type { Statement, StatementLine } from '../scoring/statements.ts';
import { freeCashFlow, revenueOf } from '../scoring/statements.ts';
import { ratio } from '../scoring/statistics.ts';
import type { ExtraField, Field, FieldSource, Figure } from './field.ts';

type Of = NonNullable<Field['of']>;

/** A year of 52 or 53 weeks can end in the first days of January, and is still named for the year before. */
const fiscalYearOf = ({ periodEnd }: Statement): number => Number(addDays(periodEnd, -7).slice(0, 4));

export function fiscalYear({ statements, earlierYears }: FieldSource, year: number): Statement | undefined {
  const isWanted = (each: Statement): boolean => fiscalYearOf(each) === year;
  return statements?.years.findLast(isWanted) ?? earlierYears?.years.findLast(isWanted);
}

/** The trailing year if it has every one of the amounts, and else the latest fiscal year. */
export function latestWith({ statements }: FieldSource, amounts: readonly Pick<Field, 'of'>[]): Statement | undefined {
  const trailing = statements?.quarters?.at(-1);
  return trailing && amounts.every(({ of }) => of?.(trailing) !== undefined) ? trailing : statements?.years.at(-1);
}

/** The grade's revenue is the statement's in USD, which gives the rate. */
export function usdPerUnit(source: FieldSource): number | undefined {
  if (source.statements?.currency === 'USD') return 1;
  const { revenue } = source.figures;
  return typeof revenue === 'number' ? ratio(revenue, revenueOf(latestWith(source, [{ of: revenueOf }]))) : undefined;
}

/** Reads a ratio of one fiscal year. */
export const ofFiscalYear =
  (of: Of): NonNullable<Field['readYear']> =>
  ({ snapshot }, year) => {
    const statement = fiscalYear(snapshot, year);
    const value = statement && of(statement);
    return value === undefined ? undefined : { value, period: `year to ${statement?.periodEnd}` };
  };

type Entry = [name: string, label: string, definition: string, aliases?: string, of?: Of];

function amountField([name, label, definition, aliases, given]: Entry, isBalance: boolean = false): ExtraField {
  const of: Of = given ?? (({ lines }) => lines?.[name as StatementLine]);
  const read = (source: FieldSource, statement: Statement | undefined, rate?: number): Figure | undefined => {
    const value = statement && of(statement);
    if (value === undefined) return undefined;
    const period = `${isBalance ? 'on' : '12 months to'} ${statement?.periodEnd}`;
    return { value, currency: (source.statements ?? source.earlierYears)?.currency, usdPerUnit: rate, period };
  };
  return {
    name,
    label,
    definition,
    aliases,
    unit: name === 'eps' ? 'price' : 'money',
    of,
    read: ({ snapshot }, statement = latestWith(snapshot, [{ of }])) => read(snapshot, statement, usdPerUnit(snapshot)),
    readYear: ({ snapshot }, year) => read(snapshot, fiscalYear(snapshot, year)),
  };
}

const FLOWS: readonly Entry[] = [
  [
    'cost_of_revenue',
    'cost of revenue',
    'What it cost to make what was sold.',
    'cogs cost_of_sales cost_of_goods_sold',
  ],
  ['gross_profit', 'gross profit', 'Revenue less the cost of revenue.'],
  ['research', 'research spending', 'Spending on research and development.', 'r_d rnd research_and_development'],
  [
    'operating_income',
    'operating income',
    'Profit before interest and tax.',
    'ebit operating_profit',
    (each) => each.operatingIncome,
  ],
  ['interest_expense', 'interest expense', 'The interest on its borrowings.', 'interest'],
  [
    'net_income',
    'net income',
    "The shareholders' profit after all costs and tax.",
    'income profit earnings net_profit earn',
    (each) => each.netIncome,
  ],
  ['eps', 'EPS', 'Net income for each diluted share.', 'earnings_per_share'],
  [
    'operating_cash_flow',
    'operating cash flow',
    'The cash that the business brought in.',
    'ocf cash_flow cash_from_operations',
    (each) => each.operatingCashFlow,
  ],
  [
    'capex',
    'capex',
    'Spending on plant and equipment, without acquisitions.',
    'capital_expenditure capital_expenditures capital_spending',
    (each) => each.capex,
  ],
  ['free_cash_flow', 'free cash flow', 'Operating cash flow less capex.', undefined, freeCashFlow],
  [
    'depreciation',
    'depreciation',
    'Depreciation and amortization, as in the cash flow statement.',
    'd_a depreciation_and_amortization',
  ],
  ['dividends_paid', 'dividends paid', 'The cash paid out as dividends.'],
  ['buybacks', 'buybacks', 'The cash spent on its own shares.', 'buyback repurchases share_repurchases'],
];

const BALANCES: readonly Entry[] = [
  ['cash', 'cash', 'Cash and its equivalents, without investments.', 'cash_on_hand'],
  ['receivables', 'receivables', 'What customers owe it.', 'accounts_receivable'],
  ['inventory', 'inventory', 'Goods and materials that are yet to be sold.', 'inventories'],
  ['current_assets', 'current assets', 'What it expects to turn into cash within a year.'],
  ['plant', 'plant and equipment', 'Property, plant and equipment, after depreciation.', 'ppe pp_e'],
  ['total_assets', 'total assets', 'All that it owns.'],
  ['payables', 'payables', 'What it owes its suppliers.', 'accounts_payable'],
  ['current_liabilities', 'current liabilities', 'What it must pay within a year.'],
  ['total_debt', 'total debt', 'Its borrowings, short and long, without leases.', 'borrowings', (each) => each.debt],
  [
    'equity',
    'equity',
    "The shareholders' part: assets less liabilities.",
    'book_value shareholders_equity',
    (each) => each.equity,
  ],
];

/** The metric `revenue` is in USD. In arithmetic and for a past year, this one in the company's own currency stands in. */
export const OWN_REVENUE: Field = amountField([
  'revenue',
  'revenue',
  'Its sales over twelve months.',
  undefined,
  revenueOf,
]);

const grossMargin: Of = (statement) => ratio(statement.lines?.gross_profit, revenueOf(statement));

/** A type that has statements has these. */
export const STATEMENT_FIELDS: readonly ExtraField[] = [
  ...FLOWS.map((entry) => amountField(entry)),
  ...BALANCES.map((entry) => amountField(entry, true)),
  {
    name: 'gross_margin',
    label: 'gross margin',
    unit: 'percent',
    definition: 'Gross profit over revenue.',
    of: grossMargin,
    read({ snapshot }, statement = latestWith(snapshot, [{ of: grossMargin }])) {
      const value = statement && grossMargin(statement);
      return value === undefined ? undefined : { value, period: `12 months to ${statement?.periodEnd}` };
    },
    readYear: ofFiscalYear(grossMargin),
  },
  {
    name: 'next_earnings',
    label: 'next earnings date',
    title: 'Earnings',
    unit: 'date',
    aliases: 'earnings_date report_earnings next_report',
    definition: 'The day of its next quarterly report, which may be an estimate.',
    read: ({ snapshot: { nextEarnings: next } }) =>
      next && { value: next.date, period: next.estimated ? 'estimated' : undefined },
  },
];
