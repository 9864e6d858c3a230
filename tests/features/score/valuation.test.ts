import { expect, it } from 'vitest';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { chartOf } from '../../../src/surfaces/chat/pictures.ts';
import { liveMarket } from '../../market/prices/live-market.ts';
import { plainText, testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, steady, syntheticMarket } from '../../support/synthetic-market.ts';
import { AFTER, BEFORE, member, watching } from '../alerts/watching.ts';

const LAST = steady(0)(END);
/** A billion shares at about $100, and the same profit each year. So its past P/E is about 20. */
const company = (price_earnings, more = {}, statement = {}) => ({
  price: steady(0),
  as_of: END,
  market_cap: LAST * 1e9,
  price_earnings,
  dividend_yield_pct: 0,
  statement: { net_income: 5e9, revenue: 2e10 + price_earnings, equity: 5e10, ...statement },
  ...more,
});
const peers = Object.fromEntries(['PA', 'PB', 'PC', 'PD', 'PE'].map((symbol, i) => [symbol, company(10 + i)]));
const fees = Object.fromEntries([1, 2, 3, 4, 5].map((each) => [`F${each}`, { expense_ratio_pct: each / 10 }]));

const open = () =>
  testApp(
    filesEnv(
      syntheticMarket({
        stocks: {
          OWN: company(24),
          BANK: company(21, { sector: 'Financials', industry: 'Banks' }),
          LOSS: company(-5, { industry: 'Chips' }, { net_income: -1e9 }),
          ...peers,
        },
        funds: { DEAR: { expense_ratio_pct: 1 }, ...fees },
        coins: { BTC: {} },
      }),
    ),
  );

it('puts the multiple that has a meaning on the card, against its past and its peers', async () => {
  const { say } = await open();
  expect((await say('/score OWN')).text).toContain("P/E 24, above its three-year median of 20 and its industry's 12.");
  expect((await say('/score BANK')).text).toMatch(/Price to book [\d.]+, near its three-year median of 2\./);
  expect((await say('/score LOSS')).text).toMatch(
    /Price to sales [\d.]+, near its three-year median of 5 and its sector's 5/,
  );
});

it('charts the multiple with its usual range, and sets it against the industry', async () => {
  const { say, services } = await open();
  const { json, text, answers } = await say('/score OWN view=valuation');
  expect(json.valuation).toMatchObject({
    multiple: 'price_earnings',
    percentile: 100,
    usual_range: { position: 'above' },
    group: { name: 'Software', count: 5 },
    figures: { price_earnings: { value: 24, peer_median: 12 } },
  });
  expect(text).toContain('above its usual range of 20 to 20');
  expect((await chartOf(answers.at(-1), services)).alt).toContain('OWN P/E 24, against');
});

it("gives a fund's fee against like funds, and in money", async () => {
  const { text, json } = await (await open()).say('/score DEAR view=valuation');
  expect(text).toContain('Its fee is 1% a year, above the median of 0.3% for 5 other large');
  expect(json.valuation.fee).toMatchObject({ cost_10y: 956.18, peer_median: 0.3 });
});

it('has the multiples as fields: now, for a year, on a past date and in a search', async () => {
  const { say } = await open();
  const { values } = (await say('/score OWN fields=ps,pb,pe[2022],pe_percentile')).json;
  expect(values.price_sales).toBeCloseTo(LAST / 20, 3);
  expect(values.price_book).toBeCloseTo(LAST / 50, 3);
  expect(values['pe[2022]']).toBeCloseTo(steady(0)('2022-12-30') / 5, 3);
  expect(values.pe_percentile).toBe(100);
  const past = (await say('/score OWN as_of=2023-02-01 fields=pe,pe[2022]')).json;
  expect(past.values).toEqual({ price_earnings: expect.closeTo(steady(0)('2023-02-01') / 5, 3), 'pe[2022]': null });
  expect((await say('/discover stock pe_percentile<25')).card.title).toBe('5 stocks match');
  expect((await say('/discover stock')).card.table.columns.map(({ title }) => title)).toContain('P/E');
});

it('values a company on live data, and asks nothing about its peers for the default card', async () => {
  const { say, market } = await liveMarket({ stocks: { OWN: company(24), ...peers } });
  expect((await say('/score OWN')).text).toMatch(/P\/E 24, above its three-year median of 20\./);
  expect(market.servers.yahoo.requests.map(({ url }) => url).join()).not.toMatch(/\bPB\b/);
  expect((await say('/score OWN view=valuation')).json.valuation.figures.price_earnings.peer_median).toBe(12);
  expect((await say('/score OWN')).text).toMatch(/and its (industry|sector)'s 12/);
  expect((await say('/discover stock pe[2022]<25 pe<11')).card.title).toBe('1 stock matches');
});

it('gives one verdict for one figure, and no winner across checklists', async () => {
  const { say } = await testApp(
    filesEnv(syntheticMarket({ stocks: { OWN: { statement: { debt: 4e9 } } }, coins: { BTC: {} } })),
  );
  for (const view of ['summary', 'why', 'checklist'])
    expect((await say(`/score OWN view=${view}`)).text).toMatch(/✓ Debt to equity\D+0.23/);
  expect((await say('/compare BTC OWN')).card.title).toBe('No winner across different checklists');
});

it('gives the P/E with the news of an A+', async () => {
  const RISE = {
    as_of: END,
    market_cap: '',
    statement: (year) => (year < 2023 ? { debt: 9e10 } : { filed: '2024-03-15' }),
  };
  const { say, check, notices } = await watching({ stocks: { RISE } });
  const [taker, watcher] = ['1', '2'].map((channel) => member({ channel, manager: true }));
  await say('/alerts set discoveries=true', taker);
  await say('/watch add RISE', watcher);
  for (const date of [BEFORE, AFTER]) await check(date);
  for (const scope of [taker, watcher]) expect(plainText(noticeCard((await notices(scope))[0]))).toMatch(/ · P\/E 3\d/);
});

it('reports what the cheaper and the dearer half of A grades went on to do', async () => {
  const stock = (shares, yearly) => ({ price: steady(yearly), market_cap: '', statement: { diluted_shares: shares } });
  const stocks = { CHEAP: stock(1e8, 0.15), DEAR: stock(1e9, 0.35) };
  const { json, text } = await (await testApp(filesEnv(syntheticMarket({ stocks })))).say('/backtest');
  const [cheap, dear] = json.a_by_price.map(({ forward_12m }) => forward_12m.mean_return);
  expect([cheap, dear]).toEqual([expect.closeTo(0.15, 1), expect.closeTo(0.35, 1)]);
  expect(text).toMatch(/A grades by P\/E, points against all: cheap -\d.*, dear \+\d/);
});
