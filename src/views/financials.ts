import type { Assessment } from '../discovery/assess.ts';
import type { IsoDate } from '../lib/dates.ts';
import { listed } from '../lib/format.ts';
import type { CompanyInfo } from '../market/composition.ts';
import { freeCashFlow, revenueOf, type Statement } from '../scoring/statements.ts';
import { type AssetView, type Noted, orNote, type ViewRequest } from './view.ts';

/** Twelve months of a company. An absent amount is unknown. */
export interface FinancialPeriod {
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

export interface Financials extends Noted, CompanyInfo {
  /** Oldest first. */
  periods: FinancialPeriod[];
  currency?: string;
}

export const FINANCIAL_LABELS = [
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

export const financials: AssetView<Financials> = { types: ['stock'], load };
