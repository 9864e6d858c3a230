import { expect, it } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { changeContents, holdingsOf } from '../../../src/features/portfolio/holdings.ts';
import { testApp } from '../../support/chat.ts';

const ANN = { platform: 'slack', space: 'slack:T', channel: 'slack:C', user: 'slack:ann', private: false };
const held = ({ json }) => json.holdings.map(({ symbol, quantity }) => `${quantity} ${symbol}`);

it('brings back what an import replaced, even if the file was sent twice, and reverses itself', async () => {
  const { say } = await testApp();
  await say('/portfolio add AAPL 3 cost=100', ANN);
  for (const _ of [1, 2]) await say('/portfolio import\nsymbol,quantity\nMSFT,7', ANN);
  expect((await say('/portfolio add AAPL -1', ANN)).error).toBeDefined();
  const undone = await say('/portfolio undo', ANN);
  expect(undone).toMatchObject({ private: true, json: { holdings: [{ symbol: 'AAPL', average_cost: 100 }] } });
  expect(held(await say('/portfolio show', ANN))).toEqual(['3 AAPL']);
  expect(held(await say('/portfolio undo', ANN))).toEqual(['7 MSFT']);
});

it('takes back only the later of two edits that ran at once', async () => {
  const { say } = await testApp();
  await Promise.all([say('/portfolio add AAPL 2'), say('/portfolio add AAPL 2')]);
  expect(held(await say('/portfolio undo'))).toEqual(['2 AAPL']);
});

it('has nothing to undo for a row with no earlier copy, or after a delete', async () => {
  const { say, services } = await testApp();
  const sealed = await services.vault.seal('{"holdings":[{"symbol":"AAPL","quantity":1}]}', TERMINAL.user);
  await services.store.portfolios.compareAndSet(TERMINAL.user, undefined, sealed);
  expect((await say('/portfolio undo')).error).toContain('no import or edit to undo');
  await say('/portfolio remove AAPL');
  await say('/portfolio delete');
  expect((await say('/portfolio undo')).error).toContain('no import or edit to undo');
  expect(await services.store.portfolios.any()).toBeUndefined();
});

it('does not bring back a portfolio that was deleted during an edit', async () => {
  const { say, services } = await testApp();
  await say('/portfolio add AAPL 1');
  await changeContents(services, TERMINAL.user, async ({ holdings }) => {
    await services.store.portfolios.delete(TERMINAL.user);
    return { holdings: [...holdings, { symbol: 'MSFT', quantity: 2 }] };
  });
  expect(await holdingsOf(services, TERMINAL.user)).toEqual([{ symbol: 'MSFT', quantity: 2 }]);
  expect(held(await say('/portfolio undo'))).toEqual([]);
});
