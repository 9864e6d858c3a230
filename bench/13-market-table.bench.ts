import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { it, onTestFinished } from 'vitest';
import { fakeMarket } from '../tests/fakes/market/market.ts';
import { benchEnv, MARKET } from './support/app.ts';
import { median, p95, report, shown, spread } from './support/measure.ts';

const STOCKS = 7000;
const LATENCY_MS = 150;
/** `N` is a floor in billions that changes each time, so that no search is the same as an earlier one. */
const WARM = [
  'stock size>Nbn sort=change',
  'stock size>Nbn sort=return_1w order=asc',
  'stock size>Nbn pe<20 sort=yield',
  'stock size>Nbn price<10 sort=size',
  'stock size>Nbn sector=energy sort=return_1y',
  'stock size>Nbn roe>20% sort=growth',
  'stock size>Nbn pe<12 yield>3%',
  'etf size>Nbn fee<0.1 sort=size',
  'etf size>Nbn sort=return_3m',
].map((text) => `/discover ${text} region=US`);

async function openMarket() {
  const market = await fakeMarket(MARKET, { today: '2026-08-21', pad: STOCKS - 503 });
  onTestFinished(market.close);
  // Few of the funds have prices, so each of the others takes those of one that has, with a drift of its own.
  const priced = market.world.funds.filter((fund) => fund.series('closes'));
  market.world.funds.forEach((fund, i) => {
    if (fund.series('closes')) return;
    const { days, values } = priced[i % priced.length].series('closes');
    const drift = 1 + (((i * 37) % 201) - 100) / 1e5;
    fund.series = (name) =>
      name === 'closes' ? { days, values: values.map((value, at) => value * drift ** at) } : undefined;
  });
  async function bot(task) {
    const env = { ...benchEnv(), ...market.env, DISCOVERY_DATA_DIR: '', DISCOVERY_TIMEOUT_SECONDS: '3600' };
    const script = join(import.meta.dirname, 'support/table-bot.js');
    const { stdout } = await promisify(execFile)(process.execPath, [
      script,
      JSON.stringify({ env, start: market.now(), ...task }),
    ]);
    return JSON.parse(stdout.trim().split('\n').at(-1));
  }
  return { market, bot };
}

it("searches a quote's fields from an empty cache", async () => {
  const { market, bot } = await openMarket();
  market.spoil = () => sleep(LATENCY_MS);
  for (const text of ['stock sort=change', 'stock pe<20 sort=yield', 'etf fee<0.1 sort=size']) {
    const { cold, requests } = await bot({ pace: 1, cold: `/discover ${text}` });
    report(
      `Cold \`/discover ${text}\``,
      `${shown(cold / 1000)} s, with ${requests} requests to Yahoo`,
      '20 s',
      cold <= 20_000,
    );
  }
});

it('refreshes the table for a week, and then searches it', async () => {
  const { market, bot } = await openMarket();
  const found = await bot({ pace: 0.002, start: market.now() - 7 * 86_400_000, days: 8, warm: WARM });
  const [first, ...later] = found.perDay;
  report(
    "A day's refresh of the table",
    `${later.join(', ')} requests to Yahoo; ${first} to fill it`,
    '250',
    Math.max(...later) <= 250,
  );
  const times = Object.values(found.warm).flat() as number[];
  const ratio = shown(median(times) / median(found.bare));
  report(
    'Warm search of the table',
    `${spread(times, 'ms')}; ${ratio} times SQLite's ${shown(median(found.bare))} ms`,
    'p95 50 ms',
    p95(times) <= 50,
  );
  if (process.env.BENCH_VERBOSE) console.log(found.warm);
  report('Memory with the table', `${shown(found.megabytes)} MB at most`, '300 MB', found.megabytes <= 300);
  report('The longest hold meanwhile, in processor time', `${shown(found.stall)} ms`, '100 ms', found.stall <= 100);
});
