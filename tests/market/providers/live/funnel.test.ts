import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { runBackground } from '../../../../src/jobs/background.ts';
import { readLists } from '../../../../src/market/providers/live/lists.ts';
import { ASSET_TYPES, typeNamed } from '../../../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../../../src/scoring/settings.ts';
import { prefilterOf } from '../../../../src/screening/prefilter.ts';
import { screen } from '../../../../src/screening/screen.ts';
import { fakeMarket, patientFetch } from '../../../fakes/market/market.ts';
import { testApp } from '../../../support/chat.ts';
import { scratchFolder } from '../../../support/context.ts';
import { syntheticMarket } from '../../../support/synthetic-market.ts';

describe('the prefilter', () => {
  const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((step) => low + ((high - low) * step) / 1000);
  const prices = {
    price_vs_200d: between(-0.2, 0.3),
    ma50_vs_200d: between(-0.1, 0.2),
    return_12m: between(-0.2, 0.6),
    rsi_14: between(15, 95),
    volatility: between(0.03, 0.8),
    max_drawdown: between(0, 0.6),
  };
  const listing = { ...prices, beta: between(0, 2.5), region: fc.constantFrom('US', 'EU') };
  const FIGURES = {
    stock: {
      ...listing,
      roe: between(-0.1, 0.5),
      lowest_roe: between(-0.1, 0.4),
      revenue_growth: between(-0.1, 0.4),
      debt_to_equity: between(0, 1),
      profit_margin: between(-0.1, 0.4),
      operating_margin: between(0, 0.4),
      fcf_positive: fc.boolean(),
      fcf_growth: between(-0.2, 0.3),
      net_loss: fc.boolean(),
      cash_conversion: between(0.3, 1.3),
      dilution: between(-0.02, 0.08),
      revenue: between(1e7, 5e9),
      market_cap: between(5e8, 2e10),
      price_earnings: between(5, 90),
      dividend_yield: between(0, 0.06),
    },
    etf: {
      ...listing,
      expense_ratio: between(0, 0.004),
      aum: between(5e8, 1e10),
      tracking_error: between(0, 0.003),
      history_years: between(1, 10),
      top10_weight: between(0.1, 1),
      traded_value: between(1e5, 1e7),
      structure: fc.constantFrom('plain', 'options', 'leveraged'),
      holds: fc.constantFrom('equity', 'bonds', 'commodities', 'real_estate', 'other'),
      focus: fc.constantFrom('broad', 'specialized'),
    },
    crypto: {
      ...prices,
      market_cap: between(5e9, 1e11),
      daily_volume: between(3e8, 5e9),
      age_months: between(12, 120),
      institutional_adoption: fc.boolean(),
      real_utility: fc.boolean(),
      commits_4w: between(1, 60),
      circulating_share: between(0.3, 1),
      turnover: between(0, 0.03),
    },
  };
  FIGURES.mutual_fund = FIGURES.etf;
  const business = fc.constantFrom(
    { sector: 'Technology', industry: 'Software' },
    { sector: 'Energy', industry: 'Oil & Gas' },
    { sector: 'Real Estate', industry: 'REIT' },
    { sector: 'Financial Services', industry: 'Banks' },
  );
  const indicators = fc.record({
    vix: between(10, 45),
    inflation: between(0, 0.09),
    policyRateChange: between(-0.02, 0.02),
    trend: between(-0.2, 0.2),
  });
  const criteria = fc.constantFrom({}, { stock_max_debt_to_equity: 0.8 }, { etf_max_expense_ratio: 0.003 });

  it.each(ASSET_TYPES)('never puts a ceiling under the real score of a $name, whatever is hidden', (type) => {
    const names = [...Object.keys(FIGURES[type.name]), 'sector', 'industry'];
    let graded = 0;
    const holds = (own, kind, indicators, criteria, hidden) => {
      const figures = { ...own, ...(type.name === 'stock' && kind) };
      const request = { settings, criteria };
      const snapshots = [{ asset: { id: 'synthetic' }, figures, doubts: [] }];
      const { aPlus, others } = screen(type, { origin: {}, snapshots, macro: { indicators } }, request);
      const shown = Object.fromEntries(Object.entries(figures).filter(([name]) => !hidden.includes(name)));
      for (const real of [...aPlus, ...others]) {
        graded++;
        expect(prefilterOf(type, request).ceiling(indicators)(shown)).toBeGreaterThanOrEqual(real.graded.score - 1e-9);
      }
    };
    const hidden = fc.oneof(fc.subarray(names), fc.subarray(names, { maxLength: 2 }));
    fc.assert(fc.property(fc.record(FIGURES[type.name]), business, indicators, criteria, hidden, holds), {
      seed: 5,
      numRuns: 3000,
    });
    expect(graded).toBeGreaterThan(1000);
  });
});

describe('live discovery', () => {
  const stock = typeNamed('stock');
  const GOOD = Array.from({ length: 14 }, (_, i) => `GOOD${String.fromCharCode(65 + i)}`);
  const slowYear = (year) => {
    const revenue = Math.round(1e10 * 1.02 ** (year - 2020));
    const share = (part) => revenue * part;
    return {
      revenue,
      equity: revenue,
      net_income: share(0.25),
      operating_income: share(0.3),
      operating_cash_flow: share(0.3) * 1.05 ** (year - 2020),
      capex: share(0.05),
    };
  };
  const symbols = (scored) => scored.map(({ snapshot }) => snapshot.asset.symbol).sort();
  const paths = (market, provider) => market.servers[provider].requests.map(({ url }) => url.pathname);

  async function open(env = {}, pace = 0.01) {
    const market = await fakeMarket(
      syntheticMarket({
        stocks: { ...Object.fromEntries(GOOD.map((symbol) => [symbol, {}])), SLOW: { statement: slowYear } },
        funds: { CHEAP: {}, DEAR: { expense_ratio_pct: 0.9 } },
        coins: { BTC: { name: 'Bitcoin' } },
      }),
    );
    onTestFinished(market.close);
    const app = await testApp(
      { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600', ...env },
      { now: market.now, fetch: patientFetch, pace },
    );
    const find = (options = {}, criteria = {}) => app.services.discovery.screen(stock, { settings, criteria }, options);
    return { ...app, market, find };
  }

  it('finds with looser criteria what the defaults rule out unread', async () => {
    const { market, find } = await open();
    const usual = await find();
    expect([symbols(usual.aPlus), usual.ruledOut]).toEqual([GOOD, usual.lookedAt - GOOD.length]);
    expect(paths(market, 'yahoo').join()).not.toContain('SLOW');
    expect(symbols((await find({}, { stock_min_revenue_growth: 0.01 })).aPlus)).toEqual([...GOOD, 'SLOW']);
  });

  it('searches the lists without the SEC, and skips and reports their dead symbols', async () => {
    const lists = scratchFolder();
    writeFileSync(join(lists, 'stocks.csv'), 'symbol,region\nGOODA,US\nSLOW,US\nGONE,US\n');
    const { market, find } = await open({ DISCOVERY_DATA_PROVIDERS: 'yahoo,fred', DISCOVERY_LISTS_DIR: lists });
    const { aPlus, others, origin } = await find();
    expect([symbols(aPlus), symbols(others), market.counts().sec]).toEqual([['GOODA'], ['SLOW'], 0]);
    // The synthetic market has none of the shipped symbols either.
    const dead = readLists().stocks.size + 1;
    expect(origin.warnings).toEqual([expect.stringMatching(`^Skipped ${dead} listed symbols? that no provider knows`)]);
    expect(origin.fallback).toBeUndefined();
  });

  it('shows progress, stops at the time-out with what it has, and goes on from there', async () => {
    const { market, find } = await open();
    let release: () => void;
    const held = new Promise((resolve) => {
      release = resolve;
    });
    // The test decides when time is up, so that a slow machine gives the same result.
    const timers = vi.spyOn(globalThis, 'setTimeout');
    onTestFinished(() => timers.mockRestore());
    market.spoil = (_, url) => (url.pathname.includes('chart/GOODN') ? held : undefined);
    const shown = [];
    const progress = (text) => {
      shown.push(text);
      if (text.startsWith('Read 13 ')) timers.mock.calls.find(([, ms]) => ms === 3600 * 1000 * 0.01)[0]();
    };
    const partial = await find({ progress });
    expect([shown[0], shown[1]]).toEqual(['Listing the stocks', 'Read 1 of 14 promising stocks']);
    expect(symbols(partial.aPlus)).toEqual(GOOD.slice(0, 13));
    expect(partial.origin.warnings[0]).toMatch(/^Time ran out\. This search read 13 of the 14 promising stocks\./);

    const before = { ...market.counts() };
    release();
    const whole = await find();
    expect([symbols(whole.aPlus), whole.origin.fallback]).toEqual([GOOD, undefined]);
    expect(market.counts().sec).toBe(before.sec);
    expect(
      paths(market, 'yahoo')
        .slice(before.yahoo)
        .filter((path) => !path.includes('GOODN')),
    ).toEqual([]);
  });

  it('lets two callers share a run, which goes on when the first gives up', async () => {
    const { find } = await open();
    const first = new AbortController();
    const heard = [];
    const leave = (text) => text.startsWith('Read') && first.abort();
    const [, second] = await Promise.all([
      find({ signal: first.signal, progress: leave }),
      find({ progress: (text) => heard.push(text) }),
    ]);
    expect(symbols(second.aPlus)).toEqual(GOOD);
    // A run of its own would have begun with the listing.
    expect(heard).toEqual(GOOD.map((_, i) => `Read ${i + 1} of 14 promising stocks`));
  });

  it('answers /discover with no request after the background refresh', async () => {
    const { market, services, say } = await open();
    const stop = new AbortController();
    const running = runBackground(services, {}, stop.signal);
    await vi.waitFor(async () => expect(await services.store.states.get('job:refresh')).toBeDefined(), 30_000);
    stop.abort();
    await running;
    const before = market.total();
    const { text } = await say('/discover');
    for (const symbol of ['GOODA', 'CHEAP', 'BTC']) expect(text).toContain(symbol);
    expect(market.total()).toBe(before);
  });

  it('serves the old result with its age in an outage, and a new one after it', async () => {
    const { market, find } = await open();
    await find();
    market.today = '2024-07-01';
    market.spoil = () => ({ status: 503, body: 'Unavailable' });
    const old = await find();
    expect([symbols(old.aPlus), old.origin.fallback]).toEqual([GOOD, true]);
    expect(old.origin.warnings.join(' ')).toMatch(/down.* 3 days old/);
    market.spoil = undefined;
    await vi.waitFor(async () => expect((await find()).origin.fallback).toBeUndefined(), 20_000);
  });
});
