import { z } from 'zod';
import type { Config } from '../../config.ts';
import { linesFrom, type Statement, type StatementLine } from '../../scoring/statements.ts';
import { sum } from '../../scoring/statistics.ts';
import type { FetchPolicy } from '../http/fetch-policy.ts';
import { Http } from '../http/http.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { validRows } from './sec/rows.ts';
import { isUsSymbol } from './sec/tickers.ts';
import type { Profile, Vendor } from './vendor.ts';

const NAME = 'alpha_vantage';
const API = 'https://www.alphavantage.co/query';
/** A refusal comes with HTTP 200. Its text may repeat the key, so it is never shown. */
const REFUSALS = ['Information', 'Note', 'Error Message'];

/** Numbers are text, and a missing one is "None", "-" or "n/a". */
const NUMBER = z
  .string()
  .regex(/^-?\d+(\.\d+)?(e[-+]?\d{1,2})?$/i)
  .transform(Number)
  .optional()
  .catch(undefined);

const REPLY = z.record(z.string(), z.unknown());
const REPORTS = z.object({ annualReports: z.array(z.unknown()) });
const REPORT = z.looseObject({ fiscalDateEnding: z.iso.date(), reportedCurrency: z.string() });
const FUND = z.object({
  net_assets: z.string().transform((text) => NUMBER.parse(text)),
  net_expense_ratio: NUMBER,
  inception_date: z.iso.date().optional().catch(undefined),
  leveraged: z.string().optional().catch(undefined),
  holdings: z.array(z.object({ weight: NUMBER }).catch({ weight: undefined })).catch([]),
});

type Read = (field: string) => number | undefined;
type Year = Statement & { currency: string };

/**
 * Debt is left out. Its total holds leases and at times counts the same bonds twice, and its parts can be far too large
 * or too small, so a grade could be firm, or praised for low debt, on a wrong figure.
 */
const STATEMENTS: Readonly<Record<string, (read: Read) => Partial<Statement>>> = {
  INCOME_STATEMENT: (read) => ({
    revenue: read('totalRevenue'),
    operatingIncome: read('operatingIncome'),
    netIncome: read('netIncome'),
  }),
  BALANCE_SHEET: (read) => ({
    equity: read('totalShareholderEquity'),
    dilutedShares: read('commonStockSharesOutstanding'),
  }),
  CASH_FLOW: (read) => {
    const capex = read('capitalExpenditures');
    return { operatingCashFlow: read('operatingCashflow'), capex: capex && Math.abs(capex) };
  },
};

/** Its gross profit, cost of revenue, depreciation and receivables are left out, since they are often not the filings'. */
const LINE_NAMES: Readonly<Partial<Record<StatementLine, string>>> = {
  research: 'researchAndDevelopment',
  interest_expense: 'interestExpense',
  dividends_paid: 'dividendPayout',
  buybacks: 'paymentsForRepurchaseOfCommonStock',
  cash: 'cashAndCashEquivalentsAtCarryingValue',
  inventory: 'inventory',
  current_assets: 'totalCurrentAssets',
  plant: 'propertyPlantEquipment',
  total_assets: 'totalAssets',
  payables: 'currentAccountsPayable',
  current_liabilities: 'totalCurrentLiabilities',
};

function profileOf(fund: z.infer<typeof FUND>): Profile {
  const weights = fund.holdings.flatMap(({ weight }) => weight ?? []).sort((a, b) => b - a);
  return {
    figures: {
      expense_ratio: fund.net_expense_ratio,
      top10_weight: weights.length > 0 ? sum(weights.slice(0, 10)) : undefined,
      // A fund without leverage may still be inverse or sell options, so "NO" does not make it plain.
      structure: fund.leveraged === 'YES' ? 'leveraged' : undefined,
      ucits: false,
    },
    size: fund.net_assets ? { amount: fund.net_assets, currency: 'USD' } : undefined,
    inception: fund.inception_date,
  };
}

export function alphaVantageVendor(config: Config, deps: ProviderDeps): Vendor {
  const http = new Http(
    {
      name: NAME,
      label: 'Alpha Vantage',
      baseUrl: config.DISCOVERY_ALPHA_VANTAGE_URL,
      rate: { requests: 1, perMs: 1200 },
      allowance: { requests: 25, per: 'day' },
    },
    deps,
  );

  /** Undefined for a symbol that it does not know, which it answers with an empty object. */
  async function query<T>(
    name: string,
    symbol: string,
    schema: z.ZodType<T>,
    policy: FetchPolicy,
  ): Promise<T | undefined> {
    const apikey = config.ALPHA_VANTAGE_API_KEY ?? '';
    const search = new URLSearchParams({ function: name, symbol: symbol.replace('.', '-'), apikey });
    const reply = (await http.json(`${API}?${search}`, REPLY, policy)) ?? {};
    if (REFUSALS.some((field) => field in reply)) throw http.down('it refused the key, or the key is over its limit');
    return Object.keys(reply).length === 0 ? undefined : http.parse(schema, reply);
  }

  /** The daily quota is kept for users' commands, so background work reads only what is already cached. */
  async function sparingly<T>(
    key: string,
    policy: FetchPolicy,
    load: (policy: FetchPolicy) => Promise<T>,
  ): Promise<T | undefined> {
    if (!policy.background) return http.cached(key, 'report', policy, load);
    return (await deps.store.cache.get<{ value: T }>(`${NAME}:${key}`))?.value.value;
  }

  async function fetchProfile(symbol: string, policy: FetchPolicy): Promise<Profile | undefined> {
    const fund = await query('ETF_PROFILE', symbol, FUND, policy);
    return fund && profileOf(fund);
  }

  return {
    name: NAME,
    credit: http.label,
    scarce: true,
    async statements(symbol, policy) {
      if (!isUsSymbol(symbol)) return undefined;
      const parts: Year[] = [];
      // Each statement is cached separately, so that a refusal of the third does not waste the first two requests.
      for (const [name, figuresOf] of Object.entries(STATEMENTS)) {
        const years = await sparingly(`${name}:2:${symbol}`, policy, async (policy) =>
          validRows(REPORT, (await query(name, symbol, REPORTS, policy))?.annualReports ?? []).map(
            (report): Year => ({
              periodEnd: report.fiscalDateEnding,
              currency: report.reportedCurrency,
              ...figuresOf((field) => NUMBER.parse(report[field])),
              lines: linesFrom((line) => NUMBER.parse(report[LINE_NAMES[line] ?? ''])),
            }),
          ),
        );
        if (!years?.length) return undefined;
        parts.push(...years);
      }
      parts.sort((a, b) => a.periodEnd.localeCompare(b.periodEnd));
      const currency = parts.findLast((part) => /^[A-Z]{3}$/.test(part.currency))?.currency;
      const years = new Map<string, Statement>();
      for (const { currency: own, ...part } of parts) {
        const year = years.get(part.periodEnd);
        const lines = linesFrom((line) => part.lines?.[line] ?? year?.lines?.[line]);
        if (own === currency) years.set(part.periodEnd, { ...year, ...part, lines });
      }
      return currency === undefined ? undefined : { currency, years: [...years.values()] };
    },

    async profile(symbol, type, policy) {
      if (type !== 'etf' || !isUsSymbol(symbol)) return undefined;
      return sparingly(`ETF_PROFILE:${symbol}`, policy, (policy) => fetchProfile(symbol, policy));
    },
  };
}
