import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../src/lib/errors.ts';
import { Directory } from '../../src/market/directory.ts';
import { Market } from '../../src/market/market.ts';
import { testApp } from '../support/chat.ts';

/** The sizes are synthetic. */
const ASSETS = [
  ['stock:AAPL', 'Apple Inc.', 90],
  ['stock:BRK.B', 'Berkshire Hathaway', 80],
  ['stock:BARC.L', 'Barclays plc', 5],
  ['stock:NESN.SW', 'Nestlé SA', 6],
  ['stock:HPQ', 'HP Inc.', 4],
  ['etf:BTC', 'A Bitcoin Trust', 1],
  ['crypto:BTC', 'Bitcoin', 70],
  ['crypto:STX', 'Stacks', 2],
  ['stock:STX', 'Seagate Technology', 7],
  ['crypto:TWIN@small-twin', 'Small Twin', 1, 'small-twin'],
  ['crypto:TWIN', 'Large Twin', 3, 'large-twin'],
].map(([id, name, size, ref]) => ({ id, type: id.split(':')[0], symbol: id.split(/[:@]/)[1], name, size, ref }));

const directory = new Directory(ASSETS);
const listing = {
  name: 'listing',
  find: async (query) => directory.find(query).reverse(),
  suggest: async (query) => directory.suggest(query),
  macro: async () => ({ origin: { provider: 'listing', warnings: [] } }),
};
const fail = () => Promise.reject(new UserError('The provider is down.', 'unavailable'));
const down = { name: 'down', find: fail, suggest: fail, macro: fail };
const market = new Market([listing]);

it.each([
  ['stock:BRK.B', ['BRK.B', 'brk-b', 'BRK/B', 'berkshire']],
  ['stock:AAPL', ['$aapl', ' AAPL, ', 'NASDAQ:AAPL', 'apple', 'US0378331005', 'ＡＡＰＬ']],
  ['stock:BARC.L', ['BARC.L', 'LON:BARC']],
  ['stock:NESN.SW', ['nesn.sw', 'nestle']],
  ['crypto:BTC', ['BTC', 'BTC-USD', 'bitcoin']],
  ['crypto:STX', ['crypto:STX']],
  ['crypto:TWIN@small-twin', ['crypto:TWIN@small-twin']],
])('finds %s from %j', async (id, texts) => {
  for (const text of texts) expect((await market.resolve(text)).asset.id, text).toBe(id);
});

it('takes the larger of two types and offers the other, unless a type is given', async () => {
  expect(await market.resolve('STX')).toMatchObject({ asset: { id: 'stock:STX' }, others: [{ id: 'crypto:STX' }] });
  expect(await market.resolve('STX', 'crypto')).toMatchObject({ asset: { id: 'crypto:STX' }, others: [] });
});

it("takes the larger of two coins, with the provider's id", async () => {
  expect(await market.resolve('twin')).toMatchObject({ asset: { ref: 'large-twin' }, others: [{ ref: 'small-twin' }] });
});

it.each([
  ['APPL', /did you mean AAPL/i],
  ['HP', /No asset found.*HPQ/],
  ['EURUSD=X', /currencies are not graded/],
  ['USDT', /stablecoins are not graded/],
  ['A'.repeat(81), /at most 80/],
])('refuses %s with the reason', async (text, message) => {
  await expect(market.resolve(text)).rejects.toThrow(message);
});

it('answers any text with an asset or a user error', async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), async (text) => {
      const outcome = await market.resolve(text).catch((error) => error);
      expect(outcome instanceof UserError || ASSETS.includes(outcome.asset)).toBe(true);
    }),
  );
});

it('marks an answer from a fallback, and never calls a symbol unknown in an outage', async () => {
  const both = new Market([down, listing]);
  expect((await both.macro({})).origin).toMatchObject({ fallback: true, warnings: ['The provider is down.'] });
  await expect(both.resolve('ZZZZ')).rejects.toMatchObject({ code: 'unavailable' });
});

it('suggests a name that has the word before a larger one that only starts like it', async () => {
  const { services } = await testApp();
  await expect(services.market.resolve('gold')).rejects.toThrow(/Did you mean GLD \(.+\), GS /);
});
