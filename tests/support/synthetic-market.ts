// Writes a made-up market in the layout of the files provider:
//
//   const folder = syntheticMarket({
//     stocks: { GOOD: {}, DEBT: { statement: { debt: 9e10 } }, SINK: { price: slide('2024-03-01', '2024-04-01', -0.4) } },
//     funds: { DEAR: { expense_ratio_pct: 0.9 } },
//     coins: { BTC: {} },
//     macro: { vix: (date) => (date < '2024-06-01' ? 18 : 35) },
//   });
//
// An asset with no changes is a firm A+ on any date from 2022. A coin also needs adoption, so call it BTC or ETH.
// `price`, `volume`, a coin's `market_cap` and each macro series take a number or a function of the date; undefined
// leaves the day out. `statement` takes cells, or a function of the fiscal year that returns cells, or null for no
// filing. Any other key is a column of assets.csv.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from './scratch.ts';

export const START = '2021-01-04';
/** A Friday. */
export const END = '2024-06-28';

const DAY = 86_400_000;
const yearsSinceStart = (date) => (Date.parse(date) - Date.parse(START)) / DAY / 365.25;
const at = (value, key) => (typeof value === 'function' ? value(key) : value);

/** From -1 to 1. It depends on the seed and the date alone, so a later `end` leaves earlier days as they were. */
function noise(seed, date) {
  let hash = 2166136261;
  for (const letter of `${seed}${date}`) hash = Math.imul(hash ^ letter.charCodeAt(0), 16777619);
  hash = Math.imul(hash ^ (hash >>> 15), 2246822507);
  return (hash ^ (hash >>> 13)) / 2 ** 31;
}

/** A calm price path from 100. */
export const steady =
  (yearly = 0.15, seed = 'steady') =>
  (date) =>
    100 * (1 + yearly) ** yearsSinceStart(date) * (1 + 0.005 * noise(seed, date));

/** `path`, moved by the fraction `change` little by little between two dates. Nest it for a fall and a recovery. */
export const slide =
  (from, to, change, path = steady()) =>
  (date) => {
    const done = (Date.parse(date) - Date.parse(from)) / (Date.parse(to) - Date.parse(from));
    return path(date) * (1 + change) ** Math.min(1, Math.max(0, done));
  };

const calendars = new Map();

function calendar(start, end, weekends) {
  const key = [start, end, weekends].join();
  if (calendars.has(key)) return calendars.get(key);
  const dates = [];
  calendars.set(key, dates);
  for (let time = Date.parse(start); time <= Date.parse(end); time += DAY) {
    if (weekends || new Date(time).getUTCDay() % 6 !== 0) dates.push(new Date(time).toISOString().slice(0, 10));
  }
  return dates;
}

/** Revenue grows 20% a year, the net margin is 25% and the return on equity 25%. Each is filed on 15 February. */
function statementOf(year) {
  const revenue = Math.round(1e10 * 1.2 ** (year - 2020));
  return {
    period_end: `${year}-12-31`,
    filed: `${year + 1}-02-15`,
    revenue,
    operating_income: revenue * 0.3,
    net_income: revenue * 0.25,
    operating_cash_flow: revenue * 0.3,
    capex: revenue * 0.05,
    equity: revenue,
    debt: 0,
    diluted_shares: 1e9,
  };
}

const LISTED = { region: 'US', currency: 'USD' };
const DEFAULTS = {
  stock: { ...LISTED, sector: 'Information Technology', industry: 'Software', market_cap: 5e10, price_earnings: 20 },
  etf: {
    ...LISTED,
    holds: 'equity',
    focus: 'broad',
    structure: 'plain',
    ucits: false,
    inception: '2010-01-04',
    expense_ratio_pct: 0.03,
    aum: 2e10,
    top10_weight_pct: 25,
    volume: 5e7,
  },
  crypto: { kind: 'coin', inception: '2012-01-02', circulating_supply: 9e8, total_supply: 1e9, volume: 4e9 },
};

/** A bull market with no adjustment in force. */
const MACRO = {
  vix: 18,
  sp500: steady(0.15, 'index'),
  yield_2y: 3,
  yield_10y: 4,
  policy_rate: 3,
  cpi: (date) => 100 * 1.02 ** yearsSinceStart(date),
  dollar_index: 100,
  eur_per_usd: 0.8,
  chf_per_usd: 0.9,
  gbp_per_usd: 0.75,
};

DEFAULTS.mutual_fund = { ...DEFAULTS.etf, volume: undefined };

function writeTable(folder, name, rows) {
  if (rows.length === 0) return;
  const columns = Object.keys(rows.reduce((all, row) => Object.assign(all, row), {}));
  const cell = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const lines = [columns, ...rows.map((row) => columns.map((column) => cell(String(row[column] ?? ''))))];
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
}

function writeType(folder, type, assets, { start, end, seed }) {
  const dates = calendar(start, end, type === 'crypto');
  const tables = { assets: [], prices: [], statements: [] };
  for (const [symbol, changes] of Object.entries(assets)) {
    const { price = steady(0.15, `${seed}${symbol}`), volume, statement, ...row } = { ...DEFAULTS[type], ...changes };
    const cap = type === 'crypto' ? (row.market_cap ?? 2e11) : undefined;
    if (type === 'crypto') delete row.market_cap;
    tables.assets.push({ symbol, name: `Synthetic ${symbol}`, as_of: start, ...row });
    for (const date of dates) {
      const close = at(price, date)?.toPrecision(8);
      if (close) tables.prices.push({ symbol, date, close, volume: at(volume, date), market_cap: at(cap, date) });
    }
    if (type !== 'stock') continue;
    for (let year = Number(start.slice(0, 4)) - 7; year < Number(end.slice(0, 4)); year++) {
      const cells = at(statement, year);
      if (cells !== null) tables.statements.push({ symbol, ...statementOf(year), ...cells });
    }
  }
  for (const [name, rows] of Object.entries(tables)) writeTable(folder, `${type}/${name}.csv`, rows);
}

/** Writes the market into `folder` and returns the folder. Write it again with a later `end` to let time pass. */
export function writeMarket(
  folder,
  { stocks = {}, funds = {}, mutualFunds = {}, coins = {}, macro = {}, ...options } = {},
) {
  const span = { start: START, end: END, seed: 1, ...options };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'SYNTHETIC.txt'), 'Every figure in this folder is made up, for tests.\n');
  writeType(folder, 'stock', stocks, span);
  writeType(folder, 'etf', funds, span);
  writeType(folder, 'mutual_fund', mutualFunds, span);
  writeType(folder, 'crypto', coins, span);
  const weekdays = calendar(span.start, span.end, false);
  const months = calendar(span.start, span.end, true).filter((date) => date.endsWith('-01'));
  const readings = Object.entries({ ...MACRO, ...macro }).flatMap(([series, value]) =>
    (/^cpi$|_per_usd$/.test(series) ? [`${span.start.slice(0, 8)}01`, ...months] : weekdays)
      .map((date) => ({ series, date, value: at(value, date) }))
      .filter((row) => row.value !== undefined),
  );
  writeTable(folder, 'macro.csv', readings);
  return folder;
}

/** The market in a folder that is removed when the test ends. */
export const syntheticMarket = (description) => writeMarket(scratchFolder(), description);
