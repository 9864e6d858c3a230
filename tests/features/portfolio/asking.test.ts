import { describe, expect, it } from 'vitest';
import { holdingsIn } from '../../../src/features/portfolio/import/holdings.ts';
import { toDay } from '../../../src/lib/dates.ts';
import { requestOf } from '../../../src/surfaces/chat/chat.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, syntheticMarket } from '../../support/synthetic-market.ts';

const ANN = { platform: 'slack', space: 'slack:T', channel: 'slack:C', user: 'slack:ann', private: true };
const stocks = { BA: { name: 'Boeing', price: 200 }, KO: { name: 'Coca-Cola', price: 60 }, STX: { price: 90 } };
const folder = () => syntheticMarket({ stocks, coins: { STX: { name: 'Stacks', price: 2 } } });
const summary = ({ holdings }) =>
  holdings.map(({ asset, symbol, name, quantity }) => `${asset?.id ?? `?${symbol ?? name}`} ${quantity}`).join('; ');

async function reader(splits?) {
  const { market } = (await testApp(filesEnv(folder()))).services;
  const prices = market.prices.bind(market);
  if (splits) market.prices = async (...args) => ({ ...(await prices(...args)), splits });
  return (text) => holdingsIn(market, Buffer.from(text), 'p.csv');
}

describe('an imported row', () => {
  it('is a holding only on evidence, and is otherwise listed', async () => {
    const read = await reader();
    const plain = await read('Stock,Shares\nKO,4\nBoeing,1\nSavings goal,9000');
    expect([summary(plain), plain.skipped]).toMatchObject(['stock:KO 4; stock:BA 1', [{ line: 4 }]]);
    const plan = await read('Fund,Units,Price\nLifecycle 2040,10,25\nBank deposit,300,1.00');
    expect([summary(plan), plan.holdings[0].price, plan.cash]).toMatchObject([
      '?Lifecycle 2040 10',
      { amount: 25 },
      [{ amount: 300 }],
    ]);
  });

  it.each([
    ['Fund,Units,Fund Price,Closing Balance\nLifecycle 2040,10,$25.00,$250.00\nStable Growth,4,$5.00,$20.00', 270],
    ['Fund,Units,Value\nLifecycle 2040,10,250', 250],
  ])('counts at the value in the file where a fund has no ticker (%#)', async (text, total) => {
    const { say } = await testApp(filesEnv(folder()));
    await say(`/portfolio import\n${text}`, ANN);
    expect((await say('/portfolio show', ANN)).json.total_value).toBe(total);
  });

  it('gives its money to the cash, and its statement gives the date', async () => {
    const { cash, holdings } = await (await reader())(
      'Positions as of 2024-06-28\nSymbol,Name,Qty,Price,Value\nKO,Coca-Cola,4,60,$240\nSPAXX**,,,,$50\n,US TREASURY NOTE 4% 2030,1000,99,$990\nTotal,,,,$1280',
    );
    expect(cash).toMatchObject([
      { label: 'SPAXX', amount: 50, currency: 'USD' },
      { amount: 990, kind: 'bonds' },
    ]);
    expect(holdings[0].date).toBe('2024-06-28');
  });

  it('is held against the close, which tells a coin, a namesake and a foreign market', async () => {
    const read = await reader();
    expect(summary(await read('Symbol,Qty,Price\nSTX,5,2.1\nKO,1,61'))).toBe('crypto:STX 5; stock:KO 1');
    expect(summary(await read('Symbol,Qty,Price\nSTX,5,88\nKO,1,61'))).toBe('stock:STX 5; stock:KO 1');
    expect(summary(await read('Date,Action,Symbol,Qty,Price\n2022-03-01,Buy,BA,5,17\n2022-03-01,Buy,KO,1,61'))).toBe(
      '?BA 5; stock:KO 1',
    );
    expect(summary(await read('Code,Qty,Last\nBA,1,4500\nZZZ,1,5\nKO,1,61'))).toBe('?BA 1; ?ZZZ 1; ?KO 1');
  });

  it('is restated for a split that no source books only where its date is sure', async () => {
    const read = await reader();
    const bought = (date) => read(`Date,Action,Symbol,Name,Qty,Price\n${date},Buy,KO,Coca-Cola,10,240`);
    expect(summary(await bought('2022-03-01'))).toBe('stock:KO 40');
    const unsure = await bought('01/03/2022');
    expect([summary(unsure), unsure.notes]).toEqual(['stock:KO 10', [expect.stringContaining('may have split')]]);
  });

  it.each([
    ['left out', 4, '2022-03-01,Buy,KO,10,240\n2023-03-01,Sell,KO,5,60', 35, 60],
    ['listed', 4, '2022-03-01,Buy,KO,10,240\n2022-06-01,Split,KO,30,', 40, 60],
    ['restated by the broker', 4, '2022-03-01,Buy,KO,40,60', 40, 60],
    ['a spin-off', 1.281, '2022-03-01,Buy,KO,10,77', 10, 77],
  ])('counts a split once when it is %s', async (_how, ratio, rows, quantity, amount) => {
    const read = await reader([{ day: toDay('2022-06-01'), ratio }]);
    const { holdings } = await read(`Date,Action,Symbol,Qty,Price\n${rows}`);
    expect(holdings).toMatchObject([{ quantity, cost: { amount }, date: END }]);
  });
});

describe('unclear columns', () => {
  const FILE = 'Minu portfell\nKonto nr,Paber,Kogus,Muu\n12345678,BA,3,7\n12345678,KO,4,8';

  it('are picked from menus, and remembered for that member alone', async () => {
    const { chat, say } = await testApp(filesEnv(folder()));
    const ask = async (command) => {
      const cards = [];
      await chat.run(requestOf(command, ANN), {
        progress() {},
        show: async ({ card }) => void cards.push(card),
        fail: (error) => Promise.reject(error),
      });
      return cards.at(-1);
    };
    const pick = ({ menu }, heading) => ask(menu.options.find(({ label }) => label.includes(heading)).command);
    const first = await ask(`/portfolio import\n${FILE}`);
    expect(JSON.stringify(first)).not.toContain('12345678');
    expect((await pick(await pick(first, 'Paber'), 'Kogus')).title).toContain('Imported 2 holdings');

    const again = `/portfolio import\n${FILE.replace(',3,', ',5,')}`;
    expect((await say(again, ANN)).json.holdings).toMatchObject([{ symbol: 'BA', quantity: 5 }, { quantity: 4 }]);
    expect((await say(again, { ...ANN, user: 'slack:bob' })).card.title).toBe('Which column names the asset?');
  });

  it('are given by heading or by number, and a wrong choice is named', async () => {
    const { say } = await testApp(filesEnv(folder()));
    const run = (columns, text) => say(`/portfolio import ${columns}\n${text}`, ANN);
    const text = 'Symbol,Qty,Settled\nKO,4,3';
    const quantity = async (columns) => (await run(columns, text)).json.holdings[0].quantity;
    const quantities = [];
    for (const columns of ['columns=quantity:settled', '', 'columns=auto', ''])
      quantities.push(await quantity(columns));
    expect(quantities).toEqual([3, 3, 4, 4]);
    expect((await run('columns=symbol:1,quantity:2,cost:3', 'KO,4,55\nBA,1,190')).json.holdings).toMatchObject([
      { symbol: 'KO', quantity: 4, average_cost: 55 },
      { symbol: 'BA', quantity: 1, average_cost: 190 },
    ]);
    expect((await run('columns=quantity:9', text)).error).toContain('there is no column "9"');
    expect((await run('columns=colour:1', text)).error).toContain('is not like quantity:3');
  });
});
