import type { IsoDate } from '../lib/dates.ts';
import { shippedTable } from '../market/facts.ts';
import { plainName } from './names.ts';

/** Companies that people name together, as they stood on one date. */
export interface Group {
  name: string;
  names: string[];
  symbols: ReadonlySet<string>;
  asOf: IsoDate;
}

export const groups: () => ReadonlyMap<string, Group> = shippedTable('groups.csv', 'name', (row) => ({
  name: row.required('name'),
  names: [row.required('name'), ...(row.text('also')?.split(';') ?? [])],
  symbols: new Set(row.required('symbols').split(' ')),
  asOf: row.required('as_of'),
}));

export const groupNamed = (text: string): Group | undefined =>
  [...groups().values()].find(({ names }) => names.some((name) => plainName(name) === plainName(text)));
