import { expect, it } from 'vitest';
import { hasWords } from '../../../src/fields/names.ts';
import { queryOf } from '../../../src/fields/query.ts';
import { typeNamed } from '../../../src/scoring/registry.ts';
import { parseInvocation } from '../../../src/surfaces/chat/invocation.ts';
import { choicesFor } from '../../../src/surfaces/discord/autocomplete.ts';
import { slashText } from '../../../src/surfaces/slack/text.ts';
import { complete } from '../../../src/surfaces/terminal/terminal.ts';
import { testApp } from '../../support/chat.ts';

const OPTIONS = ['type', 'where', 'sort', 'order', 'name', 'sector', 'limit'];

it.each([
  ['stock pe<20 yield>3% sort=yield', { type: 'stock', where: 'pe<20 yield>3%', sort: 'yield' }],
  ['stock "pe<20" \'yield>=3%\'', { type: 'stock', where: 'pe<20 yield>=3%' }],
  ['where="pe < 20, size > 10 bn" stock', { type: 'stock', where: 'pe<20 size>"10 bn"' }],
  ['stocks where pe under 20 and roe>15% sector=tech', { type: 'stock', where: 'pe<20 roe>15%', sector: 'tech' }],
  ['etf holds="bonds fee<0.1"', { type: 'etf', where: 'holds=bonds fee<0.1' }],
  ['etf ucits=true order=ascending', { type: 'etf', where: 'ucits=true', order: 'asc' }],
  ['gainers', { sort: 'return_1w' }],
  ["today's gainers", { sort: 'change' }],
  ['top losers of the day', { sort: 'change', order: 'asc' }],
  ['stocks under $10', { type: 'stock', where: 'price<$10' }],
  ['capex/revenue>10% (revenue - capex)/revenue > 0.5', { where: 'capex/revenue>10% (revenue - capex)/revenue>0.5' }],
  ["this year's biggest losers", { sort: 'return_ytd', order: 'asc' }],
  ['worst 5 stocks', { type: 'stock', sort: 'score', order: 'asc', limit: '5' }],
  ['cheapest bond etfs', { type: 'etf', sort: 'fee', order: 'asc', sector: 'bond' }],
  ['etf "S&P 500"', { type: 'etf', name: 's&p 500' }],
])('reads /discover %s', (text, expected) => {
  const { args } = parseInvocation(`/discover ${text}`);
  expect(Object.fromEntries(OPTIONS.map((name) => [name, args.text(name)]))).toEqual(expected);
});

it('reads conditions that Slack has escaped', () => {
  const { args } = parseInvocation(slashText('/discover', 'etf fee&lt;0.1 size&gt;1bn name="S&amp;P 500"'));
  expect([args.text('where'), args.text('name')]).toEqual(['fee<0.1 size>1bn', 'S&P 500']);
});

it.each([
  ['stock', 'yield>3%', 0.031, 0.03],
  ['stock', 'yield>=0.03', 0.03, 0.029],
  ['stock', 'size>1,5bn', 1.6e9, 1.4e9],
  ['stock', 'return_1m<-10%', -0.2, -0.05],
  ['stock', 'score>90', 90.1, 89],
  ['stock', 'score>0.9', 90.1, 89],
  ['stock', 'grade>=B+', 'A-', 'B'],
  ['stock', 'industry=banks', 'Regional Banks', 'Software'],
  ['stock', 'net_loss=no', false, true],
  ['etf', 'fee<0.1', 0.0009, 0.001],
  ['etf', 'fee=0.07%', 0.0007, 0.0008],
  ['etf', 'holds!=bonds,equity', 'commodities', 'equity'],
])('lets a %s pass %s with %s, but not with %s or an unknown value', (type, where, passing, failing) => {
  const [{ passes }] = queryOf(typeNamed(type), { where }).conditions;
  expect([passing, failing, undefined].map(passes)).toEqual([true, false, false]);
});

it('takes a P/E after a loss, and debt over negative equity, for unknown', () => {
  const { fields } = queryOf(typeNamed('stock'), { where: 'pe<20 debt<1' });
  const figures = { price_earnings: -4, debt_to_equity: -2 };
  expect(fields.map((field) => field.value({ snapshot: { figures } }))).toEqual([undefined, undefined]);
});

it('finds words in a name however the index is spelled, and not inside other words', () => {
  const names = ['Ultra S&P500', 'Core S&P 500® UCITS', 'S&P MidCap 400', 'Space 500'];
  expect(names.map(hasWords('s&p 500'))).toEqual([true, true, false, false]);
});

it('refuses a doubtful search, and names the cause', async () => {
  const { say } = await testApp();
  for (const [text, message] of [
    ['stock yield>3', 'Did you mean 3%?'],
    ['stock size>10', 'Did you mean 10bn or 10m?'],
    ['stock pe<20bn', 'wrong unit'],
    ['stock pe<', 'needs a value'],
    ['stock fee<0.1', 'is a metric of ETFs and mutual funds, not of stocks'],
    ['stock sort=yeild', 'Did you mean yield?'],
    ['etf holds>bonds', 'takes = or !='],
    ['pe<20 fee<0.1', 'No one type of asset has pe and fee'],
    ['stock pe<10 or yield>3%', '"or" is not taken'],
    [`stock ${'pe<20 '.repeat(13)}`, 'at most 12 conditions'],
  ])
    expect((await say(`/discover ${text}`)).error, text).toContain(message);
});

it('completes metrics and their choices on Discord and in the terminal', async () => {
  const offered = async (focused, values) =>
    (await choicesFor(undefined, { command: 'discover', focused, values })).map(({ value }) => value);
  expect(await offered('where', { type: 'stock', where: 'pe<20 yie' })).toContain('pe<20 yield>');
  expect(await offered('where', { type: 'etf', where: 'holds=b' })).toEqual(['holds=bonds']);
  expect(await offered('sort', { type: 'crypto', sort: 'return_y' })).toEqual(['return_ytd']);
  expect((await complete(undefined, '/discover stock price_e'))[0]).toEqual(['price_earnings>', 'price_earnings<']);
});
