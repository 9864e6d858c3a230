import { expect, it } from 'vitest';
import { criteriaKey } from '../../../src/features/alerts/basis.ts';
import { gradeHistoryOf } from '../../../src/features/alerts/grade-history.ts';
import { historyJson } from '../../../src/features/alerts/history.ts';
import { historyCard } from '../../../src/features/alerts/history-card.ts';
import { noticeJson } from '../../../src/features/alerts/json.ts';
import { noticeCard } from '../../../src/features/alerts/notice-card.ts';
import { METHOD_VERSION } from '../../../src/scoring/method.ts';
import { plainText } from '../../support/chat.ts';
import { AFTER, BEFORE, SINKING, watching } from './watching.ts';

/** Makes the stored watches look as an earlier method left them. It gave them all A+. */
async function leftByEarlierMethod({ db }, basis) {
  for (const { id, state } of await db.selectFrom('tracks').selectAll().execute()) {
    const old = { ...JSON.parse(state), basis };
    const told = { grade: 'A+', score: 0.98 };
    for (const part of [old.status.held, old.letter.held, old.latest]) Object.assign(part, told);
    await db
      .updateTable('tracks')
      .set({ state: JSON.stringify(old) })
      .where('id', '=', id)
      .execute();
  }
  await db.updateTable('grades').set({ method: 1 }).execute();
}

const INDEBTED = { statement: { debt: 9e10 } };

it.each([
  ['release 0.1.0', 'abc:files:files'],
  ['release 0.2.0', { method: 2, criteria: 'abc', data: 'files' }],
])('sends one message, which does not blame the market, for 500 watches left by %s', async (_name, basis) => {
  const { say, check, notices, services } = await watching({ stocks: { GOOD: {}, DEBT: INDEBTED } });
  // 500 assets that share two sets of figures: 97 lose A+ under the new method, and 403 keep it.
  const [provider] = services.market.providers;
  const read = provider.read.bind(provider);
  const symbols = Array.from({ length: 500 }, (_, i) => `${i < 97 ? 'DEBT' : 'GOOD'}${i}`);
  provider.find = async ({ symbol }) => [{ id: `stock:${symbol}`, type: 'stock', symbol, name: symbol }];
  provider.read = ({ symbol }, options) =>
    read({ id: `stock:${symbol.slice(0, 4)}`, type: 'stock', symbol: symbol.slice(0, 4) }, options);
  await say(`/watch add ${symbols.join(' ')}`);
  await leftByEarlierMethod(services.store, basis);

  await check(AFTER);
  await check(AFTER);
  const [notice, ...more] = await notices();
  expect(more).toEqual([]);
  expect(noticeJson(notice)).toMatchObject([{ kind: 'status_rebased', symbol: null, severity: 'info' }]);
  expect(
    noticeJson(notice)[0]
      .assets.map(({ symbol }) => symbol)
      .sort(),
  ).toEqual(symbols.slice(0, 97).sort());
  const text = plainText(noticeCard(notice));
  expect(text).toMatch(/^97 watched assets were regraded\n.*changed, not the market.\n.*new version of its method/);
  expect(text).not.toContain('lost');
});

it('says nothing of an upgrade that changes no status, and does not compare scores across it', async () => {
  const { say, check, heard, services } = await watching({ stocks: { GOOD: {} } });
  await say('/watch add GOOD');
  await leftByEarlierMethod(services.store, 'abc:files:files');
  await services.store.db.updateTable('watches').set({ added_score: 0.96 }).execute();
  await check(AFTER);
  expect(await heard()).toEqual([]);
  expect((await say('/watch list')).json.watches).toMatchObject([
    { added_on: BEFORE, change_since: AFTER, change_since_added: 0 },
  ]);
  const scope = { space: 'terminal', channel: 'terminal' };
  const history = await gradeHistoryOf(services, scope, { id: 'stock:GOOD', type: 'stock', symbol: 'GOOD' }, {});
  const [json, text] = [historyJson(history), plainText(historyCard(history, {}))];
  expect(json.history).toMatchObject([
    { date: BEFORE, method_version: 1 },
    { date: AFTER, method_version: METHOD_VERSION },
  ]);
  expect(text).toContain(`Grades up to ${BEFORE} are from an earlier version`);
});

it('tells of an A+ that new criteria give or take as a rebase, and then alerts as before', async () => {
  const { say, check, notices, heard } = await watching();
  await say('/watch add SINK');
  await say('/criteria set min_roe=90%');
  await check(BEFORE);
  expect((await notices()).flatMap(noticeJson)).toMatchObject([
    {
      kind: 'status_rebased',
      symbol: 'SINK',
      from_grade: 'A+',
      reasons: expect.arrayContaining(['The criteria were changed']),
    },
  ]);
  await say('/criteria reset');
  await check(BEFORE);
  await check(AFTER);
  expect(await heard()).toEqual(['SINK status_rebased', 'SINK a_plus_lost']);
});

it("keeps a stock's alert and history when only the criteria of funds change", async () => {
  const { say, check, heard, services } = await watching({ stocks: { SINK: SINKING } });
  await say('/watch add SINK');
  await say('/criteria set max_expense_ratio=0.1 strict_curve=true');
  await check(AFTER);
  expect(await heard()).toEqual(['SINK a_plus_lost']);
  const { settings } = (await say('/criteria show')).result;
  expect(await services.store.history.grades('stock:SINK', [criteriaKey(settings, 'stock')], BEFORE)).toMatchObject([
    { date: BEFORE },
    { date: AFTER },
  ]);
});

it('tells of a longer span of growth as a rebase', async () => {
  // The report of 2023 shows no growth, and makes the span four years where it was three.
  const statement = (year) => (year < 2019 ? null : year === 2023 ? { filed: '2024-03-15', revenue: 8.4e9 } : {});
  const { say, check, notices } = await watching({ stocks: { YOUNG: { statement } } });
  await say('/watch add YOUNG');
  await check(AFTER);
  expect((await notices())[0].alerts).toMatchObject([
    { kind: 'status_rebased', reasons: [expect.stringMatching(/4 years of growth.*3 years of growth/)] },
  ]);
});

it('names the report that moved a grade', async () => {
  const statement = (year) => (year === 2023 ? { filed: '2024-03-15', debt: 9e10 } : {});
  const { say, check, notices } = await watching({ stocks: { DEBT: { statement } } });
  await say('/watch add DEBT');
  await check(AFTER);
  expect((await notices())[0].alerts[0].reasons).toEqual([
    'New figures: the report for the fiscal year to 2023-12-31, filed on 2024-03-15 (Local files)',
    expect.stringMatching(/^Debt to equity: 0 → 5.21/),
  ]);
});
