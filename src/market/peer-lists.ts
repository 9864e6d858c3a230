import { readFileSync } from 'node:fs';
import { readTable } from '../input/table.ts';
import { packageFile } from '../runtime/paths.ts';

/** The symbols that `data/peers.csv` has for a sector, or for a kind of fund. */
export function listedIn(group: string): string[] {
  let symbols: string[] = [];
  readTable(readFileSync(packageFile('data', 'peers.csv'), 'utf8'), 'peers.csv', ['group', 'symbols'], (row) => {
    if (row.text('group') === group) symbols = row.required('symbols').split(' ');
  });
  return symbols;
}
