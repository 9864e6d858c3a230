import { z } from 'zod';
import { type CompanyInfo, type Composition, largestWeightFirst } from '../../composition.ts';
import { dateAt, figure, listOf, maybe, text } from './fields.ts';
import { fromYahoo } from './listings.ts';

/** The GICS names of Yahoo's keys, so that a fund's sectors match those of stocks. */
const SECTORS: ReadonlyMap<string, string> = new Map([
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
      .flatMap(([key, weight]) => (weight ? { sector: SECTORS.get(key) ?? key, weight } : []));
    return top && { holdings: largestWeightFirst(holdings), sectors: largestWeightFirst(sectors) };
  }),
);

const earnings = z.object({ earningsDate: listOf(figure), isEarningsDateEstimate: maybe(z.boolean()) });

export const COMPANY_MODULES = 'assetProfile,calendarEvents';

export const companyReply: z.ZodType<CompanyInfo | undefined> = summaryOf(
  z
    .object({
      assetProfile: maybe(z.object({ longBusinessSummary: text })),
      calendarEvents: maybe(z.object({ earnings })),
    })
    .transform(({ assetProfile, calendarEvents }): CompanyInfo => {
      const { earningsDate: times = [], isEarningsDateEstimate } = calendarEvents?.earnings ?? {};
      const date = dateAt(times[0]);
      // Two dates are the ends of a window in which the report is expected.
      const estimated = isEarningsDateEstimate === true || times.length > 1;
      return { description: assetProfile?.longBusinessSummary, nextEarnings: date ? { date, estimated } : undefined };
    }),
);
