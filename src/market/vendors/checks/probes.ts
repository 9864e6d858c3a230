import { dateOf, fromDay } from '../../../lib/dates.ts';
import { lastDay, lastValue, type Series } from '../../../scoring/series.ts';
import { totalWeight } from '../../composition.ts';
import type { FetchPolicy } from '../../http/fetch-policy.ts';
import type { Coin, Profile, Quote, Vendor } from '../vendor.ts';
import { atLeast, between, type Expectation, equals, given, recent } from './expectations.ts';

export type Call = Exclude<keyof Vendor, 'name' | 'credit' | 'scarce'>;
type Method<Name extends Call> = NonNullable<Vendor[Name]>;

/** One call about a well-known asset. Every vendor that has the method is put to it. */
export interface Probe<Name extends Call = Call> {
  /** What is asked for, as it reads inside a sentence. */
  what: string;
  args(policy: FetchPolicy): Parameters<Method<Name>>;
  /** What the reply must hold, by name. It returns nothing if the reply lacks the asset. */
  expect(reply: NonNullable<Awaited<ReturnType<Method<Name>>>>): Record<string, Expectation> | undefined;
  /** For a call that no grade needs, what is lost while it is down. */
  without?: string;
  /** It takes one request, and so is tried even where the allowance is scarce. */
  cheap?: boolean;
  /** A vendor that takes this request, and is known to have no answer. */
  notFor?: string;
}

type Range = readonly [low: number, high: number];

const APPLE_PRICE: Range = [20, 1900];
const APPLE_SIZE: Range = [2e11, 5e13];
const APPLE_INCOME: Range = [2e9, 1e12];
/** Ocado is quoted in pence, and this is in pounds. */
const OCADO_PRICE: Range = [0.3, 29];
const BITCOIN_PRICE: Range = [2000, 5e6];
const FUND_FEE: Range = [0.0001, 0.005];
const FUND_SIZE: Range = [1e10, 2e13];
const YIELD_IN_PERCENT: Range = [0.2, 19];

const lastDate = (series: Series): string | undefined =>
  series.days.length > 0 ? fromDay(lastDay(series) as number) : undefined;

const closesOf = (closes: Series, range: Range): Record<string, Expectation> => ({
  'last close': between(lastValue(closes), ...range),
  date: recent(lastDate(closes)),
  'number of closes': atLeast(closes.days.length, 200),
});

const priceOf = (quote: Quote, range: Range, currency: string = 'USD'): Record<string, Expectation> => ({
  price: between(quote.price, ...range),
  currency: equals(quote.currency, currency),
  date: recent(quote.date),
});

const quote = (
  symbol: string,
  expect: (quote: Quote) => Record<string, Expectation>,
): Probe<'quotes' | 'currentQuotes'> => ({
  what: `the quote of ${symbol}`,
  args: (policy) => [[symbol], policy],
  expect: (quotes) => (quotes.has(symbol) ? expect(quotes.get(symbol) as Quote) : undefined),
});

const history = (symbol: string, range: Range, currency: string = 'USD'): Probe<'history'> => ({
  what: `the history of ${symbol}`,
  args: (policy) => [symbol, 'recent', policy],
  expect: (found) => ({
    ...closesOf(found.closes, range),
    currency: equals(found.currency, currency),
    // A vendor may fetch the splits apart, and do without them in an outage.
    ...(symbol === 'AAPL' && { 'list of splits': given(found.splits) }),
  }),
});

const feeOf = ({ figures }: Profile): Record<string, Expectation> => ({
  'fee as a fraction': between(figures.expense_ratio as number | undefined, ...FUND_FEE),
});

/** The highest value shows the unit, even while a rate is near zero. */
const series = (name: string, what: string, range: Range, mostDays: number = 14): Probe<'series'> => ({
  what,
  args: (policy) => [name, policy, 'recent'],
  expect: (found) => ({
    'highest value': between(Math.max(...found.values), ...range),
    date: recent(lastDate(found), mostDays),
  }),
});

const bitcoinIn = (coins: readonly Coin[]): Record<string, Expectation> => {
  const coin = coins.find(({ ref }) => ref === 'bitcoin');
  return {
    'price of Bitcoin': between(coin?.price, ...BITCOIN_PRICE),
    'market cap of Bitcoin': between(coin?.marketCap, 4e10, 1e14),
  };
};

const rowOf = <Row extends { symbol: string }>(rows: readonly Row[], symbol: string): Row | undefined =>
  rows.find((row) => row.symbol === symbol);

/** What `aplus doctor` asks of each method of `Vendor`. A method with no entry here does not compile. */
export const PROBES: { readonly [Name in Call]: readonly [Probe<Name>, ...Probe<Name>[]] } = {
  quotes: [
    quote('AAPL', (found) => ({
      ...priceOf(found, APPLE_PRICE),
      'market cap': between(found.size, ...APPLE_SIZE),
      'dividend yield as a fraction': between(found.dividendYield, 0.0005, 0.045),
      "day's change as a fraction": between(found.change, -0.3, 0.3),
    })),
    quote('QQQ', ({ fee, size }) => ({
      'fee as a fraction': between(fee, ...FUND_FEE),
      size: between(size, ...FUND_SIZE),
    })),
    quote('OCDO.L', (found) => priceOf(found, OCADO_PRICE, 'GBP')),
  ],
  currentQuotes: [quote('^TNX', ({ price }) => ({ 'yield in percent': between(price, ...YIELD_IN_PERCENT) }))],
  intraday: [
    {
      what: "the day's prices of AAPL",
      args: (policy) => ['AAPL', policy],
      // Before the opening there are no points yet.
      expect: ({ points, quote: found }) => ({
        ...priceOf(found, APPLE_PRICE),
        'last point': between(points.at(-1)?.price ?? found.price, ...APPLE_PRICE),
      }),
      without: '/price has no chart of the day',
    },
  ],
  lookUp: [
    {
      what: 'the listing of AAPL',
      args: (policy) => ['AAPL', policy],
      expect: ({ type, region }) => ({ type: equals(type, 'stock'), region: equals(region, 'US') }),
    },
  ],
  search: [
    {
      what: 'the search for AAPL',
      args: (policy) => ['AAPL', policy],
      expect: (matches) => ({ "match's type": equals(rowOf(matches, 'AAPL')?.type, 'stock') }),
    },
  ],
  history: [
    history('AAPL', APPLE_PRICE),
    history('OCDO.L', OCADO_PRICE, 'GBP'),
    history('BTC-USD', BITCOIN_PRICE),
    history('^SP500TR', [2000, 150_000]),
  ],
  statements: [
    {
      what: 'the statements of AAPL',
      args: (policy) => ['AAPL', policy],
      expect: ({ currency, years }) => {
        const year = years.at(-1);
        return {
          revenue: between(year?.revenue, 1e10, 5e12),
          currency: equals(currency, 'USD'),
          "year's end": recent(year?.periodEnd, 460),
          'net income': between(year?.netIncome, ...APPLE_INCOME),
          'operating cash flow': between(year?.operatingCashFlow, ...APPLE_INCOME),
          'capital spending': between(year?.capex, 2e8, 2e11),
          'number of shares': between(year?.dilutedShares, 5e8, 2e11),
        };
      },
    },
  ],
  profile: [
    {
      what: 'the profile of SPY',
      args: (policy) => ['SPY', 'etf', policy],
      expect: (found) => ({ ...feeOf(found), size: between(found.size?.amount, ...FUND_SIZE) }),
      cheap: true,
    },
    {
      what: 'the profile of the mutual fund VFINX',
      args: (policy) => ['VFINX', 'etf', policy],
      expect: feeOf,
      notFor: 'alpha_vantage',
    },
    {
      what: 'the profile of AAPL',
      args: (policy) => ['AAPL', 'stock', policy],
      expect: ({ figures, size }) => ({
        sector: equals(figures.sector as string | undefined, 'Information Technology'),
        'market cap': between(size?.amount, ...APPLE_SIZE),
        'dividend yield as a fraction': between(figures.dividend_yield as number | undefined, 0.0005, 0.045),
      }),
    },
  ],
  composition: [
    {
      what: 'the holdings of QQQ',
      args: (policy) => ['QQQ', policy],
      expect: ({ holdings, sectors }) => ({
        'largest weight as a fraction': between(holdings[0]?.weight, 0.01, 0.4),
        'total of the sectors': between(totalWeight(sectors), 0.8, 1.1),
      }),
      without: 'view=holdings is empty',
    },
  ],
  companyInfo: [
    {
      what: 'the calendar of AAPL',
      args: (policy) => ['AAPL', policy],
      expect: ({ dividend }) => ({ 'ex-dividend date': given(dividend?.exDate) }),
      without: 'view=events has no next dividend',
    },
  ],
  filings: [
    {
      what: 'the filings of AAPL',
      args: (policy) => ['AAPL', undefined, policy],
      expect: ([newest]) => ({ 'newest date': recent(newest?.date, 140) }),
      without: 'no filing is posted',
    },
  ],
  headlines: [
    {
      what: 'the headlines of AAPL',
      args: (policy) => ['AAPL', policy],
      expect: ([newest]) => newest && { 'newest date': recent(dateOf(newest.time)) },
      without: 'view=events has no headlines',
    },
  ],
  exchangeRate: [
    {
      // The yen is far from the dollar, so a rate that is upside down shows.
      what: 'the exchange rate of JPY',
      args: (policy) => ['JPY', policy],
      expect: (rate) => ({ 'price of a dollar': between(rate, 40, 600) }),
    },
  ],
  series: [
    series('yield_10y', 'the 10-year yield in percent', YIELD_IN_PERCENT),
    series('yield_2y', 'the 2-year yield in percent', YIELD_IN_PERCENT),
    series('policy_rate', 'the federal funds rate in percent', [0.07, 19], 45),
    series('cpi', 'the consumer price index', [100, 2000], 110),
    series('vix', 'the VIX', [8, 200]),
    series('sp500', 'the S&P 500', [1000, 70_000]),
    series('dollar_index', 'the dollar index', [50, 250]),
  ],
  company: [
    {
      what: 'the company behind AAPL',
      args: (policy) => ['AAPL', undefined, policy],
      expect: ({ symbol, cik }) => ({ symbol: equals(symbol, 'AAPL'), number: atLeast(cik, 1) }),
    },
  ],
  filers: [
    {
      what: 'a sample of the bulk figures',
      args: (policy) => [policy, 'sample'],
      expect: (filers) => ({
        'net income of AAPL': between(rowOf(filers, 'AAPL')?.statements?.years.at(-1)?.netIncome, ...APPLE_INCOME),
      }),
    },
  ],
  stocks: [
    {
      what: 'the list of stocks',
      args: (policy) => [policy],
      expect: ({ stocks }) => ({
        'price of AAPL': between(rowOf(stocks, 'AAPL')?.price, ...APPLE_PRICE),
        'market cap of AAPL': between(rowOf(stocks, 'AAPL')?.marketCap, ...APPLE_SIZE),
        "day's change of AAPL as a fraction": between(rowOf(stocks, 'AAPL')?.change, -0.3, 0.3),
      }),
    },
  ],
  companies: [
    {
      what: 'the list of companies',
      args: (policy) => [policy],
      expect: (companies) => ({ 'name of AAPL': given(rowOf(companies, 'AAPL')?.name) }),
    },
  ],
  closes: [
    {
      what: 'the closes in bulk',
      args: (policy) => [['AAPL'], policy],
      expect: (found) => (found.has('AAPL') ? closesOf(found.get('AAPL') as Series, APPLE_PRICE) : undefined),
      without: 'a search by return covers only the largest assets',
    },
  ],
  funds: [
    {
      what: 'the list of ETFs',
      args: (policy) => [policy],
      expect: (funds) => ({ 'name of SPY': given(rowOf(funds, 'SPY')?.name) }),
    },
  ],
  coins: [{ what: 'the list of coins', args: (policy) => [policy], expect: bitcoinIn }],
  searchCoins: [{ what: 'the search for Bitcoin', args: (policy) => ['bitcoin', policy], expect: bitcoinIn }],
  coin: [
    {
      what: 'the details of Bitcoin',
      args: (policy) => ['bitcoin', policy],
      expect: (coin) => ({
        ...bitcoinIn([coin]),
        kind: equals(coin.kind, 'coin'),
        'share in circulation': between(coin.circulatingShare, 0.8, 1),
      }),
    },
  ],
  coinHistory: [
    {
      what: 'the history of Bitcoin',
      args: (policy) => ['bitcoin', policy],
      expect: ({ closes, tradedValues }) => ({
        ...closesOf(closes, BITCOIN_PRICE),
        'value traded': between(tradedValues && lastValue(tradedValues), 5e8, 5e12),
      }),
    },
  ],
};
