import { readFileSync } from 'node:fs';
import { readTable, type TableRow } from '../input/table.ts';
import type { IsoDate } from '../lib/dates.ts';
import { packageFile } from '../runtime/paths.ts';

/** Reads a table that ships in `data/`, on first use. A bad row there is a fault of ours, so it is not skipped. */
function shippedTable<T>(file: string, key: string, read: (row: TableRow) => T): () => ReadonlyMap<string, T> {
  let rows: Map<string, T> | undefined;
  return () => {
    if (rows) return rows;
    const found = new Map<string, T>();
    const text = readFileSync(packageFile('data', file), 'utf8');
    const [bad] = readTable(text, `data/${file}`, [key], (row) => found.set(row.required(key), read(row)));
    if (bad) throw new Error(bad.message);
    rows = found;
    return rows;
  };
}

export interface CoinFacts {
  name: string;
  kind?: string;
  adoptedFrom?: IsoDate;
  usefulFrom?: IsoDate;
}

export const coinFacts: () => ReadonlyMap<string, CoinFacts> = shippedTable('crypto-facts.csv', 'symbol', (row) => ({
  name: row.required('name'),
  kind: row.text('kind'),
  adoptedFrom: row.date('adopted_from'),
  usefulFrom: row.date('useful_from'),
}));

/** The names of the built-in UCITS funds, by symbol. */
export const ucitsFunds: () => ReadonlyMap<string, string> = shippedTable('ucits-funds.csv', 'symbol', (row) =>
  row.required('name'),
);

/** The ISINs of the built-in UCITS funds, by symbol. */
export const ucitsIsins: () => ReadonlyMap<string, string | undefined> = shippedTable(
  'ucits-funds.csv',
  'symbol',
  (row) => row.text('isin'),
);

/** The names of the built-in stocks, by symbol. */
export const stockNames: () => ReadonlyMap<string, string> = shippedTable('stocks.csv', 'symbol', (row) =>
  row.required('name'),
);

/** Short forms, former names and a fund's tickers on other exchanges, with the asset that each stands for. */
export const otherNames: () => ReadonlyMap<string, { type: string; symbol: string }> = shippedTable(
  'other-names.csv',
  'name',
  (row) => ({ type: row.required('type'), symbol: row.required('symbol') }),
);

/** Maps an ISIN to its symbol, for assets whose provider gives no ISIN. */
export const symbolsByIsin: () => ReadonlyMap<string, string> = shippedTable('isins.csv', 'isin', (row) =>
  row.required('symbol'),
);
