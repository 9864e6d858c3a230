import { z } from 'zod';
import { sum } from '../../../scoring/statistics.ts';
import { type CompanyInfo, type Composition, largestWeightFirst } from '../../composition.ts';
import type { Profile } from '../vendor.ts';
import { dateAt, figure, listOf, majorUnit, maybe, positive, text } from './fields.ts';
import { fundKind } from './fund-kind.ts';
import { fromYahoo, regionOf } from './listings.ts';

export const MODULES: Readonly<Record<'stock' | 'etf', string>> = {
  stock: 'assetProfile,summaryDetail,price',
  etf: 'fundProfile,topHoldings,summaryDetail,defaultKeyStatistics,quoteType,price',
};

/** Yahoo's names for the sectors that GICS calls otherwise. */
const SECTORS: ReadonlyMap<string, string> = new Map([
  ['Technology', 'Information Technology'],
  ['Basic Materials', 'Materials'],
  ['Financial Services', 'Financials'],
  ['Healthcare', 'Health Care'],
  ['Consumer Cyclical', 'Consumer Discretionary'],
  ['Consumer Defensive', 'Consumer Staples'],
]);

const fees = maybe(
  z.object({ annualReportExpenseRatio: figure, frontEndSalesLoad: positive, deferredSalesLoad: positive }),
);

// Every ratio here is a fraction, unlike those of a quote.
const summary = z.object({
  assetProfile: maybe(z.object({ sector: text, industry: text })),
  summaryDetail: maybe(
    z.object({
      currency: text,
      marketCap: positive,
      totalAssets: positive,
      trailingPE: positive,
      dividendYield: figure,
      trailingAnnualDividendYield: figure,
      yield: figure,
    }),
  ),
  price: maybe(z.object({ currency: text, marketCap: positive, longName: text })),
  quoteType: maybe(z.object({ longName: text, shortName: text })),
  defaultKeyStatistics: maybe(z.object({ totalAssets: positive, fundInceptionDate: figure })),
  // Its `totalNetAssets` is the category's, not the fund's.
  fundProfile: maybe(
    z.object({
      categoryName: text,
      feesExpensesInvestment: fees,
      feesExpensesInvestmentCat: fees,
      initInvestment: positive,
    }),
  ),
  topHoldings: maybe(z.object({ holdings: listOf(z.object({ holdingPercent: positive })) })),
});

type Summary = z.infer<typeof summary>;

function sized(amount: number | undefined, { summaryDetail, price }: Summary): Profile['size'] {
  const code = summaryDetail?.currency ?? price?.currency;
  return amount && code ? { amount, currency: majorUnit(code)[0] } : undefined;
}

function stockProfile(raw: Summary): Profile {
  const { sector, industry } = raw.assetProfile ?? {};
  const detail = raw.summaryDetail;
  return {
    figures: {
      sector: SECTORS.get(sector ?? '') ?? sector,
      industry,
      price_earnings: detail?.trailingPE,
      dividend_yield: detail?.dividendYield ?? (detail?.trailingAnnualDividendYield === 0 ? 0 : undefined),
    },
    size: sized(detail?.marketCap ?? raw.price?.marketCap, raw),
  };
}

/** Where Yahoo has no fee data it writes 0 for the fund, and gives no fee for the fund's category either. */
function feeOf({ fundProfile: profile }: Summary): number | undefined {
  const fee = profile?.feesExpensesInvestment?.annualReportExpenseRatio;
  const hasFeeData = Boolean(profile?.feesExpensesInvestmentCat?.annualReportExpenseRatio);
  return fee !== undefined && (fee > 0 || (fee === 0 && hasFeeData)) ? fee : undefined;
}

function fundProfile(raw: Summary, symbol: string): Profile {
  const name = raw.quoteType?.longName ?? raw.price?.longName ?? raw.quoteType?.shortName ?? '';
  const weights = (raw.topHoldings?.holdings ?? []).flatMap(({ holdingPercent }) => holdingPercent ?? []);
  const { feesExpensesInvestment: charges, initInvestment } = raw.fundProfile ?? {};
  return {
    figures: {
      ...fundKind(name, raw.fundProfile?.categoryName, regionOf(symbol)),
      expense_ratio: feeOf(raw),
      dividend_yield: raw.summaryDetail?.yield,
      sales_load: charges?.frontEndSalesLoad ?? charges?.deferredSalesLoad,
      // It is in the fund's own currency, and the metric is in dollars.
      minimum_investment: regionOf(symbol) === 'US' ? initInvestment : undefined,
      // With fewer than ten holdings listed, the sum would understate how concentrated the fund is.
      top10_weight: weights.length >= 10 ? sum(weights.slice(0, 10)) : undefined,
    },
    size: sized(raw.summaryDetail?.totalAssets ?? raw.defaultKeyStatistics?.totalAssets, raw),
    inception: dateAt(raw.defaultKeyStatistics?.fundInceptionDate),
  };
}

const reply = z.object({ quoteSummary: z.object({ result: z.array(summary) }) });

export const profileReply = (symbol: string, type: 'stock' | 'etf'): z.ZodType<Profile | undefined> =>
  reply.transform(({ quoteSummary: { result } }) => {
    const [raw] = result;
    return raw && (type === 'etf' ? fundProfile(raw, symbol) : stockProfile(raw));
  });

/** The GICS names of Yahoo's keys, so that a fund's sectors match those of stocks. */
const FUND_SECTORS: ReadonlyMap<string, string> = new Map([
  ['realestate', 'Real Estate'],
  ['consumer_cyclical', 'Consumer Discretionary'],
  ['basic_materials', 'Materials'],
  ['consumer_defensive', 'Consumer Staples'],
  ['technology', 'Information Technology'],
  ['communication_services', 'Communication Services'],
  ['financial_services', 'Financials'],
  ['utilities', 'Utilities'],
  ['industrials', 'Industrials'],
  ['energy', 'Energy'],
  ['healthcare', 'Health Care'],
]);

const summaryOf = <T>(modules: z.ZodType<T>): z.ZodType<T | undefined> =>
  z.object({ quoteSummary: z.object({ result: z.array(modules) }) }).transform((raw) => raw.quoteSummary.result[0]);

const topHoldings = z.object({
  holdings: maybe(listOf(z.object({ symbol: text, holdingName: text, holdingPercent: figure }))),
  // Each element has one key, which is the sector.
  sectorWeightings: maybe(listOf(z.record(z.string(), figure))),
});

export const COMPOSITION_MODULES = 'topHoldings';

export const compositionReply: z.ZodType<Composition | undefined> = summaryOf(
  z.object({ topHoldings: maybe(topHoldings) }).transform(({ topHoldings: top }): Composition | undefined => {
    const holdings = (top?.holdings ?? []).flatMap(({ symbol, holdingName: name = symbol, holdingPercent: weight }) =>
      name && weight ? { symbol: symbol && fromYahoo(symbol), name, weight } : [],
    );
    const sectors = (top?.sectorWeightings ?? [])
      .flatMap((each) => Object.entries(each))
      .flatMap(([key, weight]) => (weight ? { sector: FUND_SECTORS.get(key) ?? key, weight } : []));
    return top && { holdings: largestWeightFirst(holdings), sectors: largestWeightFirst(sectors) };
  }),
);

const earnings = z.object({ earningsDate: listOf(figure), isEarningsDateEstimate: maybe(z.boolean()) });

export const COMPANY_MODULES = 'assetProfile,calendarEvents';

export const companyReply: z.ZodType<CompanyInfo | undefined> = summaryOf(
  z
    .object({
      assetProfile: maybe(z.object({ longBusinessSummary: text })),
      calendarEvents: maybe(z.object({ earnings: maybe(earnings), exDividendDate: figure, dividendDate: figure })),
    })
    .transform(({ assetProfile, calendarEvents }): CompanyInfo => {
      const { earningsDate: times = [], isEarningsDateEstimate } = calendarEvents?.earnings ?? {};
      const date = dateAt(times[0]);
      // Two dates are the ends of a window in which the report is expected.
      const estimated = isEarningsDateEstimate === true || times.length > 1;
      const [exDate, payDate] = [dateAt(calendarEvents?.exDividendDate), dateAt(calendarEvents?.dividendDate)];
      return {
        description: assetProfile?.longBusinessSummary,
        nextEarnings: date ? { date, estimated } : undefined,
        // The day of payment can still be that of the dividend before.
        dividend: exDate ? { exDate, payDate: payDate && payDate >= exDate ? payDate : undefined } : undefined,
      };
    }),
);
