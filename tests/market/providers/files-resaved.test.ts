import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readTable } from '../../../src/input/table.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

function cellsOf(text, read) {
  const values = [];
  const bad = readTable(text, 'a.csv', ['symbol'], (row) => values.push(read(row)));
  return [...values, ...bad.map(({ message }) => message)];
}
const datesOf = (...rows) =>
  cellsOf(`symbol,date,other\n${rows.map((row) => `A,${row}${row.includes(',') ? '' : ','}`).join('\n')}`, (row) =>
    row.date('date'),
  );

it.each([
  [['03/05/2024', '25/05/2024'], '2024-05-03'],
  [['3/5/2024 0:00', '3/25/2024 0:00'], '2024-03-05'],
  [['03-05-2024,13-01-2020'], '2024-05-03'],
  [['03/05/2024,01/13/2020', '25/05/2024'], '2024-05-03'],
  [['3/5/24', '3/25/24'], '2024-03-05'],
  [['05.03.24'], '2024-03-05'],
  [['5-Okt-99'], '1999-10-05'],
])('reads the first of %j as %s', (rows, date) => {
  expect(datesOf(...rows)[0]).toBe(date);
});

it('settles the order by a date far down the file', () => {
  expect(datesOf(...Array(600).fill('01/02/2024'), '13/02/2024')[0]).toBe('2024-02-01');
});

it('refuses a date whose order nothing settles, and gives its readings', () => {
  expect(() => datesOf('03/05/2024', '04/05/2024')).toThrow(/line 2: date: .* 2024-05-03 or 2024-03-05, and no other/);
  expect(() => datesOf('45355')).toThrow("a spreadsheet's day number");
  expect(() => datesOf('21/08/24')).toThrow('2024-08-21 or 2021-08-24');
  expect(datesOf('25/05/2024', '05/26/2024', '03/05/2024').at(-1)).toContain('its column mixes the orders');
});

it('reads a Ticker heading, local flags and shortened amounts', () => {
  const text = 'Ticker;ucits;aum;fee\nA;FALSCH;4.51T;0,03\nB;VRAI;2,5 Mrd.;0,1\nC;WAHR;4.512T;0,2';
  expect(cellsOf(text, (row) => [row.text('symbol'), row.flag('ucits'), row.number('aum')])).toEqual([
    ['A', false, 4.51e12],
    ['B', true, 2.5e9],
    expect.stringContaining('could be 4.512 or 4512'),
  ]);
});

it('uses a file or folder whose name can mean nothing else, and names one that is only near', async () => {
  const folder = syntheticMarket({ stocks: { GOOD: { price: 30 } } });
  const move = (from, to) => renameSync(join(folder, from), join(folder, to));
  move('stock/prices.csv', 'stock/Prices.CSV');
  move('stock', 'Stocks');
  const { say } = await testApp(filesEnv(folder));
  expect((await say('/score GOOD')).json.price.value).toBe(30);
  move('Stocks/Prices.CSV', 'Stocks/prices (1).csv');
  expect((await say('/score GOOD')).text).toContain('Stocks/prices (1).csv is not read');
  move('Stocks', 'stcok');
  mkdirSync(join(folder, 'notes'));
  for (const command of ['/score GOOD', '/discover stock'])
    expect((await say(command)).error).toContain('stcok is not read. If it is meant as the folder stock');
});

it.each([
  ['prices', 'GOOD.'],
  ['prices', 'ＧＯＯＤ'],
  ['statements', 'GOOD.'],
])('gives no firm grade when the last row of %s spells the symbol %s', async (table, spelling) => {
  const folder = syntheticMarket({ stocks: { GOOD: {} } });
  const file = join(folder, `stock/${table}.csv`);
  writeFileSync(file, readFileSync(file, 'utf8').replace(/GOOD(?![\s\S]*GOOD)/, spelling));
  const { say } = await testApp(filesEnv(folder));
  const { text } = await say('/score GOOD');
  expect(text).toContain(`Skipped the rows of "${spelling}" in stock/${table}`);
  expect(text).toMatch(/provisional/i);
});
