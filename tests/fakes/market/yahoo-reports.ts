import { everyQuarter, trailingYears } from './quarters.ts';
import { totalAssets, totalLiabilities } from './sec.ts';

const YEARS_KEPT = 4;
const QUARTERS_KEPT = 5;
const seconds = (date) => Date.parse(date) / 1000;

const FLOWS = {
  TotalRevenue: (period) => period.revenue,
  OperatingIncome: (period) => period.operatingIncome,
  NetIncome: (period) => period.netIncome,
  NetIncomeCommonStockholders: (period) => period.netIncome,
  OperatingCashFlow: (period) => period.operatingCashFlow,
  CapitalExpenditure: (period) => period.capex && -period.capex,
};
const LINES = {
  ...FLOWS,
  StockholdersEquity: (period) => period.equity,
  TotalDebt: (period) => period.debt || undefined,
  LongTermDebt: (period) => period.debt || undefined,
  TotalAssets: totalAssets,
  TotalLiabilitiesNetMinorityInterest: totalLiabilities,
  DilutedAverageShares: (period) => period.dilutedShares,
};

export function timeseries(world, listing, query) {
  const [years, quarters] = listing ? [world.filed(listing), world.quarters(listing)] : [[], []];
  const kinds = {
    annual: { periodType: '12M', lines: LINES, periods: years.slice(-YEARS_KEPT) },
    quarterly: { periodType: '3M', lines: LINES, periods: everyQuarter(years, quarters).slice(-QUARTERS_KEPT) },
    trailing: { periodType: 'TTM', lines: FLOWS, periods: trailingYears(years, quarters).slice(-1) },
  };
  const result = (query.get('type') ?? '').split(',').map((type) => {
    const meta = { symbol: [listing?.ticker ?? ''], type: [type] };
    const [, kind, line] = type.match(/^([a-z]*)(.*)/);
    const { periodType, lines = {}, periods = [] } = kinds[kind] ?? {};
    const points = periods
      .filter((period) => lines[line]?.(period) !== undefined)
      .map((period) => ({
        asOfDate: period.periodEnd,
        periodType,
        currencyCode: 'USD',
        reportedValue: { raw: lines[line](period), fmt: String(lines[line](period)) },
      }));
    return points.length > 0
      ? { meta, timestamp: points.map(({ asOfDate }) => seconds(asOfDate)), [type]: points }
      : { meta };
  });
  return { body: { timeseries: { result, error: null } } };
}

/** The Morningstar category that says what the files say of a fund. */
function categoryOf({ holds, focus, structure }) {
  if (structure === 'leveraged')
    return `Trading--Leveraged ${{ bonds: 'Debt', commodities: 'Commodities' }[holds] ?? 'Equity'}`;
  if (structure === 'inverse') return 'Trading--Inverse Equity';
  if (structure === 'single_stock') return 'Trading--Miscellaneous';
  if (structure === 'options') return 'Derivative Income';
  const broad = focus !== 'specialized';
  return {
    equity: broad ? 'Large Blend' : 'Miscellaneous Sector',
    bonds: 'Intermediate Core Bond',
    commodities: 'Commodities Focused',
    real_estate: 'Real Estate',
    other: broad ? 'Moderate Allocation' : 'Digital Assets',
  }[holds];
}

/** The quoteSummary modules that apply to a listing. Ratios are fractions here, and percents in a quote. */
export function modulesOf(world, listing, quote) {
  const { expense_ratio, top10_weight, dividend_yield } = world.figures(listing);
  const { symbol, quoteType, exchange, shortName, longName, currency, marketCap, trailingPE, netAssets } = quote;
  const names = { symbol, quoteType, exchange, shortName, longName };
  const { regularMarketPrice, regularMarketTime } = quote;
  const common = { quoteType: names, price: { ...names, currency, marketCap, regularMarketPrice, regularMarketTime } };
  if (listing.type !== 'etf') {
    const profile = { sector: listing.traits.sector, industry: listing.traits.industry };
    const summaryDetail = { currency, marketCap, trailingPE, dividendYield: dividend_yield };
    return { ...common, assetProfile: profile, summaryProfile: profile, summaryDetail, defaultKeyStatistics: {} };
  }
  const category = categoryOf(listing.traits);
  const legalType = listing.traits.structure === 'note' ? 'Exchange Traded Note' : 'Exchange Traded Fund';
  const holding = (_, i) => ({ symbol: `ZZ${i}`, holdingName: `Synthetic ${i}`, holdingPercent: top10_weight / 10 });
  return {
    ...common,
    summaryDetail: { currency, totalAssets: netAssets },
    defaultKeyStatistics: {
      category,
      legalType,
      totalAssets: netAssets,
      fundInceptionDate: listing.inception && seconds(listing.inception),
    },
    fundProfile: {
      categoryName: category,
      legalType,
      feesExpensesInvestment: { annualReportExpenseRatio: expense_ratio },
    },
    topHoldings: {
      holdings: top10_weight === undefined ? [] : Array.from({ length: 10 }, holding),
      sectorWeightings: listing.sectorWeightings,
    },
  };
}
