import { describe, expect, it } from 'vitest';
import { marketOverview } from '../../../src/features/market/market.ts';
import { liveMarket } from '../../market/prices/live-market.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, syntheticMarket } from '../../support/synthetic-market.ts';

const lastDay = (before, last) => (date) => (date === END ? last : before);
const stock = (last, more = {}) => ({ price: lastDay(100, last), ...more });
const MARKET = {
  start: '2023-01-02',
  stocks: {
    // Energy was worth 100bn and 10bn, and gains 2bn and loses 1bn.
    BIG: stock(102, { sector: 'Energy', market_cap: 102e9, next_earnings_date: '2024-07-02' }),
    MID: stock(90, { sector: 'Energy', market_cap: 9e9, next_earnings_date: '2024-07-02' }),
    LEAP: stock(112, { next_earnings_date: '2024-08-01' }),
    TINY: stock(114, { market_cap: 5e8 }),
    HALF: stock(50),
  },
  coins: { BTC: { price: lastDay(60_000, 57_000) } },
  macro: { sp500: lastDay(5000, 5050), yield_10y: lastDay(4.2, 4.25), gold: 2300 },
};
const symbols = (rows) => rows.map(({ symbol }) => symbol);
const down = (name) => (vendor) => (vendor === name ? { status: 503, body: '' } : undefined);

describe.each([
  ['files', () => testApp(filesEnv(syntheticMarket(MARKET)))],
  ['live data', () => liveMarket(MARKET)],
])('/market on %s', (_name, open) => {
  it('shows the indicators, the sectors by size, the large movers without a split, and who reports', async () => {
    const { say, services } = await open();
    const { json, text, result } = await say('/market');
    expect(json.indicators).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ name: 'S&P 500', value: 5050, change: 0.01 }),
        expect.objectContaining({ name: 'Bitcoin', value: 57_000, change: -0.05 }),
      ]),
    );
    expect(json.sectors.find(({ name }) => name === 'Energy').change).toBeCloseTo(1 / 110, 4);
    expect([symbols(json.gainers), symbols(json.losers)]).toEqual([['LEAP', 'BIG'], ['MID']]);
    expect(json.earnings).toEqual([expect.objectContaining({ symbol: 'BIG', date: '2024-07-02' })]);
    expect(text).toMatch(/10-year yield +4.25% +\+0.05 pt/);
    expect(text).toContain('No current price: Nasdaq Composite, Dow Jones, Oil (WTI).');
    expect((await marketOverview.chart?.(result, services.market))?.alt).toContain('Energy +0.91%');
  });

  it.each(['', 'as_of=2024-03-28 details=true'])('keeps the fields of /regime with "%s"', async (options) => {
    const { say } = await open();
    const { indicators, sources, ...same } = (await say(`/regime ${options}`)).json;
    expect((await say(`/market ${options}`)).json).toMatchObject({
      ...same,
      regime_indicators: indicators,
      sources: expect.arrayContaining(sources),
    });
  });
});

it('says that the market is open, and how late the prices are', async () => {
  const delayed = (quote) =>
    Object.assign(quote, { marketState: 'REGULAR', exchangeDataDelayedBy: quote.symbol === 'GC=F' ? 10 : 0 });
  const { json, card } = await (await liveMarket(MARKET, { edits: { quote: delayed } })).say('/market');
  expect(json.market_state).toBe('open');
  expect(card.subtitle).toBe('The US market is open. Prices are up to 10 minutes late.');
});

it('drops a fall that the quote shows and the closes do not', async () => {
  const missed = { regularMarketPreviousClose: 140, regularMarketChangePercent: -20 };
  const edits = { quote: (quote) => quote.symbol === 'LEAP' && Object.assign(quote, missed) };
  const { json } = await (await liveMarket(MARKET, { edits })).say('/market');
  expect([symbols(json.gainers), symbols(json.losers)]).toEqual([['LEAP', 'BIG'], ['MID']]);
});

it('shows what the other sources have while Yahoo is down', async () => {
  const { say, market } = await liveMarket(MARKET);
  market.spoil = down('yahoo');
  const { json, text } = await say('/market');
  expect(json.indicators.map(({ name }) => name)).toEqual(['S&P 500', 'VIX', '10-year yield']);
  expect(symbols(json.losers)).toEqual(['MID']);
  expect(text).toContain('The source gives no earnings dates.');
  expect(text).toContain('not live');
});

it('shows the rest where a folder has no stocks', async () => {
  const { json } = await (await testApp(filesEnv(syntheticMarket({ ...MARKET, stocks: {} })))).say('/market');
  expect(json.notes.join()).toContain('No sectors, movers or earnings');
  expect(json.indicators.length).toBeGreaterThan(3);
});

it('marks built-in figures as such', async () => {
  const { card, json } = await (await testApp()).say('/market');
  expect([json.built_in, json.indicators]).toEqual([true, []]);
  expect(card.banner).toContain('not live');
});
