import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkTriggers } from '../../src/features/alerts/check.ts';
import { hashOf } from '../../src/lib/hash.ts';
import { isPostgres } from '../../src/store/engine.ts';
import { AFTER, watching } from '../features/alerts/watching.ts';
import { oldDatabase } from '../release/old-database.ts';
import { KEY, MARKET, ON_DISCORD, ON_SLACK } from '../release/story.ts';
import { ON_POSTGRES } from '../support/database.ts';

describe.each(['0.1.0', '0.2.0'])('the channels of release %s', (release) => {
  async function upgraded(prepare = () => {}) {
    const { database, rows } = await oldDatabase(
      join(import.meta.dirname, `../fixtures/release-${release}.db`),
      prepare,
    );
    const old = rows.channels.find(({ channel }) => channel === ON_DISCORD.channel);
    expect(isPostgres(database)).toBe(Boolean(ON_POSTGRES));
    const app = await watching(MARKET, { ...KEY, DISCOVERY_DATABASE_URL: database }, { asOf: AFTER });
    await app.notices(ON_DISCORD);
    return { ...app, old };
  }

  it("keep their digest's time and their alerts, and get no new kind of message", async () => {
    const { old, clock, services, notices, say, check, heard } = await upgraded();
    const digests = async (time) => {
      clock.now = time;
      await checkTriggers(services, 'digests');
      return (await notices(ON_DISCORD)).map(({ kind }) => kind);
    };
    expect([await digests(old.digest_due - 1), await digests(old.digest_due)]).toEqual([[], ['digest']]);
    await check(AFTER);
    expect(await heard(ON_DISCORD)).toEqual([]);
    await say('/watch add GOOD', ON_SLACK);
    const kinds = async (scope) => (await say('/alerts list', scope)).json.alerts.map(({ id }) => id).sort();
    expect([await kinds(ON_DISCORD), await kinds(ON_SLACK)]).toEqual([['digest', 'grades', 'regimes'], ['grades']]);
    await check('2024-06-28');
    expect(await heard(ON_DISCORD)).toEqual(['SINK a_plus_gained']);
  });

  it('keep what their feeds have seen', async () => {
    const stock = { basis: 'made up', seen: { 'stock:GOOD': AFTER } };
    let regime = '';
    const { services } = await upgraded((file) => {
      const profile = file.prepare('select profile from criteria where owner = ?').pluck().get(ON_DISCORD.space);
      regime = file.prepare("select value from states where key = 'feed:regime'").pluck().get();
      file.prepare('update channels set discoveries = 1 where channel = ?').run(ON_DISCORD.channel);
      file.prepare('insert into states values (?, ?)').run(`feed:stock:${hashOf(profile)}`, JSON.stringify(stock));
    });
    const [[regimes], [discoveries]] = await Promise.all(
      ['regimes', 'discoveries'].map((kind) => services.store.subscriptions.due(kind)),
    );
    expect(regimes.state).toBe(regime);
    expect(JSON.parse(discoveries.state)).toEqual({ profile: discoveries.profile, types: { stock } });
  });
});
