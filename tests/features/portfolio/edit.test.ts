import { expect, it } from 'vitest';
import { parseInvocation } from '../../../src/surfaces/chat/invocation.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

it.each([
  ['10 AAPL', 'AAPL', '10'],
  ['AAPL 10 @ 180', 'AAPL', '10', '180'],
  ['AAPL 10@180', 'AAPL', '10', '180'],
  ['10 AAPL @180 USD', 'AAPL', '10', '180 USD'],
  ['10 shares of apple at $180 each', 'apple', '10', '$180'],
  ['apple 10 shares to my portfolio', 'apple', '10'],
  ['0,5 btc', 'btc', '0,5'],
  ['bank of america 10', 'bank of america', '10'],
  ['10 phillips 66', 'phillips 66', '10'],
  ['phillips 66 10', 'phillips 66', '10'],
  ['10 3M', '3M', '10'],
  ['10 X', 'X', '10'],
  ['10 x AAPL', 'AAPL', '10'],
  ['7203 100', '7203', '100'],
  ['UNI@uniswap 3', 'UNI@uniswap', '3'],
  ['AAPL quantity=10 cost=32.82 GBP', 'AAPL', '10', '32.82 GBP'],
  ['symbol=AAPL 10', 'AAPL', '10'],
])('reads "add %s"', (words, symbol, quantity, cost = undefined) => {
  const { args } = parseInvocation(`/portfolio add ${words}`);
  expect(['symbol', 'quantity', 'cost'].map(args.text)).toEqual([symbol, quantity, cost]);
});

async function holder() {
  const stocks = {
    AAPL: { name: 'Apple Inc.' },
    PSX: { name: 'Phillips 66' },
    BAC: { name: 'Bank of America' },
  };
  const { say } = await testApp(filesEnv(syntheticMarket({ stocks })));
  for (const words of ['10 apple shares at 180$', '100 phillips 66', 'bank of america 1000.1'])
    expect((await say(`/portfolio add ${words}`)).error).toBeUndefined();
  const held = async () =>
    Object.fromEntries((await say('/portfolio export')).json.holdings.map((each) => [each.symbol, each.quantity]));
  return { say, held };
}

it('sells a part at the same unit cost, and takes a name that ends in a number whole', async () => {
  const { say, held } = await holder();
  expect((await say('/portfolio remove AAPL 4')).text).toContain('You had 10 AAPL, and now have 6');
  await say('/portfolio remove 1 share of apple, bank of america 1000');
  await say('/portfolio remove phillips 66');
  await say('/portfolio remove AAPL quantity=2');
  expect(await held()).toEqual({ AAPL: 3, BAC: 0.1 });
  expect((await say('/portfolio export')).json.holdings[0]).toMatchObject({ average_cost: 180, cost_currency: 'USD' });
  await say('/portfolio remove bank of america AAPL');
  expect((await say('/portfolio show')).error).toContain('no portfolio yet');
});

it('refuses what it would have to guess, and changes nothing', async () => {
  const { say, held } = await holder();
  for (const [words, cause] of [
    ['remove AAPL 11', 'You hold 10 AAPL, not 11'],
    ['remove AAPL 6, apple 6', 'not 12'],
    ['remove AAPL 0', 'above zero'],
    ['remove AAPL 1,000', 'could be 1000 or 1'],
    ['remove AAPL BAC 5', 'put commas'],
    ['remove AAPL 5 BAC', 'nothing was removed'],
    ['remove MSFT 5', '"MSFT" is not in your portfolio'],
    ['add phillips 66', 'Phillips 66 is a name'],
    ['add $500 of AAPL', 'sum of money'],
    ['add 10 AAPL for 1800', 'the total or one unit'],
    ['add AAPL 10 @ 180 cost=190', 'cost is given twice'],
  ])
    expect((await say(`/portfolio ${words}`)).error, words).toContain(cause);
  expect(await held()).toEqual({ AAPL: 10, PSX: 100, BAC: 1000.1 });
});

it('lets only one of two sales at once take the same units', async () => {
  const { say, held } = await holder();
  const replies = await Promise.all([say('/portfolio remove AAPL 7'), say('/portfolio remove AAPL 7')]);
  expect([replies.filter(({ error }) => error).length, (await held()).AAPL]).toEqual([1, 3]);
});
