import { describe, expect, it } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { followSplits } from '../../../src/features/portfolio/splits.ts';
import { toDay } from '../../../src/lib/dates.ts';
import { UserError } from '../../../src/lib/errors.ts';
import { requestOf } from '../../../src/surfaces/chat/chat.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { scratchFile } from '../../support/database.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const ANN = { platform: 'slack', space: 'slack:T', channel: 'slack:C', user: 'slack:ann', private: true };
const BROKER = 'symbol,quantity,price,value\nAAPL,3,200,600\nMSFT,1,400,400\nCash,,,250';
const EXCHANGE = 'symbol,quantity\nBTC,0.5\nAAPL,2';
const held = ({ json }) => json.holdings.map(({ symbol, quantity }) => `${quantity} ${symbol}`).sort();

async function withTwoAccounts() {
  const app = await testApp();
  const say = (text) => app.say(text, ANN);
  await say(`/portfolio import account="Roth IRA"\n${BROKER}`);
  await say(`/portfolio import\n${EXCHANGE}\naccount=Coins`);
  return { ...app, say };
}

describe('accounts', () => {
  it('adds them up, replaces only the one that is named, and undoes that with its cash', async () => {
    const { say } = await withTwoAccounts();
    expect(held(await say('/portfolio export'))).toEqual(['0.5 BTC', '1 MSFT', '5 AAPL']);
    await say('/portfolio import account="roth ira"\nsymbol,quantity\nKO,4');
    const after = await say('/portfolio export');
    expect([held(after), after.json.balances]).toEqual([['0.5 BTC', '2 AAPL', '4 KO'], []]);
    expect((await say('/portfolio undo')).json.balances).toMatchObject([{ account: 'Roth IRA', amount: 250 }]);
  });

  it('sells a part from one account only, and removes a whole account', async () => {
    const { say } = await withTwoAccounts();
    expect((await say('/portfolio remove AAPL 1')).error).toContain('You hold AAPL in Roth IRA and Coins');
    expect((await say('/portfolio remove AAPL 3 account=coins')).error).toContain('You hold 2 AAPL, not 3');
    expect((await say('/portfolio remove account=Bank')).error).toContain('You have Roth IRA and Coins');
    await say('/portfolio remove AAPL 1 account=coins');
    await say('/portfolio add MSFT 2 account=Coins');
    await say('/portfolio remove account="Roth IRA"');
    expect(held(await say('/portfolio export'))).toEqual(['0.5 BTC', '1 AAPL', '2 MSFT']);
  });

  it.each([
    ['Add as a new account', ['0.5 BTC', '1 MSFT', '5 AAPL']],
    ['Replace', ['0.5 BTC', '2 AAPL']],
  ])('asks in chat about a file with no account, and takes "%s" once', async (label, expected) => {
    const { say, chat, services } = await testApp();
    await say(`/portfolio import\n${BROKER}`, ANN);
    const cards = [];
    const reply = { progress() {}, show: async ({ card }) => void cards.push(card), fail: async () => {} };
    await chat.run(requestOf(`/portfolio import\n${EXCHANGE}`, ANN), reply);
    expect(held(await say('/portfolio export', ANN))).toEqual(['1 MSFT', '3 AAPL']);
    const command = cards[0].buttons.find((button) => button.label === label).command.replace(/^[^/]*/, '');
    const kept = await services.store.cache.get(`card:${ANN.user}:${/kept:\w+/.exec(command)}`);
    expect(await services.vault.tryOpen(kept.value, ANN.user)).toContain('The pasted text');
    expect((await say(command, { ...ANN, user: 'slack:bob' })).error).toContain('no longer kept');
    await say(command, ANN);
    expect((await say(command, ANN)).error).toContain('no longer kept');
    expect(held(await say('/portfolio export', ANN))).toEqual(expected);
  });

  it('sets cash in each currency, and removes it at zero', async () => {
    const { say } = await testApp();
    for (const sum of ['100', '$5,000', '2.500 €', '7k chf']) await say(`/portfolio cash ${sum}`);
    expect((await say('/portfolio cash -5')).error).toContain('not a sum of zero or more');
    expect((await say('/portfolio cash 0 CHF')).json.balances).toMatchObject([
      { amount: 5000, currency: 'USD' },
      { amount: 2500, currency: 'EUR' },
    ]);
  });
});

describe('splits', () => {
  const asset = { id: 'stock:ACME', type: 'stock', symbol: 'ACME', name: 'Acme' };
  const lot = { asset, quantity: 10, cost: { amount: 400 } };
  const closes = { days: [toDay('2026-06-30')], values: [80] };
  const marketWith = (date, ratio) => ({ prices: async () => ({ closes, splits: [{ day: toDay(date), ratio }] }) });

  it.each([
    ['follows one after its date', '2026-06-01', 5, 50, 80],
    ['follows a reverse one', '2026-06-01', 0.1, 1, 4000],
    ['leaves one of its own day', '2026-05-01', 5, 10, 400],
    ['leaves one that is only announced', '2026-07-15', 5, 10, 400],
    ['leaves a spin-off that is booked as one', '2026-06-01', 1.281, 10, 400],
  ])('%s', async (_, date, ratio, quantity, amount) => {
    const { holding, note } = await followSplits(marketWith(date, ratio), { ...lot, date: '2026-05-01' });
    expect([holding.quantity, holding.cost.amount, Boolean(note)]).toEqual([quantity, amount, quantity !== 10]);
  });

  it('never changes a holding with no date, and says what it may be', async () => {
    const { holding, note, doubt } = await followSplits(marketWith('2026-06-01', 5), lot);
    expect([holding, doubt, note]).toEqual([lot, 'split', expect.stringContaining('you have 50')]);
  });

  it('knows that an outage may hide one', async () => {
    const down = { prices: () => Promise.reject(new UserError('Down.', 'unavailable')) };
    expect((await followSplits(down, { ...lot, date: '2026-05-01' })).doubt).toBe('outage');
  });

  it("follows one that restates a folder's prices, once, through later edits", async () => {
    const database = { DISCOVERY_DATABASE_URL: scratchFile() };
    const at = (price) => testApp({ ...filesEnv(syntheticMarket({ stocks: { ACME: { price } } })), ...database });
    await (await at(400)).say('/portfolio add ACME 10 @ 400', TERMINAL);
    const { say } = await at(80);
    expect((await say('/portfolio show')).json.holdings).toMatchObject([{ quantity: 50, average_cost: 80, gain: 0 }]);
    expect((await say('/portfolio remove ACME 20')).text).toContain('your 10 count as 50');
    await say('/portfolio add ACME 10 @ 80');
    expect((await say('/portfolio show')).json.holdings).toMatchObject([{ quantity: 40, average_cost: 80 }]);
  });
});
