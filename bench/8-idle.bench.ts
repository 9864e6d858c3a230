import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { ASSET_TYPES } from '../dist/src/scoring/registry.js';
import { fakeMarket, patientFetch } from '../tests/fakes/market/market.ts';
import { builtApp, MARKET } from './support/app.ts';
import { report } from './support/measure.ts';

const [MINUTE, DAY] = [60_000, 86_400_000];
/** Noon UTC on a Monday, so that each of the five days holds one close. */
const START = Date.parse('2026-08-17T12:00:00Z');
const DAYS = 5;

const mostWithin = (times, period) =>
  Math.max(0, ...times.map((start) => times.filter((time) => time >= start && time < start + period).length));
const aPlusOf = ({ screens }) => screens.flatMap(({ aPlus }) => aPlus.map(({ snapshot }) => snapshot.asset.id)).sort();

it.each([
  ['with the SEC', {}],
  ['without the SEC', { DISCOVERY_CONTACT_EMAIL: '' }],
])('counts what an idle bot sends Yahoo, %s', async (name, settings) => {
  const market = await fakeMarket(MARKET, {
    today: '2026-08-21',
    pad: name === 'with the SEC' ? 5497 : 0,
    vendors: 'all',
  });
  onTestFinished(market.close);
  const vendors = Object.entries(market.env).filter(([key]) => key.endsWith('_URL') || key.endsWith('_EMAIL'));
  const env = {
    ...Object.fromEntries(vendors),
    DISCOVERY_DATA_PROVIDERS: '',
    DISCOVERY_DATA_DIR: '',
    DISCOVERY_TIMEOUT_SECONDS: '3600',
    ...settings,
  };
  let time = START;
  const sent = [];
  market.spoil = (vendor) => void (vendor === 'yahoo' && sent.push(time));
  // The facts that are dated after the first day would otherwise be hidden, and most funds with them.
  market.world.figures = (listing) => listing.figures;
  const open = async (pace) => (await builtApp(env, { now: () => time, fetch: patientFetch, pace })).services;
  const discover = ({ discovery, config }, options) =>
    discovery.discover(ASSET_TYPES, { settings: config.settings }, options);
  const bot = await open(0.02);
  const spent = (period) => bot.store.counters.total(`budget:yahoo:${period}:`);
  const isOutOfBudget = async () => (await spent(10 * MINUTE)) >= 250 || (await spent(DAY)) >= 475;

  /** The clock stands still while requests flow, and moves on when the refresh waits for its budget. */
  async function refresh() {
    const stop = new AbortController();
    const deadline = time + 10 * MINUTE;
    let found: unknown;
    const options = { background: true, idle: true, signal: stop.signal };
    const running = discover(bot, options).then(
      (result) => (found = result),
      () => (found = { screens: [] }),
    );
    while (!found) {
      const before = sent.length;
      await Promise.race([running, sleep(300)]);
      if (found || sent.length > before || !(await isOutOfBudget())) continue;
      time = deadline;
      stop.abort();
    }
    return found;
  }

  let [last, warmAfter] = [undefined, undefined];
  while (time < START + DAYS * DAY) {
    market.today = new Date(time - 22 * 60 * MINUTE).toISOString().slice(0, 10);
    last = await refresh();
    const isWhole = last.screens.length === ASSET_TYPES.length && last.screens.every(({ origin }) => !origin.fallback);
    if (isWhole) warmAfter ??= (time - START) / (60 * MINUTE);
    // With the day's budget spent, a refresh can send nothing, so those are not run.
    do {
      time += 30 * MINUTE - (time % (30 * MINUTE));
    } while (time < START + DAYS * DAY && (await spent(DAY)) >= 475);
  }
  const idle = [...sent];
  const perDay = Array.from(
    { length: DAYS },
    (_, day) => idle.filter((at) => Math.floor((at - START) / DAY) === day).length,
  );
  const [day, burst] = [mostWithin(idle, DAY), mostWithin(idle, 10 * MINUTE)];
  report(
    `Requests to Yahoo from an idle bot, ${name}`,
    `by day ${perDay.join(', ')}; at most ${day} in 24 hours and ${burst} in 10 minutes; warm after ${Math.round(warmAfter)} hours`,
    '500; 300',
    day <= 500 && burst <= 300,
  );
  expect(last.screens.map(({ origin }) => origin.provider)).toEqual(['live', 'live', 'live']);
  expect(aPlusOf(last)).toEqual(aPlusOf(await discover(await open(0.02), {})));
});
