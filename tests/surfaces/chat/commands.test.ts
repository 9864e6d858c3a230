import { expect, it } from 'vitest';
import { UserError } from '../../../src/lib/errors.ts';
import { StarterProvider } from '../../../src/market/providers/starter.ts';
import { renderCard } from '../../../src/surfaces/terminal/render.ts';
import { complete } from '../../../src/surfaces/terminal/terminal.ts';
import { plainText, testApp } from '../../support/chat.ts';

it('shows a score in detail with its verdict, criteria, reasons, date and the line on advice', async () => {
  const { text } = await (await testApp()).say('/score apple details=true');
  for (const part of [
    'AAPL: A- · 85.4 of 100',
    'Confidence 100%',
    'Fundamental: 68',
    '✗ Debt to equity: 1.06 (max 0.3)',
    'Strengths',
    'What holds it back',
    'What would make it A+',
    'Inflation of 4.2%',
    'As of 2026-08-21. Sources:',
    'not a forecast or advice',
  ]) {
    expect(text).toContain(part);
  }
});

it.each(['/score VOO', '/score BTC details=true', '/discover', '/discover etf', '/compare AAPL BTC', '/regime'])(
  'says first that %s is drawn from built-in figures',
  async (command) => {
    expect((await (await testApp()).say(command)).text).toMatch(/^Built-in figures of \d{4}-\d\d-\d\d.*, not live\./);
  },
);

it('gives the same figures in a discovery as in a score', async () => {
  const { say } = await testApp();
  const { json } = await say('/discover all');
  expect(json.a_plus_candidates.length).toBeGreaterThan(5);
  for (const each of [...json.a_plus_candidates, ...json.near_misses]) {
    const score = (await say(`/score ${each.candidate.asset_type}:${each.candidate.symbol}`)).json;
    expect([score.final_score, score.grade, score.rationale]).toEqual([
      each.final_score,
      each.final_grade,
      each.rationale,
    ]);
    expect(score.is_a_plus_candidate).toBe(json.a_plus_candidates.includes(each));
  }
});

it('leads with the best of each group of funds, even where another group has higher scores', async () => {
  const { card } = await (await testApp()).say('/discover etf limit=2');
  expect(card.table.rows.map(([, name]) => /\((\w+)\)/.exec(name.text)[1])).toEqual(['equity', 'bonds']);
});

it('says that nothing passed', async () => {
  const { card, json } = await (await testApp()).say('/discover crypto min_market_cap_billions=99999');
  expect(card.title).toBe('No coin passed the screen');
  expect([json.a_plus_candidates, json.near_misses]).toEqual([[], []]);
});

it('names a type that failed and shows the others', async () => {
  const provider = new StarterProvider();
  const universe = provider.universe.bind(provider);
  provider.universe = (type, options) =>
    type.name === 'etf' ? Promise.reject(new UserError('It is down.', 'unavailable')) : universe(type, options);
  const { text } = await (await testApp({}, { providers: [provider] })).say('/discover');
  expect(text).toContain('ETFs: It is down.');
  expect(text).toMatch(/NVDA[\s\S]*BTC/);
});

it('compares what it can, and names what it cannot', async () => {
  const { card, text } = await (await testApp()).say('/compare AAPL, NVDA, USDT');
  expect(card.title).toBe('NVDA leads: A+ 97.7');
  expect(text).toContain('stablecoins are not graded');
});

it.each([
  ['/compare A B C D E F', 'Compare takes 2 to 5 assets'],
  ['/discover stock limit=201', 'from 1 to 200'],
  ['/discover stock min_roe=25', 'Did you mean 25%?'],
  ['/discover etf min_roe=25%', 'a criterion for stocks, not for ETFs'],
  ['/discover crypto sector=tech', 'Coins have no sectors'],
  ['/score AAPL as_of=2020-01-02', 'built-in figures are of 2026-08-21 only'],
  ['/score AAPL as_of=2999-01-01', 'in the future'],
  [`/ask ${'why '.repeat(251)}`, 'at most 1,000 characters'],
  ['/help constructor', 'no help on'],
])('refuses what it cannot do, with the cause (%#)', async (command, message) => {
  expect((await (await testApp()).say(command)).error).toContain(message);
});

it('hides the details of an internal error', async () => {
  const provider = Object.assign(new StarterProvider(), { find: () => Promise.reject(new Error('secret detail')) });
  const { error } = await (await testApp({}, { providers: [provider] })).say('/score AAPL');
  expect(error).toMatch(/^Something went wrong/);
  expect(error).not.toContain('secret');
});

it('says how to set up a model when no rule fits a question', async () => {
  expect((await (await testApp()).say('/ask what now?')).text).toMatch(/OPENAI_API_KEY[\s\S]*\/help/);
});

it.each([
  ['/sc', '/score '],
  ['/score NV', 'NVDA '],
  ['/compare AAPL ms', 'msft '],
  ['/discover c', 'crypto '],
  ['/discover stock min_ro', 'min_roe='],
  ['/score BTC type=c', 'type=crypto '],
])('completes %s', async (line, word) => {
  expect((await complete((await testApp()).services.market, line))[0]).toContain(word);
});

it('colours bars, wraps to the width, and lets no control character through', async () => {
  const { card } = await (await testApp()).say('/score AAPL');
  expect(renderCard(card, { color: true, columns: 80 })).toContain('\x1b[32m██████████');
  expect(
    Math.max(
      ...renderCard(card, { color: false, columns: 40 })
        .split('\n')
        .map((line) => line.length),
    ),
  ).toBeLessThanOrEqual(40);
  expect(plainText({ ...card, title: 'a\x1b]0;x\x07b' })).toContain('a ]0;x b');
});
