import { shiftMonths, toDay } from '../../../src/lib/dates.ts';
import { indexAt, seriesOf, slice, valueAt } from '../../../src/scoring/series.ts';
import { mean } from '../../../src/scoring/statistics.ts';
import { modulesOf, timeseries } from './yahoo-reports.ts';

const COOKIE = 'A3=d=synthetic';
const CRUMB = 'synthetic.Crumb';
const DAY = 86_400;
const MOST_SYMBOLS = 50;
const INDICES = {
  '^GSPC': 'sp500',
  '^SP500TR': 'sp500_total_return',
  '^VIX': 'vix',
  '^TNX': 'yield_10y',
  'DX-Y.NYB': 'dollar_index',
  '^IXIC': 'nasdaq',
  '^DJI': 'dow',
  '^RUT': 'russell_2000',
  'GC=F': 'gold',
  'CL=F': 'oil',
};
const QUOTE_TYPES = { stock: 'EQUITY', etf: 'ETF', crypto: 'CRYPTOCURRENCY', index: 'INDEX', rate: 'CURRENCY' };
/** `opens` is in hours of UTC, as a day's bar is stamped. */
const VENUES = {
  US: { exchange: 'NYQ', name: 'NYSE', market: 'us_market', zone: 'America/New_York', offset: -5, opens: 14.5 },
  EU: { exchange: 'GER', name: 'XETRA', market: 'de_market', zone: 'Europe/Berlin', offset: 1, opens: 8 },
  CH: { exchange: 'EBS', name: 'Swiss', market: 'ch_market', zone: 'Europe/Zurich', offset: 1, opens: 8 },
  crypto: { exchange: 'CCC', name: 'CCC', market: 'ccc_market', zone: 'UTC', offset: 0, opens: 0 },
};

const venueOf = ({ type, traits }) => VENUES[type === 'crypto' ? type : traits.region] ?? VENUES.US;
const stamp = (listing, day) => (day === undefined ? undefined : day * DAY + venueOf(listing).opens * 3600);
const percent = (fraction) => (fraction === undefined ? undefined : Number((fraction * 100).toPrecision(10)));
const refusal = (status, key, code, description) => ({
  status,
  body: { [key]: { result: null, error: { code, description } } },
});

function find(world, ticker) {
  const plain = (type, series, currency) =>
    series.days.length > 0
      ? {
          type,
          ticker,
          name: ticker,
          currency,
          traits: {},
          figures: {},
          statements: [],
          series: (name) => name === 'closes' && series,
        }
      : undefined;
  const [, from = 'USD', to] = ticker.match(/^([A-Z]{3})?([A-Z]{3})=X$/) ?? [];
  if (to) {
    const { days, values } = world.macro(`${(from === 'USD' ? to : from).toLowerCase()}_per_usd`);
    const rates = Array.from(days, (day, i) => [day, from === 'USD' ? values[i] : 1 / values[i]]);
    return plain('rate', seriesOf(rates.length > 0 ? [...rates, [toDay(world.today), rates.at(-1)[1]]] : []), to);
  }
  return ticker in INDICES ? plain('index', world.macro(INDICES[ticker]), 'USD') : world.byTicker.get(ticker);
}

function quoteOf(world, listing) {
  const { days, values } = world.series(listing);
  const figures = world.figures(listing);
  const venue = venueOf(listing);
  const name = listing.type === 'crypto' ? `${listing.name} USD` : listing.name;
  const local = (usd) => (usd === undefined ? undefined : usd * (world.perUsd(listing.currency) ?? 1));
  const average = (length) => (values.length > 0 ? mean(values.subarray(-length)) : undefined);
  const yearAgo = days.length > 0 ? valueAt({ days, values }, shiftMonths(days.at(-1), -12)) : undefined;
  const year = values.subarray(indexAt({ days, values }, shiftMonths(days.at(-1) ?? 0, -12)) + 1);
  const reports = listing.nextEarnings && stamp(listing, toDay(listing.nextEarnings));
  const firstTrade = stamp(
    listing,
    listing.inception ? toDay(listing.inception) : listing.type === 'etf' ? undefined : days[0],
  );
  return {
    language: 'en-US',
    region: 'US',
    symbol: listing.ticker,
    quoteType: QUOTE_TYPES[listing.type],
    shortName: name.slice(0, 31),
    longName: name,
    currency: listing.currency,
    exchange: venue.exchange,
    fullExchangeName: venue.name,
    market: venue.market,
    marketState: world.marketState ?? 'CLOSED',
    exchangeDataDelayedBy: venue === VENUES.US || venue === VENUES.crypto ? 0 : 15,
    exchangeTimezoneName: venue.zone,
    gmtOffSetMilliseconds: venue.offset * 3_600_000,
    regularMarketPrice: values.at(-1),
    regularMarketPreviousClose: values.at(-2),
    regularMarketChangePercent: values.length > 1 ? percent(values.at(-1) / values.at(-2) - 1) : undefined,
    regularMarketDayHigh: values.at(-1),
    regularMarketDayLow: values.at(-1),
    fiftyTwoWeekHigh: year.length > 0 ? Math.max(...year) : undefined,
    fiftyTwoWeekLow: year.length > 0 ? Math.min(...year) : undefined,
    earningsTimestampStart: reports,
    earningsTimestampEnd: reports,
    isEarningsDateEstimate: reports && false,
    regularMarketTime: days.length > 0 ? stamp(listing, days.at(-1)) + 6.5 * 3600 : undefined,
    firstTradeDateMilliseconds: firstTrade && firstTrade * 1000,
    fiftyDayAverage: average(50),
    twoHundredDayAverage: average(200),
    fiftyTwoWeekChangePercent: yearAgo && percent(values.at(-1) / yearAgo - 1),
    marketCap: local(figures.market_cap),
    netAssets: local(figures.aum),
    netExpenseRatio: percent(figures.expense_ratio),
    trailingPE: figures.price_earnings,
    dividendYield: percent(figures.dividend_yield || undefined),
    trailingAnnualDividendYield: figures.dividend_yield,
  };
}

/** A made-up session, which goes in a straight line from the previous close to the last. */
function intraday(world, listing) {
  const quote = quoteOf(world, listing);
  const { regularMarketTime: end, regularMarketPrice: last, regularMarketPreviousClose: before = last } = quote;
  const steps = Array.from({ length: 79 }, (_, i) => i);
  const meta = {
    ...chart(world, listing, new URLSearchParams()).body.chart.result[0].meta,
    dataGranularity: '5m',
    chartPreviousClose: before,
    previousClose: before,
    currentTradingPeriod: { regular: { start: end - 78 * 300, end } },
  };
  const timestamp = steps.map((i) => end - (78 - i) * 300);
  const indicators = { quote: [{ close: steps.map((i) => before + ((last - before) * i) / 78) }] };
  return { body: { chart: { result: [{ meta, timestamp, indicators }], error: null } } };
}

function chart(world, listing, query) {
  if (query.get('interval') === '5m') return intraday(world, listing);
  const all = world.series(listing);
  const [, length = 1, unit = 'mo'] = query.get('range')?.match(/^(\d+)(d|mo|y)$/) ?? [];
  const from = Number(query.get('period1') ?? (toDay(world.today) - length * { d: 1, mo: 31, y: 366 }[unit]) * DAY);
  const to = Number(query.get('period2') ?? Number.POSITIVE_INFINITY) - stamp(listing, 0);
  const { days, values } = slice(all, indexAt(all, from / DAY - 1) + 1, indexAt(all, to / DAY) + 1);
  const traded = world.series(listing, 'tradedValues');
  // A coin's volume is in USD; any other is in shares.
  const volume = Array.from(days, (day, i) =>
    traded.days[indexAt(traded, day)] === day
      ? valueAt(traded, day) / (listing.type === 'crypto' ? 1 : values[i])
      : null,
  );
  const quote = quoteOf(world, listing);
  const close = [...values];
  const meta = {
    currency: quote.currency,
    symbol: quote.symbol,
    exchangeName: quote.exchange,
    fullExchangeName: quote.fullExchangeName,
    instrumentType: quote.quoteType,
    firstTradeDate: quote.firstTradeDateMilliseconds ? quote.firstTradeDateMilliseconds / 1000 : null,
    regularMarketTime: quote.regularMarketTime,
    regularMarketPrice: quote.regularMarketPrice,
    gmtoffset: quote.gmtOffSetMilliseconds / 1000,
    exchangeTimezoneName: quote.exchangeTimezoneName,
    longName: quote.longName,
    shortName: quote.shortName,
    dataGranularity: '1d',
  };
  const timestamp = days.length > 0 ? Array.from(days, (day) => stamp(listing, day)) : undefined;
  const indicators = {
    quote: [{ open: close, high: close, low: close, close, volume }],
    adjclose: [{ adjclose: close }],
  };
  return { body: { chart: { result: [{ meta, timestamp, indicators }], error: null } } };
}

/** `world.sparkCloses` may spoil the closes, as a vendor that leaves out dividends or misses a split does. */
function spark(world, query) {
  const tickers = query.get('symbols').split(',');
  if (tickers.length > 20)
    return refusal(400, 'spark', 'Bad Request', 'Number of symbols needs to be less than or equal to 20');
  const from = shiftMonths(toDay(world.today), -12 * Number.parseInt(query.get('range'), 10));
  const found = tickers.flatMap((symbol) => {
    const listing = find(world, symbol);
    const all = listing && (world.sparkCloses?.(listing) ?? world.series(listing));
    if (!all?.days.length) return [];
    const { days, values } = slice(all, indexAt(all, from - 1) + 1);
    const timestamp = Array.from(days, (day) => stamp(listing, day));
    return [
      [
        symbol,
        { symbol, timestamp, close: Array.from(values, (value) => Number(value.toPrecision(7))), dataGranularity: 300 },
      ],
    ];
  });
  return found.length > 0
    ? { body: Object.fromEntries(found) }
    : refusal(404, 'spark', 'Not Found', 'No data found for spark symbols');
}

/** A test gives a listing its `news`, in Yahoo's shape. */
function search(world, text, newsCount) {
  const news = (find(world, text)?.news ?? []).slice(0, newsCount);
  const quotes = [...world.byTicker.values()]
    .filter(
      ({ ticker, isin, name }) =>
        [ticker, isin].includes(text.toUpperCase()) || name.toLowerCase().includes(text.toLowerCase()),
    )
    .slice(0, 7)
    .map((listing) => quoteOf(world, listing))
    .map(({ symbol, exchange, quoteType, shortName, longName }) => ({
      symbol,
      exchange,
      quoteType,
      shortname: shortName,
      longname: longName,
      index: 'quotes',
      isYahooFinance: true,
    }));
  return { body: { explains: [], count: quotes.length, quotes, news, nav: [], lists: [] } };
}

function summary(world, listing, query) {
  const modules = listing ? modulesOf(world, listing, quoteOf(world, listing)) : {};
  if (listing?.type === 'stock') modules.calendarEvents = { earnings: { earningsDate: [] }, ...listing.calendar };
  const asked = (query.get('modules') ?? '').split(',').filter((name) => modules[name]);
  if (asked.length === 0) return refusal(404, 'quoteSummary', 'Not Found', 'Quote not found for symbol');
  const result = [Object.fromEntries(asked.map((name) => [name, { maxAge: 1, ...modules[name] }]))];
  return { body: { quoteSummary: { result, error: null } } };
}

export const yahoo =
  (world) =>
  ({ pathname, searchParams: query }, { headers }) => {
    const listing = find(world, decodeURIComponent(pathname.split('/').at(-1)));
    const hasCookie = headers.cookie?.includes(COOKIE);
    if (pathname === '/' || pathname.startsWith('/quote/')) {
      const cookie = `${COOKIE}; Max-Age=31557600; Domain=.yahoo.com; Path=/; Secure; HttpOnly`;
      return { status: pathname === '/' ? 404 : 200, headers: { 'set-cookie': cookie }, body: '<html></html>' };
    }
    if (pathname === '/v1/test/getcrumb')
      return hasCookie ? { body: CRUMB } : refusal(401, 'finance', 'Unauthorized', 'Invalid Cookie');
    if (pathname === '/v1/finance/search')
      return search(world, query.get('q') ?? '', Number(query.get('newsCount') ?? 8));
    if (pathname.includes('/finance/timeseries/')) return timeseries(world, listing, query);
    if (pathname === '/v8/finance/spark') return spark(world, query);
    if (pathname.startsWith('/v8/finance/chart/')) {
      return listing && world.series(listing).days.length > 0
        ? chart(world, listing, query)
        : refusal(404, 'chart', 'Not Found', 'No data found, symbol may be delisted');
    }
    if (!hasCookie || query.get('crumb') !== CRUMB) return refusal(401, 'finance', 'Unauthorized', 'Invalid Crumb');
    if (pathname.startsWith('/v10/finance/quoteSummary/')) return summary(world, listing, query);
    if (pathname !== '/v7/finance/quote') return undefined;
    const tickers = (query.get('symbols') ?? '').split(',');
    if (tickers.length > MOST_SYMBOLS) return refusal(400, 'finance', 'Bad Request', 'Too many symbols');
    const known = tickers.flatMap((ticker) => find(world, ticker) ?? []);
    return { body: { quoteResponse: { result: known.map((each) => quoteOf(world, each)), error: null } } };
  };
