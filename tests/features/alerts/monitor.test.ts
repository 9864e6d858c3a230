import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { entriesOf } from '../../../src/features/alerts/watchlist.ts';
import { UserError } from '../../../src/lib/errors.ts';
import { APIS, fakeOpenAi } from '../../fakes/openai.ts';
import { plainText } from '../../support/chat.ts';
import { slide } from '../../support/synthetic-market.ts';
import { AFTER, BEFORE, member, SINKING, watching } from './watching.ts';

/** Passes each reading of the first provider through `change`. */
function alter({ market }, change) {
  const [provider] = market.providers;
  const read = provider.read.bind(provider);
  return vi.spyOn(provider, 'read').mockImplementation(async (asset, options) => change(await read(asset, options)));
}

describe('a check', () => {
  it('tells once of a loss, with its reasons, severity and three alternatives of the same type', async () => {
    const stocks = { SINK: SINKING, AA: {}, BB: {}, CC: {}, DD: {} };
    const { say, check, notices } = await watching({ stocks, funds: { FUND: {} } });
    await say('/watch add SINK AA');
    await check(AFTER);
    await check(AFTER);
    const [notice, ...more] = await notices();
    expect(more).toEqual([]);
    expect(notice.alerts).toMatchObject([{ kind: 'a_plus_lost', date: AFTER, from: { grade: 'A+', date: BEFORE } }]);
    const [{ from, to, severity, reasons, alternatives }] = notice.alerts;
    expect(from.score - to.score).toBeGreaterThan(0.08);
    expect(severity).toBe('high');
    expect(reasons[0]).toMatch(/: .*\d% → .*\d% \(-\d+\.\d points\)/);
    expect(alternatives.map(({ id }) => id)).toEqual(Array(3).fill(expect.stringMatching(/^stock:(AA|BB|CC|DD)$/)));
    expect(plainText(noticeCard(notice))).toMatch(/SINK lost A\+ status[\s\S]*high severity[\s\S]*A\+ now/);
  });

  it("names one of a company's share classes among the alternatives", async () => {
    const stocks = { SINK: SINKING, AA: { name: 'Twin (Class A)' }, AB: { name: 'Twin (Class C)' }, CC: {} };
    const { say, check, notices } = await watching({ stocks });
    await say('/watch add SINK');
    await check(AFTER);
    const [{ alerts }] = await notices();
    expect(alerts[0].alternatives.map(({ symbol }) => symbol[0]).sort()).toEqual(['A', 'C']);
  });

  it('names a change of regime among the reasons', async () => {
    const macro = { vix: (date) => (date < '2024-03-01' ? 18 : 40) };
    const { say, check, notices } = await watching({ stocks: { SINK: SINKING }, macro });
    await say('/watch add SINK');
    await check(AFTER);
    expect((await notices())[0].alerts[0].reasons.at(-1)).toMatch(/^Regime: .+ → .+/);
  });

  it('reads each asset once, sends each channel one message, and never calls the model', async () => {
    const model = await fakeOpenAi(APIS[0]);
    onTestFinished(() => model.close());
    const { say, check, notices, services } = await watching({ stocks: { AA: SINKING, BB: SINKING } }, model.env);
    const scopes = [member(), member({ channel: '2' }), member({ platform: 'slack' })];
    for (const scope of scopes) await say('/watch add AA BB', scope);
    const read = alter(services, (reading) => reading);
    await check(AFTER);
    expect(read.mock.calls.map(([asset]) => asset.symbol).sort()).toEqual(['AA', 'BB']);
    for (const scope of scopes) expect((await notices(scope)).map(({ alerts }) => alerts.length)).toEqual([2]);
    expect(model.requests).toEqual([]);
  });

  it('tells once when two run at the same time', async () => {
    const { say, check, heard } = await watching();
    await say('/watch add SINK');
    await Promise.all([check(AFTER), check(AFTER)]);
    expect(await heard()).toEqual(['SINK a_plus_lost']);
  });

  it("grades under each space's own criteria, and tells of letters only where asked", async () => {
    const { say, check, heard, services } = await watching();
    const [plain, strict, letters] = [
      member(),
      member({ space: '2' }),
      member({ space: '2', channel: '2', manager: true }),
    ];
    const profile = JSON.stringify({ overrides: { stock_min_roe: 0.9, stock_min_revenue_growth: 0.9 } });
    await services.store.db.insertInto('criteria').values({ owner: strict.space, profile }).execute();
    await say('/alerts set changes=any', letters);
    for (const scope of [plain, strict, letters]) await say('/watch add SINK', scope);
    await check(AFTER);
    expect([await heard(plain), await heard(strict), await heard(letters)]).toEqual([
      ['SINK a_plus_lost'],
      [],
      ['SINK grade_down'],
    ]);
  });

  it.each([
    ['built-in figures', (reading) => ({ ...reading, origin: { ...reading.origin, builtIn: true } })],
    ['a fallback provider', (reading) => ({ ...reading, origin: { ...reading.origin, fallback: true } })],
    [
      'doubtful data',
      (reading) => ({ ...reading, snapshot: { ...reading.snapshot, doubts: ['a price looks wrong'] } }),
    ],
    ['an outage', () => Promise.reject(new UserError('The provider is down.', 'unavailable'))],
  ])('never takes %s for a downgrade', async (_name, change) => {
    const { say, check, heard, services } = await watching();
    await say('/watch add SINK');
    const read = alter(services, change);
    await check(AFTER);
    expect(await heard()).toEqual(['SINK no_firm_grade']);
    read.mockRestore();
    await check(AFTER);
    expect(await heard()).toEqual(['SINK a_plus_lost']);
  });

  it('says nothing at all where only the starter table is in use', async () => {
    const { say, services, clock, heard } = await watching(
      {},
      { DISCOVERY_DATA_PROVIDERS: 'starter' },
      { asOf: undefined },
    );
    await say('/watch add AAPL');
    clock.now = Date.parse('2027-01-01');
    expect(await checkWatches(services)).toEqual({ assets: 1, unread: 1, messages: 0 });
    expect(await heard()).toEqual([]);
  });

  it('goes on past delisted and renamed assets, and tells of each once', async () => {
    const STOP = { price: (date) => (date <= BEFORE ? SINKING.price(date) : undefined) };
    const { say, check, heard, services } = await watching({ stocks: { SINK: SINKING, OLD: {}, STOP } });
    await say('/watch add OLD STOP SINK');
    alter(services, (reading) => (reading.snapshot.asset.symbol === 'OLD' ? undefined : reading));
    for (const date of [AFTER, '2024-04-08', '2024-04-22']) await check(date);
    expect((await heard()).sort()).toEqual(['OLD no_firm_grade', 'SINK a_plus_lost', 'STOP no_firm_grade']);
    expect((await say('/watch list')).text).toContain('delisted or renamed');
    vi.spyOn(services.market.providers[0], 'find').mockResolvedValue([]);
    expect((await say('/watch remove OLD')).text).toContain('No longer watching OLD');
  });

  it('tells a paused channel nothing, then or on resuming', async () => {
    const { say, check, heard } = await watching();
    await say('/watch add SINK');
    await say('/alerts pause');
    await check(AFTER);
    await say('/alerts resume');
    await check('2024-04-08');
    expect(await heard()).toEqual([]);
    expect((await say('/watch list')).text).toContain('0 with A+ status');
  });

  it("counts Friday's close once over a weekend, and shows the change as pending", async () => {
    const market = { stocks: { SINK: { price: slide('2024-03-01', '2024-04-01', -0.12) } } };
    const { say, check, services } = await watching(market);
    await say('/watch add SINK');
    await check(AFTER);
    // The line is put just above Friday's score, inside the margin.
    const [{ state }] = await entriesOf(services.store, 'terminal');
    const near = await watching(market, { DISCOVERY_A_PLUS_THRESHOLD: (state.latest.score + 0.01).toFixed(3) });
    await near.say('/watch add SINK');
    for (const date of [AFTER, '2024-04-06', '2024-04-07']) await near.check(date);
    const { text, result } = await near.say('/watch list');
    expect(text).toContain('Losing A+ status: day 1 of 5');
    expect(result.entries[0].state.latest.date).toBe(AFTER);
  });

  it.each([
    ['2024-06-27T15:00:00Z', '2024-06-26', '2024-06-26'],
    ['2024-06-27T23:59:00Z', '2024-06-27', '2024-06-26'],
    ['2024-06-28T00:00:00Z', '2024-06-27', '2024-06-27'],
    ['2024-06-29T12:00:00Z', '2024-06-28', '2024-06-28'],
  ])('at %s counts a stock up to %s and a coin up to %s', async (time, GOOD, BTC) => {
    const { say, services, clock } = await watching({ stocks: { GOOD: {} }, coins: { BTC: {} } });
    await say('/watch add GOOD BTC');
    clock.now = Date.parse(time);
    await checkWatches(services);
    const entries = await entriesOf(services.store, 'terminal');
    expect(Object.fromEntries(entries.map(({ asset, state }) => [asset.symbol, state.counted]))).toEqual({ GOOD, BTC });
  });
});
