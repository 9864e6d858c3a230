import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { typeNamed } from '../../../src/scoring/registry.ts';
import { dataSetOf } from '../../support/data-sets.ts';
import { scratchFolder } from '../../support/scratch.ts';

function read(statements) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'stock'));
  writeFileSync(join(folder, 'stock', 'assets.csv'), 'symbol\nSYN\n');
  writeFileSync(join(folder, 'stock', 'statements.csv'), statements);
  const [data, stock] = [dataSetOf(folder), typeNamed('stock')];
  const snapshot = data.measurer(stock)(data.assets(stock).rows.get('SYN'), '2026-06-30');
  return { snapshot, bad: data.badRows(stock).map(({ message }) => message) };
}

it('reads optional lines from a file, with payments of either sign', () => {
  const { snapshot } = read('symbol,period_end,EPS,Dividends Paid,cash,inventory\nSYN,2025-12-31,-1.25,(30),0,\n');
  expect(snapshot.statements.years[0].lines).toEqual({ eps: -1.25, dividends_paid: 30, cash: 0 });
});

it('reports a bad cell among them, and grades as it would without that column', () => {
  const plain = read('symbol,period_end,revenue,net_income\nSYN,2025-12-31,100,10\n');
  const { snapshot, bad } = read('symbol,period_end,revenue,net_income,cash\nSYN,2025-12-31,100,10,-5\n');
  expect(snapshot).toEqual(plain.snapshot);
  expect(bad).toEqual([...plain.bad, "a cell of SYN's statement for 2025-12-31: cash: -5 is below zero."]);
});
