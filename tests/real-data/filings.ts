import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { daysBetween } from '../../src/lib/dates.ts';
import { measure } from '../../src/market/measure.ts';
import { mergeStatements } from '../../src/market/providers/live/merge-statements.ts';
import { statementsOf } from '../../src/market/vendors/sec/company-facts.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS } from '../../src/scoring/settings.ts';
import { gradeReading } from '../../src/screening/assess.ts';
import { dataSetOf } from '../support/data-sets.ts';
import { shared } from './shared.ts';

const stock = typeNamed('stock');

export const filerSymbols = () =>
  readdirSync(shared('filings', 'companyfacts'))
    .map((file) => file.replace('.json.gz', ''))
    .sort();

export const companyFacts = (symbol) =>
  JSON.parse(gunzipSync(readFileSync(shared('filings', 'companyfacts', `${symbol}.json.gz`))));

const read = new Map();

export function filedStatements(symbol) {
  if (!read.has(symbol)) read.set(symbol, statementsOf(companyFacts(symbol)));
  return read.get(symbol);
}

/** A copy of a reply in which `change` has replaced each tag's facts. */
export function changeFacts({ facts }, change) {
  const mapValues = (record, map) =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
  return {
    facts: mapValues(facts, (concepts) =>
      mapValues(concepts, ({ units }, tag) => ({ units: mapValues(units, (rows) => change(rows, tag)) })),
    ),
  };
}

/** A company's grade on `date`, from its real prices and from the SEC's statements alone. */
export function gradeOn(symbol, date, statements = filedStatements(symbol)) {
  const data = dataSetOf(shared('market'));
  const { asset, traits } = data.assets(stock).rows.get(symbol);
  const raw = {
    asset,
    stated: traits,
    currency: 'USD',
    closes: data.prices(stock).closes.get(symbol),
    pricesChecked: true,
    statements: statements && mergeStatements([{ ...statements, source: 'SEC EDGAR' }], date),
    usdPerStatementUnit: 1,
    sp500: data.macroTable().series.sp500,
    sources: [],
  };
  const snapshot = measure(stock, raw, date);
  return { ...gradeReading({ snapshot, macro: data.macro(date) }, DEFAULT_SETTINGS), snapshot };
}

/** Finds the data vendor's figures for a fiscal year. */
export function readReference() {
  const [names, ...lines] = readFileSync(shared('filings', 'reference.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const rows = lines.map((cells) => Object.fromEntries(names.map((name, i) => [name, i < 2 ? cells[i] : +cells[i]])));
  return (symbol, periodEnd) =>
    rows.find((row) => row.symbol === symbol && Math.abs(daysBetween(row.period_end, periodEnd)) <= 20);
}
