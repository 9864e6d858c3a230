import { readFileSync } from 'node:fs';
import { readTable, type TableRow } from '../input/table.ts';
import type { IsoDate } from '../lib/dates.ts';
import { packageFile } from '../runtime/paths.ts';
import type { Asset } from './provider.ts';
import type { CoinDetails } from './vendors/vendor.ts';

/** Reads a table that ships in `data/`, on first use. A bad row there is a fault of ours, so it is not skipped. */
export function shippedTable<T>(file: string, key: string, read: (row: TableRow) => T): () => ReadonlyMap<string, T> {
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

const readCoinFacts = (row: TableRow): CoinFacts => ({
  name: row.required('name'),
  kind: row.text('kind'),
  adoptedFrom: row.date('adopted_from'),
  usefulFrom: row.date('useful_from'),
});

/** By symbol. Each describes the largest coin with that symbol. */
export const coinFacts: () => ReadonlyMap<string, CoinFacts> = shippedTable(
  'crypto-facts.csv',
  'symbol',
  readCoinFacts,
);

const coinFactsById: () => ReadonlyMap<string, CoinFacts> = shippedTable('crypto-facts.csv', 'id', readCoinFacts);

/** The vendor's id decides where there is one. Without it the symbol does, and a smaller namesake has `@` in its id. */
export function factsOfCoin({ id, symbol, ref }: Asset): CoinFacts | undefined {
  if (ref) return coinFactsById().get(ref);
  return id.includes('@') ? undefined : coinFacts().get(symbol);
}

/** What hardly changes about a large coin. Its symbol and name are those that it had when the row was written. */
export interface ShippedCoin {
  symbol: string;
  name: string;
  kind: CoinDetails['kind'];
  launched?: IsoDate;
  /** A day on which it had a price, where its launch is unknown. */
  tradedBy?: IsoDate;
}

/** By CoinGecko's id. */
export const shippedCoins: () => ReadonlyMap<string, ShippedCoin> = shippedTable('coins.csv', 'id', (row) => ({
  symbol: row.required('symbol'),
  name: row.required('name'),
  kind: row.required('kind') as ShippedCoin['kind'],
  launched: row.date('launched'),
  tradedBy: row.date('traded_by'),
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

/** The names of the built-in mutual funds, by symbol. */
export const mutualFundNames: () => ReadonlyMap<string, string> = shippedTable('mutual-funds.csv', 'symbol', (row) =>
  row.required('name'),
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
