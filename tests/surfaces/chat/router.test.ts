import { expect, it } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { watchList } from '../../../src/features/alerts/watch.ts';
import { Chat, requestOf } from '../../../src/surfaces/chat/chat.ts';
import { plainText, testApp } from '../../support/chat.ts';

const IN_PUBLIC = { platform: 'discord', private: false };

it("gives the command's own JSON, with how the question was read", async () => {
  const { say } = await testApp();
  const { json, text } = await say("/ask what's apple's pe?");
  const { read_as, answer, ...rest } = json;
  expect(rest).toEqual((await say('/score AAPL fields=pe')).json);
  expect(answer).toMatch(/^Apple's P\/E is \d/);
  expect(read_as).toMatchObject({
    command: '/score AAPL fields=pe',
    figures: [expect.stringMatching(/^AAPL · P\/E: \d/)],
  });
  expect(text).toContain('Read as /score AAPL');
});

it('asks about a misspelled name, with a button that answers the question', async () => {
  const { card, result } = await (await testApp()).say('/ask why is nvidea rated so high', IN_PUBLIC);
  expect(result).toBeUndefined();
  expect(card.buttons.map(({ command }) => command)).toEqual(['/score NVDA view=why']);
});

it('asks where a name may be a part of a longer one', async () => {
  const { say } = await testApp();
  expect((await say('/ask apple pie')).json.read_as).toMatchObject({ command: null, choices: ['/score AAPL'] });
  expect((await say('/ask is Apple Hospitality any good?')).error).toContain('No asset found for "Apple Hospitality"');
});

it('answers by rule when the model gives nothing, and says why there is no analysis', async () => {
  const { services } = await testApp();
  const reason = 'No analysis: the model took too long.';
  const nothing = async () => ({ kind: 'none', reason });
  const said = [];
  const chat = new Chat(services, { answer: nothing, comment: nothing });
  for (const question of ['is nvidia any good?', 'is ZZZZ any good?']) {
    await chat.run(requestOf(`/ask ${question}`, TERMINAL), {
      progress() {},
      show: async ({ card }) => void said.push(plainText(card)),
      fail: async ({ message }) => void said.push(message),
    });
  }
  expect(said).toEqual([
    expect.stringContaining('Nvidia (NVDA) is graded A+'),
    expect.stringContaining('No asset found for "ZZZZ"'),
  ]);
  for (const text of said) expect(text).toContain(reason);
});

it('changes the watchlist only when the whole message asks for that', async () => {
  const { say } = await testApp();
  const watched = async () => (await say('/watch list')).json.watches.map(({ symbol }) => symbol);
  await say('/score MSFT');
  for (const question of [
    'should I add NVDA to the watchlist?',
    "don't add NVDA to the watchlist",
    'why did you add NVDA to the watchlist',
    'add NVDA to the watchlist if it gets cheaper',
    'add NVDA and nvidea to the watchlist',
    'add it to the watchlist',
    'add NVDA to my portfolio',
    'did you alert me if NVDA drops below 100',
    'watch out for NVDA',
  ]) {
    expect([question, (await say(`/ask ${question}`)).error, await watched()]).toEqual([question, undefined, []]);
  }
  await say('/ask pls add NVDA and apple to watchlist');
  await say('/ask did you remove NVDA from the watchlist?');
  expect((await watched()).sort()).toEqual(['AAPL', 'NVDA']);
  await say('/ask can you take nvidia off the watch list?');
  expect(await watched()).toEqual(['AAPL']);
});

it('shows holdings in private, and in public only a button', async () => {
  const { say } = await testApp();
  await say('/portfolio add AAPL 10');
  const open = await say('/ask how is my portfolio doing?', IN_PUBLIC);
  expect(JSON.stringify([open.card, open.json])).not.toContain('AAPL');
  expect(open.card.buttons).toEqual([{ label: 'Answer me in private', command: '/portfolio show' }]);
  expect((await say('/ask how is my portfolio doing?', { private: true })).text).toContain('AAPL');
});

it('takes a fragment for a follow-up, but not a question with a subject of its own', async () => {
  const { say } = await testApp();
  const readAs = async (question) => (await say(`/ask ${question}`)).json.read_as.command;
  expect(await readAs('why?')).toBeNull();
  await say('/score AAPL');
  expect(await readAs('why?')).toBe('/score AAPL view=why');
  expect(await readAs('and its returns?')).toBe('/score AAPL view=performance period=1y fields=return_1y');
  for (const other of ["what are zorblax's returns?", 'why is zinc up', 'thanks', 'what is a pe ratio'])
    expect([other, await readAs(other)]).toEqual([other, null]);
  expect(await readAs('vs MSFT?')).toBe('/compare AAPL MSFT');
});

it("gives a follow-up to the card replied to, or of the thread, or else to the member's own last card", async () => {
  const { say } = await testApp();
  const [a, b] = ['a', 'b'].map((user) => ({ ...IN_PUBLIC, user }));
  const why = async (scope) => (await say('/ask why?', scope)).json.read_as.command;
  await say('/score TSLA', { ...a, message: '1', thread: 'first' });
  await say('/score KO', { ...b, message: '2' });
  expect([await why(a), await why(b)]).toEqual(['/score TSLA view=why', '/score KO view=why']);
  expect(await why({ ...a, repliesTo: '2' })).toBe('/score KO view=why');
  expect(await why({ ...b, thread: 'first' })).toBe('/score TSLA view=why');
  expect(await why({ ...a, repliesTo: 'an alert' })).toBeNull();
  expect(await why({ ...IN_PUBLIC, user: 'c' })).toBeNull();
});

it('refines a list, pages it, and picks from the rows that it showed', async () => {
  const { say } = await testApp();
  const rowsOf = async (text) => (await say(text, IN_PUBLIC)).card.table.rows.map(([{ text: symbol }]) => symbol);
  await say('/discover stock sort=size', IN_PUBLIC);
  const { json } = await say('/ask only the ones with dividends', IN_PUBLIC);
  expect(json.read_as.command).toBe('/discover stock yield>0 sort=size');
  const first = await rowsOf('/discover stock sort=size');
  const second = await rowsOf('/ask more');
  expect(second.filter((symbol) => first.includes(symbol))).toEqual([]);
  expect((await say('/ask the second one', IN_PUBLIC)).json.symbol).toBe(second[1]);
  expect((await say('/ask chart', IN_PUBLIC)).json.read_as.command).toBe(`/chart ${second[1]} period=1y`);
});

it("lists the week's changes of A+ status on the watchlist, newest first", async () => {
  const { say } = await testApp();
  await say('/watch add AAPL NVDA');
  const { result, text } = await say('/watch list');
  expect(text).toContain('No change of A+ status in the last 7 days.');
  const change = (symbol, kind, date) => ({
    asset: { symbol, type: 'stock' },
    kind,
    date,
    reasons: [],
    alternatives: [],
  });
  const recentChanges = [change('AAPL', 'a_plus_lost', '2026-08-18'), change('NVDA', 'a_plus_gained', '2026-08-20')];
  const card = watchList.card({ ...result, recentChanges }, {});
  expect(plainText(card)).toContain('In the last 7 days: NVDA gained A+ on 2026-08-20 and AAPL lost A+ on 2026-08-18.');
  expect(watchList.json({ ...result, recentChanges })).toMatchObject({
    recent_days: 7,
    recent_changes: [
      { symbol: 'AAPL', kind: 'a_plus_lost' },
      { symbol: 'NVDA', kind: 'a_plus_gained' },
    ],
  });
});

it.each([
  ['tech stocks under $50 with a dividend', /price<50.*yield>0/],
  ['stocks under 50 with a dividend', /price<50.*yield>0/],
  ['stocks with a dividend under $50', /price<50.*yield>0/],
  ['stocks with over 3% yield', /yield>3%/],
  ['stocks with a gross margin over 40%', /gross_margin>40%/],
])('gives a number only to a field that its unit and its place fit: %s', async (question, conditions) => {
  expect((await (await testApp()).say(`/ask ${question}`)).json.read_as.command).toMatch(conditions);
});

it.each(['I have $5,000 to invest', 'where should I put $5000?'])(
  'offers a plan for new money: %s',
  async (question) => {
    const { card } = await (await testApp()).say(`/ask ${question}`);
    expect(card.buttons.map(({ command }) => command)).toEqual(['/portfolio plan 5000']);
  },
);

it.each(['is apple any good or not?', 'is AAPL good or is it not'])(
  'reads "or not" as no negation: %s',
  async (question) => {
    expect((await (await testApp()).say(`/ask ${question}`)).json.read_as.command).toBe('/score AAPL');
  },
);

it.each([
  ['would you tell me when NVDA goes above 300?', 'price>300'],
  ['would you tell me when NVDA goes back below 100?', 'price<100'],
])('reads a level that a price goes past: %s', async (question, condition) => {
  const { card } = await (await testApp()).say(`/ask ${question}`);
  expect(card.buttons.map(({ command }) => command)).toEqual([`/alerts add NVDA ${condition}`]);
});
