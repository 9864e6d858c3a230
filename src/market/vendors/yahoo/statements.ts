import { z } from 'zod';
import { type IsoDate, isIsoDate } from '../../../lib/dates.ts';
import type { Statement, Statements } from '../../../scoring/statements.ts';
import type {} from '../vendor.ts';
import { figure, listOf, text } from './fields.ts';

const LINES = [
  'TotalRevenue',
  'OperatingIncome',
  'NetIncome',
  'OperatingCashFlow',
  'CapitalExpenditure',
  'StockholdersEquity',
  'TotalAssets',
  'TotalLiabilitiesNetMinorityInterest',
  'TotalDebt',
  'LongTermDebt',
  'CurrentDebt',
  'CapitalLeaseObligations',
  'DilutedAverageShares',
] as const;

type Year = Partial<Record<(typeof LINES)[number], number>>;

export const STATEMENT_TYPES: string = LINES.map((line) => `annual${line}`).join(',');

const points = listOf(z.object({ asOfDate: z.string().refine(isIsoDate), currencyCode: text, reportedValue: figure }));

/** Yahoo's `TotalDebt` includes leases. */
function borrowings(year: Year): number | undefined {
  const { LongTermDebt: long, CurrentDebt: short, TotalDebt: total } = year;
  if (long !== undefined && short !== undefined) return long + short;
  if (total !== undefined) return Math.max(total - (year.CapitalLeaseObligations ?? 0), long ?? short ?? 0);
  const sheet = [year.TotalAssets, year.TotalLiabilitiesNetMinorityInterest, year.StockholdersEquity];
  return (long ?? short) === undefined && !sheet.includes(undefined) ? 0 : undefined;
}

const statementOf = (periodEnd: IsoDate, year: Year): Statement => ({
  periodEnd,
  revenue: year.TotalRevenue,
  operatingIncome: year.OperatingIncome,
  netIncome: year.NetIncome,
  operatingCashFlow: year.OperatingCashFlow,
  capex: year.CapitalExpenditure && Math.abs(year.CapitalExpenditure),
  equity: year.StockholdersEquity,
  debt: borrowings(year),
  dilutedShares: year.DilutedAverageShares,
});

function statementsOf(results: readonly Record<string, unknown>[]): Statements | undefined {
  const all = results
    .flatMap((result) =>
      LINES.flatMap((line) =>
        `annual${line}` in result
          ? (points.safeParse(result[`annual${line}`]).data ?? []).map((point) => ({ ...point, line }))
          : [],
      ),
    )
    .filter(({ reportedValue }) => reportedValue !== undefined)
    .sort((a, b) => a.asOfDate.localeCompare(b.asOfDate));
  const currency = all.findLast(
    ({ line, currencyCode }) => currencyCode && line !== 'DilutedAverageShares',
  )?.currencyCode;
  const byEnd = new Map<IsoDate, Year>();
  for (const { asOfDate, currencyCode = currency, line, reportedValue } of all) {
    // Years from before a change of reporting currency cannot be compared with the rest.
    if (currencyCode === currency || line === 'DilutedAverageShares')
      byEnd.set(asOfDate, { ...byEnd.get(asOfDate), [line]: reportedValue });
  }
  const years = [...byEnd]
    .map(([periodEnd, year]) => statementOf(periodEnd, year))
    .filter(({ revenue, netIncome, equity }) => (revenue ?? netIncome ?? equity) !== undefined);
  return currency && years.length > 0 ? { currency, years } : undefined;
}

export const statementsReply: z.ZodType<Statements | undefined> = z
  .object({ timeseries: z.object({ result: listOf(z.record(z.string(), z.unknown())) }) })
  .transform(({ timeseries }) => statementsOf(timeseries.result));
