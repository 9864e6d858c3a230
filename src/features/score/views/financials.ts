import { z } from 'zod';
import { lines, type Table } from '../../../core/card.ts';
import { clipped, inTerminal } from '../../../core/card-parts.ts';
import { columnsPanel } from '../../../core/charts/columns.ts';
import { SERIES_COLORS } from '../../../core/charts/svg.ts';
import type { Fact, FactLine } from '../../../core/fact.ts';
import { fact, measured } from '../../../core/fact.ts';
import { date, flag, known, text } from '../../../core/schemas.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { listed, shortAmount } from '../../../lib/format.ts';
import type { CompanyInfo } from '../../../market/composition.ts';
import { freeCashFlow, revenueOf, type Statement } from '../../../scoring/statements.ts';
import type { Assessment } from '../../../screening/assess.ts';
import type { JsonOf, ScoreView } from './view.ts';
import { type Noted, orNote, type ViewRequest } from './view.ts';

/** Twelve months of a company. An absent amount is unknown. */
interface FinancialPeriod {
  periodEnd: IsoDate;
  /** It runs to the latest quarter, and is no fiscal year. */
  trailing: boolean;
  revenue?: number;
  operatingIncome?: number;
  netIncome?: number;
  freeCashFlow?: number;
  capex?: number;
  debt?: number;
}

interface Financials extends Noted, CompanyInfo {
  /** Oldest first. */
  periods: FinancialPeriod[];
  currency?: string;
}

const FINANCIAL_LABELS = [
  ['revenue', 'revenue'],
  ['netIncome', 'net income'],
  ['freeCashFlow', 'free cash flow'],
  ['capex', 'capex'],
  ['debt', 'debt'],
] as const;

function periodOf(statement: Statement, trailing: boolean): FinancialPeriod {
  const { periodEnd, operatingIncome, netIncome, capex, debt } = statement;
  const worked = { revenue: revenueOf(statement), freeCashFlow: freeCashFlow(statement) };
  return { periodEnd, trailing, ...worked, operatingIncome, netIncome, capex, debt };
}

async function load({ snapshot, origin }: Assessment, { market, options }: ViewRequest): Promise<Financials> {
  const { asset, asOf, statements } = snapshot;
  const { years = [], quarters = [], currency } = statements ?? {};
  const periods = [...years.map((each) => periodOf(each, false)), ...quarters.map((each) => periodOf(each, true))];
  const notes: string[] = [];
  const company = await orNote(market.company(asset, options), notes);
  const wasDown = notes.length > 0;
  const nextEarnings = company?.nextEarnings && company.nextEarnings.date >= asOf ? company.nextEarnings : undefined;

  const unknown = FINANCIAL_LABELS.filter(([name]) => periods.every((period) => period[name] === undefined));
  const lacking = [
    ...(periods.length === 0 ? ['recent statements'] : unknown.map(([, label]) => label)),
    ...(periods.length > 0 && quarters.length === 0 ? ['quarter after the last fiscal year'] : []),
    ...(company?.description || wasDown ? [] : ['description']),
    ...(nextEarnings || wasDown ? [] : [options.asOf ? `next earnings date as of ${asOf}` : 'next earnings date']),
  ];
  const source = origin.builtIn ? 'The built-in table' : 'The source';
  if (lacking.length > 0) notes.push(`${source} has no ${listed(lacking, 'or')}.`);
  if (options.asOf && company?.description) notes.push('The description is the latest one.');
  const changed = years.findLast(({ incomparable }) => incomparable);
  if (changed) notes.push(`The years to ${changed.periodEnd} describe a different business from the later ones.`);
  for (const { periodEnd, rivals = {} } of [...years, ...quarters].slice(-1)) {
    if (Object.keys(rivals).length > 0) notes.push(`Sources differ on ${periodEnd}: view=figures has both values.`);
  }
  notes.push(...(company?.origin.warnings ?? []));
  const described = company && (company.description ?? nextEarnings);
  const sources = described ? [{ name: company.source, what: 'company profile' }] : [];
  return { periods, currency, description: company?.description, nextEarnings, notes, sources };
}

const periodSchema = z
  .object({
    period_end: date,
    period: z.enum(['fiscal_year', 'trailing_year']),
    currency: text.describe('Amounts are whole units of it'),
    revenue: known,
    operating_income: known,
    net_income: known,
    free_cash_flow: known,
    capex: known,
    debt: known,
  })
  .meta({ id: 'FinancialPeriod' });

const output = {
  financials: z.array(periodSchema).describe('Oldest first'),
  company: z.object({
    description: text.nullable(),
    next_earnings_date: date.nullable(),
    earnings_date_estimated: flag.nullable(),
  }),
};

const json = ({ periods, currency = 'USD', description, nextEarnings }: Financials): JsonOf<typeof output> => ({
  financials: periods.map((each) => ({
    period_end: each.periodEnd,
    period: each.trailing ? 'trailing_year' : 'fiscal_year',
    currency,
    revenue: each.revenue ?? null,
    operating_income: each.operatingIncome ?? null,
    net_income: each.netIncome ?? null,
    free_cash_flow: each.freeCashFlow ?? null,
    capex: each.capex ?? null,
    debt: each.debt ?? null,
  })),
  company: {
    description: description ?? null,
    next_earnings_date: nextEarnings?.date ?? null,
    earnings_date_estimated: nextEarnings?.estimated ?? null,
  },
});

const COLUMNS = [
  ['revenue', 'Revenue'],
  ['netIncome', 'Income'],
  ['freeCashFlow', 'FCF'],
  ['capex', 'Capex'],
  ['debt', 'Debt'],
] as const;

const CHARTED = [
  ['revenue', 'Revenue'],
  ['netIncome', 'Net income'],
  ['freeCashFlow', 'Free cash flow'],
] as const;

const UNITS = [
  [1e13, 1e12, 'trillions'],
  [5e9, 1e9, 'billions'],
  [5e6, 1e6, 'millions'],
  [0, 1e3, 'thousands'],
] as const;

/** A phone has room for this many rows under the chart, which shows every period. */
const ROWS_SHOWN = 4;
const LONGEST_DESCRIPTION = 150;

const labelOf = ({ periodEnd, trailing }: FinancialPeriod): string => (trailing ? 'TTM' : periodEnd.slice(0, 4));

function tableOf(periods: readonly FinancialPeriod[], scale: number): Table {
  const show = (amount: number | undefined): string =>
    amount === undefined ? '?' : (amount / scale).toFixed(Math.abs(amount / scale) < 1 ? 2 : 1);
  return {
    columns: [{ title: 'Year to' }, ...COLUMNS.map(([, title]) => ({ title, align: 'right' as const }))],
    rows: periods.toReversed().map((period) => [
      { text: period.trailing ? 'TTM' : period.periodEnd.slice(0, 7) },
      ...COLUMNS.map(([name]) => ({
        text: show(period[name]),
        tone: (period[name] ?? 0) < 0 ? ('poor' as const) : undefined,
      })),
    ]),
  };
}

const DESCRIPTION_TOLD = 200;

function amountFacts(subject: string, year: FinancialPeriod, currency: string): Fact[] {
  const suffix = year.trailing ? 'ttm' : year.periodEnd.slice(0, 4);
  return FINANCIAL_LABELS.flatMap(([name, label]) => {
    const value = year[name];
    if (value === undefined) return [];
    const text = shortAmount(value, currency);
    const period = name === 'debt' ? `on ${year.periodEnd}` : `12 months to ${year.periodEnd}`;
    const cited = `${label.replaceAll(' ', '_')}_${suffix}`;
    // Amounts in different currencies must not be set against each other.
    if (currency !== 'USD') return fact(subject, cited, `${subject}'s ${label} is ${text} (${period})`, text);
    return measured(subject, cited, { label, value, unit: 'usd', text, period });
  });
}

function financialsFacts(
  subject: string,
  { periods, currency = 'USD', description, nextEarnings }: Financials,
): FactLine[] {
  const when = nextEarnings && `${nextEarnings.date}${nextEarnings.estimated ? ' (estimated)' : ''}`;
  // A description comes from a provider and could hold anything, so it is quoted, and kept short.
  const words = description?.slice(0, DESCRIPTION_TOLD).replace(/[{}]/g, '');
  const about = words && JSON.stringify(words === description ? words : `${words}…`);
  return [
    ...(when ? [fact(subject, 'next_earnings', `${subject}'s next earnings date is ${when}`, when)] : []),
    ...(about ? [fact(subject, 'description', `${subject} is described as: ${about}`, about)] : []),
    ...periods.toReversed().map((period) => amountFacts(subject, period, currency)),
  ];
}

export const financialsView: ScoreView<Financials, typeof output> = {
  name: 'financials',
  label: 'Financials',
  description: 'Revenue, income, cash flow and debt by year',
  suits: ({ hasStatements }) => hasStatements,
  data: { load, output, json, facts: financialsFacts },
  body(_assessment, { periods, currency, description, nextEarnings }, options) {
    const whole = inTerminal(options);
    const largest = Math.max(0, ...periods.flatMap((each) => COLUMNS.map(([name]) => Math.abs(each[name] ?? 0))));
    const [, scale, unit] = UNITS.find(([least]) => largest >= least) ?? UNITS[3];
    const trailing = periods.find((each) => each.trailing);
    const key = `In ${unit} of ${currency}. Income is net, and FCF is free cash flow.`;
    return {
      table: periods.length > 0 ? tableOf(whole ? periods : periods.slice(-ROWS_SHOWN), scale) : undefined,
      sections: [
        {
          rows: lines(
            description && clipped(description, LONGEST_DESCRIPTION * (whole ? 4 : 1)),
            nextEarnings && `Next earnings: ${nextEarnings.date}${nextEarnings.estimated ? ' (estimated)' : ''}`,
          ),
        },
      ],
      footer: periods.length > 0 ? [trailing ? `${key} TTM is the year to ${trailing.periodEnd}.` : key] : [],
    };
  },
  chart(_assessment, { periods, currency = 'USD' }) {
    const series = CHARTED.map(([name, label], i) => ({
      label,
      color: SERIES_COLORS[i + 1] as string,
      values: periods.map((period) => period[name]),
    })).filter(({ values }) => values.some((value) => value !== undefined));
    if (series.length === 0) return undefined;
    const groups = periods.map(labelOf);
    const inWords = ({ label, values }: (typeof series)[number]): string =>
      `${label}: ${listed(values.flatMap((value, i) => (value === undefined ? [] : `${shortAmount(value, currency)} (${groups[i]})`)))}`;
    return { panels: [columnsPanel(groups, series)], alt: series.map(inWords).join('; ') };
  },
};
