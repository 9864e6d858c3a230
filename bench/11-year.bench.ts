import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { sql } from 'kysely';
import { expect, it, onTestFinished } from 'vitest';
import { OutboxSender } from '../dist/src/features/alerts/outbox-sender.js';
import { jobsOf } from '../dist/src/jobs/background.js';
import { runIfDue } from '../dist/src/jobs/schedule.js';
import { fakeMarket, patientFetch } from '../tests/fakes/market/market.ts';
import { steady, syntheticMarket } from '../tests/support/synthetic-market.ts';
import { builtApp } from './support/app.ts';
import { report, shown } from './support/measure.ts';

const [DAY, MIB] = [86_400_000, 2 ** 20];
/** A Monday. The year that follows has a New Year, a leap day, both clock changes and a round of annual reports. */
const START = Date.parse('2023-06-19');
const WEEKS = 52;
const dateOf = (day) => new Date(START + day * DAY).toISOString().slice(0, 10);

/** Stock number `i` falls by 35% on the Wednesday of week 4i + 2, and stays down. */
const FALLS = Array.from({ length: 12 }, (_, i) => ({ symbol: `FALL${'ABCDEFGHIJKL'[i]}`, date: dateOf(28 * i + 16) }));

function marketOf() {
  const falling = FALLS.map(({ symbol, date }) => [
    symbol,
    { price: (day) => steady(0.05, symbol)(day) * (day < date ? 1 : 0.65) },
  ]);
  return syntheticMarket({
    stocks: { GOOD: {}, ...Object.fromEntries(falling) },
    funds: { FUND: {} },
    coins: { BTC: { name: 'Bitcoin' } },
  });
}

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

it('runs every job daily for a year', async () => {
  const market = await fakeMarket(marketOf(), { today: dateOf(0), vendors: 'all' });
  onTestFinished(market.close);
  let time = START + DAY + DAY / 24;
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' };
  const { services, say } = await builtApp(env, { now: () => time, fetch: patientFetch, pace: 0.001 });
  const notices = [];
  const sender = new OutboxSender(services, {
    async terminal({ notice }) {
      notices.push(notice);
      return { kind: 'sent' };
    },
  });
  await say(`/watch add GOOD FUND BTC ${FALLS.map(({ symbol }) => symbol).join(' ')}`);
  await say('/alerts set digest=daily time=00:30 timezone=UTC discoveries=true regimes=true');

  const sizes = [];
  for (let day = 1; day <= 7 * WEEKS; day++) {
    market.today = dateOf(day);
    time += DAY;
    for (const job of jobsOf(services)) await runIfDue(services, job, new AbortController().signal);
    await sender.flush();
    // The fakes share this process, and what they record is not the bot's memory.
    for (const { requests } of Object.values(market.servers)) requests.length = 0;
    if (day % ((7 * WEEKS) / 4) !== 0) continue;
    const { rows } = await sql`select page_count * page_size as bytes from pragma_page_count, pragma_page_size`.execute(
      services.store.db,
    );
    collectGarbage();
    sizes.push({ database: rows[0].bytes / MIB, heap: process.memoryUsage().heapUsed / MIB });
  }

  const alerts = notices.filter(({ kind }) => kind === 'alerts').flatMap((notice) => notice.alerts);
  expect(alerts.map(({ kind, asset, date }) => [kind, asset?.symbol, date])).toEqual(
    FALLS.map(({ symbol, date }) => ['a_plus_lost', symbol, date]),
  );
  expect(notices.filter(({ kind }) => kind === 'digest')).toHaveLength(7 * WEEKS);
  const series = (name) => sizes.map((size) => shown(size[name])).join(', ');
  const growth = (name) => sizes[3][name] - sizes[1][name];
  report(
    'A simulated year of every job, at the end of each quarter',
    `database ${series('database')} MiB; heap ${series('heap')} MiB`,
    'under 1 MiB and 5 MiB more in the second half',
    growth('database') < 1 && growth('heap') < 5,
  );
});
