import { describe, expect, it } from 'vitest';
import { price } from '../../../src/features/price/price.ts';
import { indicatorNamed } from '../../../src/market/indicators.ts';
import { parseInvocation } from '../../../src/surfaces/chat/invocation.ts';
import { liveMarket } from '../../market/prices/live-market.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, syntheticMarket } from '../../support/synthetic-market.ts';

const lastDay = (before, last) => (date) => (date === END ? last : before);
const MARKET = {
  start: '2023-01-02',
  stocks: { NVDA: { price: lastDay(100, 104) }, GOLD: {}, DOW: {} },
  macro: { vix: lastDay(20, 25), sp500: lastDay(5000, 5050), yield_10y: lastDay(4.2, 4.25), gold: 2300, dow: 39_000 },
};
const onFiles = () => testApp(filesEnv(syntheticMarket(MARKET)));

it.each([
  ['S&P 500', '^GSPC'],
  ['the dollar', 'DX-Y.NYB'],
  ['DXY', 'DX-Y.NYB'],
  ['10 year yield', '^TNX'],
  ['US 10-year Treasury', '^TNX'],
  ['crude oil', 'CL=F'],
  ['eur/usd', 'EURUSD=X'],
  ['JPY=X', 'USDJPY=X'],
  ['^HSI', '^HSI'],
  ['BTCUSD', undefined],
  ['BTC-USD', undefined],
  ['Dollar General', undefined],
  ['gold etf', undefined],
])('reads "%s" as the indicator %s', (text, symbol) => {
  expect(indicatorNamed(text)?.symbol).toBe(symbol);
});

it.each([
  ['/chart NVDA 1d', 'NVDA', '1d'],
  ['/chart bank of america year', 'bank of america', '1y'],
  ['/chart 3m', '3m', undefined],
  ['/price 10 year', '10 year', undefined],
  ['/chart NVDA period=5y', 'NVDA', '5y'],
])('finds the asset and the period in %s', (text, symbol, period) => {
  const { args } = parseInvocation(text);
  expect([args.text('symbol'), args.text('period')]).toEqual([symbol, period]);
});

it('names the periods where there is no such one', () => {
  expect(() => parseInvocation('/chart NVDA 7y')).toThrow(/1d.*5y/);
});

describe('on files', () => {
  it('answers /score of an indicator with its price, and no grade', async () => {
    const { say } = await onFiles();
    const titles = [];
    for (const name of ['vix', 'sp500', '10 year yield', 'gold', 'EURUSD']) {
      const { card, json } = await say(`/score ${name}`);
      expect(json.grade).toBeUndefined();
      titles.push(card.title);
    }
    expect(titles).toEqual([
      'VIX: 25.00 · +25.00% on the day',
      'S&P 500: 5,050 · +1.00% on the day',
      '10-year yield: 4.25% · +0.05 pt on the day',
      'Gold: $2,300.00 · 0.00% on the day',
      'EUR/USD: 1.2500',
    ]);
    expect((await say('/score oil')).error).toContain('macro series oil');
  });

  it('keeps the meaning of a ticker, and says how to reach its namesake', async () => {
    const { say } = await onFiles();
    for (const ticker of ['GOLD', '$gold', 'DOW']) {
      const { operation, text, json } = await say(`/score ${ticker}`);
      expect(operation).toBe('score');
      expect(text).toContain(`/price ${json.symbol.toLowerCase()}`);
    }
    expect((await say('/score dow')).json.name).toBe('Dow Jones');
  });

  it.each(['', 'period=3m', 'view=financials', 'details=true', 'as_of=2024-03-28', 'type=stock'])(
    'gives every field of /score from /price and /chart with "%s"',
    async (options) => {
      const { say } = await onFiles();
      const { json } = await say(`/score NVDA ${options}`);
      expect((await say(`/price NVDA ${options}`)).json).toMatchObject(json);
      expect((await say(`/chart NVDA ${options}`)).json).toMatchObject(json);
    },
  );

  it('draws a month for 1d, and says why', async () => {
    const { json, text } = await (await onFiles()).say('/chart NVDA 1d');
    expect(json.chart.period).toBe('1m');
    expect(text).toContain('NVDA: $104.00 · +4.00% on the day');
    expect(text).toContain('daily closes only');
  });
});

describe('on live data', () => {
  it('draws the session for 1d, and says that the market is open and how late the price is', async () => {
    const edits = { quote: (quote) => Object.assign(quote, { marketState: 'REGULAR', exchangeDataDelayedBy: 15 }) };
    const { say, services } = await liveMarket(MARKET, { edits });
    const { json, text, result } = await say('/chart NVDA 1d');
    expect(json.chart).toMatchObject({ period: '1d', points: expect.objectContaining({ length: 79 }) });
    expect(text).toMatch(/The market is open\. .* New York time, 15 minutes late\./);
    expect((await price.chart?.(result, services.market))?.alt).toContain('between $100.00 and $104.00');
    expect((await say('/chart vix 1m')).text).toContain('1 month: +25.00%');
  });

  it('does not show a split that the quote has missed as the change of the day', async () => {
    const missed = { regularMarketPreviousClose: 200, regularMarketChangePercent: -48 };
    const { say } = await liveMarket(MARKET, { edits: { quote: (quote) => Object.assign(quote, missed) } });
    expect((await say('/price NVDA')).json.quote).toMatchObject({ value: 104, change: expect.closeTo(0.04) });
  });
});
