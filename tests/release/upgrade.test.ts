import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkTriggers, expireSubscriptions } from '../../src/features/alerts/check.ts';
import { checkWatches } from '../../src/features/alerts/monitor.ts';
import { noticeCard } from '../../src/features/alerts/notice-card.ts';
import { OutboxSender } from '../../src/features/alerts/outbox-sender.ts';
import { TRIGGERS } from '../../src/features/alerts/triggers/index.ts';
import { restore } from '../../src/store/backup.ts';
import { prune } from '../../src/store/prune.ts';
import { AFTER, watching } from '../features/alerts/watching.ts';
import { everyRow } from '../store/used-install.ts';
import { plainText } from '../support/chat.ts';
import { scratchDatabase, scratchFile } from '../support/database.ts';
import { END } from '../support/synthetic-market.ts';
import { oldDatabase } from './old-database.ts';
import * as first from './story.ts';
import { BUSY, DAILY, KEY, LAST_DAY, MARKET, PAUSED } from './story-0.2.0.ts';

const FIXTURE = join(import.meta.dirname, 'release-0.2.0.db');
const JOBS = [...new Set(TRIGGERS.map(({ job }) => job))];

/** The present code on a database, soon after the old release's last check. */
async function start(database, market = MARKET) {
  const app = await watching(market, { ...KEY, DISCOVERY_DATABASE_URL: database }, { asOf: LAST_DAY });
  const { services, clock } = app;
  clock.now = Date.parse(`${LAST_DAY}T23:45:00Z`);
  const posted = [];
  async function send(message) {
    posted.push({ ...message, text: plainText(noticeCard(message.notice)) });
    return { kind: 'sent' };
  }
  /** Runs every job of a bot at that time, and returns what it posted. */
  async function runAt(time) {
    const [asOf, before] = [time.slice(0, 10), posted.length];
    clock.now = Date.parse(`${time}:00Z`);
    await checkWatches(services, { asOf });
    await expireSubscriptions(services);
    for (const job of JOBS) await checkTriggers(services, job, { asOf });
    await new OutboxSender(services, { discord: send, slack: send }).flush();
    await prune(services.store.db, clock.now);
    return posted
      .slice(before)
      .map(({ channel, notice: { kind, alerts } }) => {
        const news = alerts.map((alert) => `${alert.asset?.symbol ?? 'market'} ${alert.kind}`);
        return `${channel} ${kind}: ${news.join(', ')}`;
      })
      .sort();
  }
  return { ...app, posted, runAt };
}

async function restored() {
  const [backup, database] = [scratchFile(), await scratchDatabase()];
  copyFileSync(FIXTURE, backup);
  await restore(backup, database, false);
  return database;
}

describe.each([
  ['upgraded in place', async () => (await oldDatabase(FIXTURE)).database],
  ['restored from a backup', restored],
])('a busy database of 0.2.0, %s', (_, open) => {
  it('has every row, setting and holding', async () => {
    const { services, say, listed } = await start(await open());
    const [{ rows }, now] = [await oldDatabase(FIXTURE), await everyRow(services.store.db)];
    for (const table of ['criteria', 'tracks', 'watches', 'grades', 'changes', 'outbox', 'portfolios', 'calls']) {
      expect(rows[table], table).not.toEqual([]);
      const kept = now[table].map((row) => JSON.parse(row));
      expect(kept, table).toHaveLength(rows[table].length);
      expect(kept).toEqual(expect.arrayContaining(rows[table].map((row) => expect.objectContaining(row))));
    }
    expect([await listed(BUSY), await listed(DAILY), await listed(PAUSED)]).toEqual([
      ['BTC', 'FUND', 'GOOD', 'SINK'],
      ['GOOD', 'SINK'],
      ['SINK'],
    ]);
    const settings = await Promise.all([BUSY, DAILY, PAUSED].map(async (scope) => (await say('/alerts', scope)).json));
    expect(settings).toMatchObject([
      { regimes: true, discoveries: true, digest: 'weekly', day: 'sunday', time: '17:30', timezone: 'Europe/Zurich' },
      { changes: 'any', regimes: false, discoveries: true, digest: 'daily', timezone: 'America/New_York' },
      { paused: true, regimes: true, discoveries: true, digest: 'daily', time: '08:00', timezone: 'UTC' },
    ]);
    expect((await say('/criteria show for=me', BUSY)).json).toMatchObject({
      criteria: { stock: { min_roe: 0.22, strict_curve: true } },
      regions: ['CH', 'US'],
      currency: 'EUR',
    });
    expect((await say('/portfolio export', BUSY)).json.holdings).toMatchObject([
      { symbol: 'GOOD', quantity: 12.5, average_cost: 101.25 },
      { symbol: 'FUND', quantity: 3, average_cost: null },
      { symbol: 'GONE', quantity: 7, resolved: false },
    ]);
    expect((await say('/portfolio show', DAILY)).json.holdings).toMatchObject([{ symbol: 'BTC', quantity: 0.25 }]);
  });

  it('posts its unsent alert once, then its digests and feeds on time, and nothing else', async () => {
    const { runAt, posted } = await start(await open());
    expect(await runAt('2024-04-05T23:45')).toEqual([`${BUSY.channel} alerts: SINK a_plus_lost`]);
    expect(posted).toMatchObject([
      { mention: '100000000000000042', text: expect.stringContaining('SINK lost A+ status') },
    ]);
    expect(await runAt('2024-04-06T23:29')).toEqual([]);
    // The daily digest has listed SINK already, and the weekly one has not.
    expect(await runAt('2024-04-06T23:30')).toEqual([`${DAILY.channel} digest: `]);
    expect(await runAt('2024-04-07T15:29')).toEqual([]);
    expect(await runAt('2024-04-07T15:30')).toEqual([`${BUSY.channel} digest: SINK a_plus_lost`]);
    const alertsAt = async (time) => (await runAt(time)).filter((line) => !line.includes('digest'));
    expect(await alertsAt('2024-04-08T23:00')).toEqual([`${BUSY.channel} alerts: market regime_changed`]);
    expect(await alertsAt('2024-04-09T23:00')).toEqual([]);
    expect(await alertsAt('2024-04-22T23:00')).toEqual(
      [BUSY, DAILY].map(({ channel }) => `${channel} alerts: LATE a_plus_discovered`),
    );
    expect(await alertsAt(`${END}T23:00`)).toEqual(
      [BUSY, DAILY].map(({ channel }) => `${channel} alerts: SINK a_plus_gained`),
    );
    expect(posted.filter(({ channel }) => channel === PAUSED.channel)).toEqual([]);
  });

  it('tells a channel that resumes none of the news that its feeds had while it was paused', async () => {
    const { runAt, say } = await start(await open());
    await say('/alerts resume', PAUSED);
    const own = async (time) => (await runAt(time)).filter((line) => line.startsWith(PAUSED.channel));
    expect(await own('2024-04-05T23:50')).toEqual([]);
    expect(await own('2024-04-06T08:00')).toEqual([`${PAUSED.channel} digest: `]);
    expect(await own('2024-04-08T23:00')).toContain(`${PAUSED.channel} alerts: market regime_changed`);
  });
});

it.each(['0.1.0', '0.2.0'])('posts the unsent alert of release-%s.db once, and no other', async (release) => {
  const { database } = await oldDatabase(join(import.meta.dirname, `../fixtures/release-${release}.db`));
  const { runAt } = await start(database, first.MARKET);
  const { channel } = first.ON_DISCORD;
  expect(await runAt(`${AFTER}T23:45`)).toEqual([
    `${channel} alerts: SINK a_plus_lost`,
    `${channel} digest: SINK a_plus_lost`,
  ]);
  expect(await runAt('2024-04-08T23:00')).toEqual([]);
});
