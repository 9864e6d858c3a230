// Watches a synthetic market for eight weeks while one vendor, or one endpoint, fails alone.
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { checkWatches } from '../../src/features/alerts/monitor.ts';
import { prune } from '../../src/store/prune.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { steady, syntheticMarket } from '../support/synthetic-market.ts';
import { chance, DAY_MS, dateOf } from './story.ts';
import { GARBAGE } from './weather.ts';

const HOUR_MS = 3_600_000;
const PACE = 0.001;

/** `prices` lists the asset types that an endpoint has prices for. */
export const ENDPOINTS = [
  { vendor: 'yahoo', path: '/v8/finance/chart/', prices: ['stock', 'etf', 'crypto'] },
  { vendor: 'yahoo', path: '/v7/finance/quote' },
  { vendor: 'yahoo', path: '/v10/finance/quoteSummary/' },
  { vendor: 'yahoo', path: '/timeseries/' },
  { vendor: 'yahoo', path: '/getcrumb' },
  { vendor: 'sec', path: '/company_tickers' },
  { vendor: 'sec', path: '/companyfacts/' },
  { vendor: 'coingecko', path: '/coins/markets' },
];
export const VENDORS = ['yahoo', 'sec', 'coingecko', 'treasury', 'nyfed', 'bls'];

/** Each asset that crashes, with its type and the day. The late ones fall after every cached copy has expired. */
export const CRASHES = [
  { symbol: 'SINK', type: 'stock', day: 3 },
  { symbol: 'FALL', type: 'etf', day: 9 },
  { symbol: 'ETH', type: 'crypto', day: 9 },
  { symbol: 'DROP', type: 'stock', day: 44 },
  { symbol: 'SLIP', type: 'etf', day: 44 },
  { symbol: 'BTC', type: 'crypto', day: 44 },
];
const DAYS = [1, 3, 9, 22, 36, 44, 45, 51, 52];
const LAST_DAY_DOWN = 45;

function marketOf() {
  const crash = (symbol) => {
    const { day } = CRASHES.find((each) => each.symbol === symbol);
    return { price: (date) => steady(0.15, symbol)(date) * (date < dateOf(day) ? 1 : 0.55) };
  };
  // It grew 15% a year over five years, but 2% over the three that Yahoo has. So it is A+ on the SEC's figures alone.
  const revenueOf = (year) => 1e10 * 1.38 ** Math.min(0, year - 2020) * 1.02 ** Math.max(0, year - 2020);
  return {
    stocks: {
      GOOD: {},
      DEBT: { statement: { debt: 9e10 } },
      SPAN: { statement: (year) => ({ revenue: 2 * revenueOf(year), filed: `${year + 1}-01-20` }) },
      SINK: crash('SINK'),
      DROP: crash('DROP'),
    },
    funds: { FUND: {}, FALL: crash('FALL'), SLIP: crash('SLIP') },
    coins: { BTC: { name: 'Bitcoin', ...crash('BTC') }, ETH: { name: 'Ethereum', ...crash('ETH') } },
  };
}

const FAILURES = [
  { status: 403, body: 'Forbidden' },
  { status: 429, body: 'Too Many Requests' },
  { status: 503, body: 'Down' },
  { body: GARBAGE[0] },
];

/**
 * `span` is `weeks`, for an outage of 45 days, or `hours`, for one that lasts the first two of each day's three checks.
 * It returns every check, with whether the outage was on and the alerts that were queued, and how many requests failed.
 */
export async function runVendorTrial({ vendor, path = '' }, { span, seed, vendors }) {
  const market = await fakeMarket(syntheticMarket(marketOf()), { today: dateOf(0), vendors });
  onTestFinished(() => market.close());
  const dawnOf = (day) => Date.parse(dateOf(day)) + DAY_MS + HOUR_MS / 6;
  let [time, down, refused] = [dawnOf(0), false, 0];
  market.spoil = (name, { pathname, searchParams }) => {
    if (!down || name !== vendor) return undefined;
    // A new crumb is fetched only once Yahoo has refused the old one.
    if (path === '/getcrumb' && searchParams.has('crumb')) return { status: 401, body: 'Invalid Crumb' };
    if (!pathname.includes(path)) return undefined;
    refused++;
    return FAILURES[Math.floor(chance(seed, vendor, path, market.today) * FAILURES.length)];
  };
  const { say, services } = await testApp(market.env, { now: () => time, pace: PACE, fetch: patientFetch });
  const { db, outbox } = services.store;

  await say('/watch add GOOD DEBT SPAN FUND SINK DROP FALL SLIP BTC ETH');
  const baseline = (await say('/watch list')).result.entries.map(({ asset, state }) => [
    asset.symbol,
    state.status?.held.grade === 'A+',
  ]);

  const checks = [];
  for (const day of DAYS) {
    market.today = dateOf(day);
    for (const hour of span === 'hours' ? [0, 2, 4] : [0]) {
      time = dawnOf(day) + hour * HOUR_MS;
      down = day <= LAST_DAY_DOWN && hour < 4;
      // An open circuit breaker waits on the real clock.
      await sleep(40_000 * PACE);
      await prune(db, time);
      await checkWatches(services);
      const rows = await outbox.all('terminal');
      for (const { id } of rows) await outbox.remove(id);
      checks.push({ day, hour, down, alerts: rows.flatMap(({ notice }) => JSON.parse(notice).alerts) });
    }
  }
  return { baseline: Object.fromEntries(baseline), checks, refused };
}
