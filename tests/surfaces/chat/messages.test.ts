import { expect, it } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { parseInvocation } from '../../../src/surfaces/chat/invocation.ts';
import { messageRequest } from '../../../src/surfaces/chat/messenger.ts';
import { testApp } from '../../support/chat.ts';

/** The kind of result that a message gets, from a bot with no model. */
async function kindsOf(messages) {
  const { chat } = await testApp();
  const kinds = [];
  for (const message of messages) {
    await chat.run(messageRequest(message, TERMINAL), {
      progress() {},
      show: async ({ operation, card }) => void kinds.push([message, card.reading ? 'question' : operation?.name]),
      fail: async (error) => void kinds.push([message, error.message]),
    });
  }
  return kinds;
}

it.each([
  [
    'score',
    [
      '$NVDA',
      'NVDA',
      'nvda',
      'apple',
      'score AAPL',
      'score cost',
      'US0378331005',
      'AAPL · Apple Inc. (stock)',
      'Home Depot?',
      'COST',
      'tesla stock',
    ],
  ],
  ['compare', ['AAPL vs MSFT', 'compare apple and microsoft', 'VOO or SPY?', 'AAPL MSFT']],
  ['watch_add', ['watch add bank of america']],
  ['watch_list', ['watchlist', 'watch list']],
  ['screen', ['discover tech', 'top 10', 'best dividend etfs']],
  ['price', ['price of bitcoin', 'chart NVDA 1d']],
  ['market', ['market']],
  ['regime', ['regime']],
])('answers with a %s and no model: %j', async (kind, messages) => {
  expect(await kindsOf(messages)).toEqual(messages.map((message) => [message, kind]));
});

it('gives no card for thanks', async () => expect(await kindsOf(['OK', 'thanks', 'THANK YOU', 'lol ty'])).toEqual([]));

it('leaves talk as a question', async () => {
  const talk = [
    'hi',
    'watch NVDA',
    'watch out',
    'watch it',
    'apple pie',
    'help me pick a fund',
    'find me something safe',
    'compare apple and microsoft on debt',
    'is apple good?',
  ];
  expect(await kindsOf(talk)).toEqual(talk.map((message) => [message, 'question']));
});

it.each([
  ['/quote btc', 'price', ''],
  ['/grade AAPL', 'score', ''],
  ['/unwatch AAPL', 'watch', 'remove'],
  ['/watchlist', 'watch', 'list'],
  ['/watchlist add AAPL', 'watch', 'add'],
])('takes %s for the command that it means', (text, command, action) => {
  expect(parseInvocation(text)).toMatchObject({ command: { name: command }, action: { name: action } });
});

it.each([
  ['tech', { sector: 'tech' }],
  ['dividend etfs', { type: 'etf', name: 'dividend' }],
  ['bonds', { type: 'etf', sector: 'bonds' }],
  ['top 10', { limit: '10' }],
  ['top 5 S&P 500 funds', { type: 'etf', name: 's&p 500', limit: '5' }],
  ['swiss real estate stocks limit=3', { type: 'stock', sector: 'real estate', region: 'CH', limit: '3' }],
])('reads the search "%s"', (words, expected) => {
  const { args } = parseInvocation(`/discover ${words}`);
  expect(
    Object.fromEntries(['type', 'sector', 'name', 'region', 'limit'].map((name) => [name, args.text(name)])),
  ).toEqual(expected);
});

it('finds funds by the index in their name', async () => {
  const { text } = await (await testApp()).say('/discover etf sector="S&P 500" limit=20');
  expect(text).toContain('VOO');
  expect(text).not.toContain('VTI');
});
