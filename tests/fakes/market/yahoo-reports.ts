import { totalAssets, totalLiabilities } from './sec.ts';

const YEARS_KEPT = 4;
const seconds = (date) => Date.parse(date) / 1000;

const LINES = {
  annualTotalRevenue: (year) => year.revenue,
  annualOperatingIncome: (year) => year.operatingIncome,
  annualNetIncome: (year) => year.netIncome,
  annualNetIncomeCommonStockholders: (year) => year.netIncome,
  annualOperatingCashFlow: (year) => year.operatingCashFlow,
  annualCapitalExpenditure: (year) => year.capex && -year.capex,
  annualStockholdersEquity: (year) => year.equity,
  annualTotalDebt: (year) => year.debt || undefined,
  annualLongTermDebt: (year) => year.debt || undefined,
  annualTotalAssets: totalAssets,
  annualTotalLiabilitiesNetMinorityInterest: totalLiabilities,
  annualDilutedAverageShares: (year) => year.dilutedShares,
};

export function timeseries(world, listing, query) {
  const years = listing ? world.filed(listing).slice(-YEARS_KEPT) : [];
  const result = (query.get('type') ?? '').split(',').map((type) => {
    const meta = { symbol: [listing?.ticker ?? ''], type: [type] };
    const points = years
      .filter((year) => LINES[type]?.(year) !== undefined)
      .map((year) => ({
        asOfDate: year.periodEnd,
        periodType: '12M',
        currencyCode: 'USD',
        reportedValue: { raw: LINES[type](year), fmt: String(LINES[type](year)) },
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
    topHoldings: { holdings: top10_weight === undefined ? [] : Array.from({ length: 10 }, holding) },
  };
}
