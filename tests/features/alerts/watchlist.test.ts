import { describe, expect, it, vi } from 'vitest';
import { DAY_MS } from '../../../src/lib/dates.ts';
import { prune } from '../../../src/store/prune.ts';
import { paginate } from '../../../src/surfaces/chat/pages.ts';
import { fits as fitsDiscord } from '../../../src/surfaces/discord/render.ts';
import { fits as fitsSlack } from '../../../src/surfaces/slack/render.ts';
import { testApp } from '../../support/chat.ts';
import { END } from '../../support/synthetic-market.ts';
import { AFTER, member, watching } from './watching.ts';

/** An app in which every symbol is a copy of one synthetic stock. */
async function crowded(size) {
  const app = await watching();
  const { market } = app.services;
  const { asset } = await market.resolve('GOOD');
  const reading = await market.read(asset, { asOf: '2024-02-29' });
  vi.spyOn(market, 'resolve').mockImplementation(async (symbol) => ({
    asset: { ...asset, id: `stock:${symbol}`, symbol },
    others: [],
  }));
  vi.spyOn(market, 'read').mockResolvedValue(reading);
  const symbols = Array.from({ length: size }, (_, i) => `S${1000 + i}`);
  await app.say(`/watch add ${symbols.join(' ')}`, member());
  return { ...app, symbols };
}

describe('a watchlist', () => {
  it('takes the good symbols once each, and names the bad ones', async () => {
    const { say, listed } = await watching();
    const { text } = await say('/watch add GOOD ZZZZQ sink good USDT');
    expect(text).toMatch(/Now watching GOOD and SINK[\s\S]*Not added[\s\S]*ZZZZQ[\s\S]*USDT/);
    expect(await listed()).toEqual(['GOOD', 'SINK']);
    expect((await say('/watch add GOOD')).text).toContain('Already watched: GOOD');
    expect((await say('/watch add ZZZZQ')).error).toContain('ZZZZQ');
  });

  it('holds 500 assets and no more', async () => {
    const { say, listed, symbols } = await crowded(499);
    expect((await say('/watch add LAST OVER', member())).text).toMatch(/Now watching LAST[\s\S]*No room for OVER/);
    expect(await listed(member())).toHaveLength(500);
    expect((await say(`/watch add ${symbols.join(' ')} X Y`, member())).error).toContain('at most 500');
  });

  it.each([
    ['Discord', fitsDiscord],
    ['Slack', fitsSlack],
  ])('of 200 is paged between rows on %s, with nothing lost', async (_name, fits) => {
    const { say, symbols } = await crowded(200);
    const { card } = await say('/watch list', member());
    const pages = paginate(card, [], fits, (page) => `p:${page}`);
    const rows = pages.flatMap(({ table }) => table?.rows ?? []);
    expect(pages.length).toBeGreaterThan(1);
    expect(pages.every((page) => fits(page))).toBe(true);
    expect(rows.map(([{ text }]) => text).sort()).toEqual(symbols);
    for (const [, grade, change] of rows) expect(`${grade.text} ${change.text}`).toMatch(/^A\+ [\d.]+ \+0\.0 since/);
  });

  it('fits a phone with its prices, and names old data in a line', async () => {
    const { say, clock } = await watching(undefined, {}, { asOf: undefined });
    clock.now = Date.parse(`${END}T23:00Z`);
    await say('/watch add SINK', member());
    expect((await say('/watch list', member())).text).not.toContain('days old');
    clock.now += 5 * 86_400_000;
    const { card, text } = await say('/watch list', member());
    expect(card.table.columns.map(({ title }) => title)).toEqual(['Asset', 'Price', 'Day', 'Grade', 'Pts']);
    expect(text).toContain('The data of SINK is over 4 days old.');
  });

  it('lets only whoever added an asset, or a manager, remove it', async () => {
    const { say, listed } = await watching();
    await say('/watch add GOOD SINK', member());
    await say('/watch add GOOD', member({ user: 'b' }));
    expect((await say('/watch remove GOOD', member({ user: 'b' }))).error).toContain('Only whoever added GOOD');
    await say('/watch remove good', member());
    expect(await listed(member())).toEqual(['SINK']);
    await say('/watch remove SINK', member({ user: 'b', manager: true }));
    expect(await listed(member())).toEqual([]);
  });

  it.each(['pause', 'resume', 'test', 'set changes=any'])('keeps /alerts %s for managers', async (action) => {
    const { say, notices } = await watching();
    const before = (await say('/alerts show', member())).result;
    expect((await say(`/alerts ${action}`, member())).error).toContain('Manage Channels');
    expect((await say(`/alerts ${action}`, member({ platform: 'slack' }))).error).toContain('workspace admin');
    expect((await say('/alerts show', member())).result).toEqual(before);
    expect(await notices(member())).toEqual([]);
    expect((await say(`/alerts ${action}`, member({ manager: true }))).error).toBeUndefined();
  });

  it.each([{ channel: '2' }, { space: '2' }, { platform: 'slack' }])('is out of reach from %o', async (place) => {
    const { say, listed, check, heard } = await watching();
    const other = member({ ...place, manager: true });
    await say('/watch add SINK', member());
    await say('/alerts pause', other);
    expect(await listed(other)).toEqual([]);
    expect((await say('/watch remove SINK', other)).error).toContain('not on this channel');
    await check(AFTER);
    expect([await heard(member()), await heard(other)]).toEqual([['SINK a_plus_lost'], []]);
  });

  it('shows its recorded history to its own channel alone', async () => {
    const { say, check } = await watching(undefined, {}, { asOf: undefined });
    await say('/watch add SINK', member());
    await check(AFTER);
    expect((await say('/history SINK', member())).text).toMatch(/2024-04-05: lost[\s\S]*kept for 730 days/);
    for (const place of [{ channel: '2' }, { space: '2' }, { platform: 'slack' }])
      expect((await say('/history SINK', member(place))).json.recorded).toBe(false);
  });

  it('warns on adding where alerts cannot arrive, and only there', async () => {
    const { say } = await watching();
    expect((await say('/watch add GOOD', member())).text).not.toMatch(/cannot|paused/);
    expect((await say('/watch add SINK', { ...member(), canPost: async () => false })).text).toContain('cannot post');
    await say('/alerts pause');
    expect((await say('/watch add GOOD')).text).toContain('Alerts are paused');
    expect((await (await testApp()).say('/watch add AAPL')).text).toContain('No alerts on the grade yet');
  });

  it('is deleted 30 days after the bot leaves its space, unless the bot returns', async () => {
    const { say, listed, services, clock } = await watching();
    const [gone, back, stayed] = ['1', '2', '3'].map((space) => member({ space }));
    for (const scope of [gone, back, stayed]) await say('/watch add GOOD', scope);
    for (const { space } of [gone, back]) await services.store.channels.spaceRemoved(space);
    for (let day = 0; day <= 29; day++) await prune(services.store.db, clock.now + day * DAY_MS);
    expect(await listed(gone)).toEqual(['GOOD']);
    await services.store.channels.spaceJoined(back.space);
    for (const day of [30, 31]) await prune(services.store.db, clock.now + day * DAY_MS);
    expect([await listed(gone), await listed(back), await listed(stayed)]).toEqual([[], ['GOOD'], ['GOOD']]);
  });
});
