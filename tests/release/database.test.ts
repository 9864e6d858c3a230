// Each file in tests/fixtures was written by the release that it is named for, and is never changed. A release that
// stores anything new adds its own: WRITE_RELEASE_DATABASE=tests/fixtures/release-VERSION.db npx vitest run tests/release
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { noticeCard } from '../../src/features/alerts/notice-card.ts';
import { backUp, restore } from '../../src/store/backup.ts';
import { AFTER, watching } from '../features/alerts/watching.ts';
import { everyRow } from '../store/used-install.ts';
import { plainText } from '../support/chat.ts';
import { ON_POSTGRES, scratchDatabase, scratchFile } from '../support/database.ts';
import { END } from '../support/synthetic-market.ts';
import { KEY, MARKET, ON_DISCORD, ON_SLACK, tellStory } from './story.ts';

const FIXTURES = join(import.meta.dirname, '../fixtures');
const CACHES = ['cache', 'asset_metrics', 'counters'];

if (process.env.WRITE_RELEASE_DATABASE) {
  it("writes this release's database", async () => {
    const database = scratchFile();
    await tellStory(database);
    await backUp(database, process.env.WRITE_RELEASE_DATABASE);
  });
}

it('has the database of the first release', () => expect(readdirSync(FIXTURES)).toContain('release-0.1.0.db'));

describe.each(readdirSync(FIXTURES).filter((name) => name.endsWith('.db')))('%s', (name) => {
  function copy() {
    const file = scratchFile();
    copyFileSync(join(FIXTURES, name), file);
    return file;
  }

  async function opened() {
    const database = ON_POSTGRES ? await scratchDatabase() : copy();
    if (ON_POSTGRES) await restore(copy(), database, false);
    const app = await watching(MARKET, { ...KEY, DISCOVERY_DATABASE_URL: database }, { asOf: AFTER });
    app.clock.now = Date.parse(`${AFTER}T23:30:00Z`);
    return app;
  }

  it('opens with every row that is not a cache', async () => {
    const file = new Sqlite(copy());
    const tables = file
      .prepare("select name from sqlite_master where type = 'table' and name not like 'kysely%'")
      .pluck()
      .all();
    const now = await everyRow((await opened()).services.store.db);
    for (const table of tables.filter((each) => !CACHES.includes(each)))
      expect(now[table], table).toHaveLength(file.prepare(`select count(*) from ${table}`).pluck().get());
    file.close();
  });

  it('has its watchlists, settings and criteria', async () => {
    const { say, listed } = await opened();
    expect([await listed(ON_DISCORD), await listed(ON_SLACK), await listed()]).toEqual([
      ['BTC', 'GOOD', 'SINK'],
      ['FUND', 'SINK'],
      ['SINK'],
    ]);
    expect((await say('/alerts', ON_DISCORD)).json).toMatchObject({
      changes: 'any',
      mention: '100000000000000042',
      regimes: true,
      digest: 'weekly',
      day: 'friday',
      time: '17:30',
      timezone: 'Europe/Zurich',
      waiting: 1,
    });
    expect((await say('/alerts', ON_SLACK)).json.paused).toBe(true);
    expect((await say('/criteria show for=me', ON_DISCORD)).json).toMatchObject({
      criteria: { stock: { min_roe: 0.22, strict_curve: true } },
      regions: ['CH', 'US'],
      currency: 'EUR',
    });
  });

  it('has its portfolios', async () => {
    const { say } = await opened();
    expect((await say('/portfolio export', ON_DISCORD)).json.holdings).toMatchObject([
      { symbol: 'GOOD', quantity: 12.5, average_cost: 101.25 },
      { symbol: 'FUND', quantity: 3, average_cost: null },
      { symbol: 'GONE', quantity: 7, resolved: false },
    ]);
    expect((await say('/portfolio show', ON_SLACK)).json.holdings).toMatchObject([
      { symbol: 'BTC', asset_type: 'crypto', quantity: 0.25 },
    ]);
  });

  it('has its history, its calls and its unsent alert', async () => {
    const { say, notices } = await opened();
    expect((await say('/history SINK', ON_SLACK)).json).toMatchObject({
      recorded: true,
      history: [{ date: '2024-02-29', grade: 'A+' }, { date: AFTER }],
      changes: [{ kind: 'a_plus_lost', date: AFTER, alternatives: ['GOOD'] }],
    });
    expect((await say('/backtest record=true')).json.records).toMatchObject([{ asset_type: 'stock', count: 2 }]);
    expect(plainText(noticeCard((await notices(ON_DISCORD))[0]))).toContain('SINK lost A+ status');
  });

  it('goes on from where it stopped, with no alert repeated or missed', async () => {
    const { check, heard } = await opened();
    await heard(ON_DISCORD);
    await check(AFTER);
    expect(await heard(ON_DISCORD)).toEqual([]);
    await check(END);
    expect(await heard(ON_DISCORD)).toEqual(['SINK a_plus_gained']);
  });
});
