import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readLists } from '../../../../src/market/providers/live/lists.ts';
import { isIsin } from '../../../../src/market/symbols.ts';
import { packageFile } from '../../../../src/runtime/paths.ts';

const { stocks, ucits, benchmarks } = readLists();

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'aplus-lists-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

describe('the built-in lists', () => {
  it.each([
    ['US', 300],
    ['EU', 150],
    ['CH', 30],
  ])('cover %s with at least %i companies', (region, least) => {
    expect([...stocks.values()].filter((stock) => stock.region === region).length).toBeGreaterThanOrEqual(least);
  });

  it.each([
    ['stocks.csv', stocks],
    ['ucits-funds.csv', ucits],
    ['benchmarks.csv', benchmarks],
  ])('name each symbol of %s once, in our form, and say where the row is from', (file, list) => {
    const rows = parse(readFileSync(packageFile('data', file)), { columns: true });
    expect(rows.map((row) => row.symbol)).toEqual([...list.keys()]);
    expect(rows.filter((row) => !row.label.startsWith('model-compiled'))).toEqual([]);
  });

  it('give each listing a name of its own and the region of its exchange', () => {
    const all = [...stocks.values(), ...ucits.values()];
    const regions = { US: /^[A-Z]+(\.[AB])?$/, CH: /\.SW$/, EU: /\.(L|DE|PA|AS|MC|MI|CO|ST|HE|BR|OL|VI|IR|LS)$/ };
    expect(all.filter(({ symbol, region }) => !regions[region].test(symbol))).toEqual([]);
    expect(new Set(all.map(({ name }) => name)).size).toBe(all.length);
  });

  it('give each UCITS fund a valid ISIN of its own, an index and a dated fee as a fraction', () => {
    const funds = [...ucits.values()];
    expect(funds.length).toBeGreaterThanOrEqual(55);
    expect(new Set(funds.map(({ isin }) => isin).filter(isIsin)).size).toBe(funds.length);
    expect(funds.filter(({ asOf, figures }) => !(asOf && figures.index && figures.expense_ratio < 0.01))).toEqual([]);
    expect(ucits.get('CSPX.L')).toMatchObject({ isin: 'IE00B5BMR087', figures: { expense_ratio: 0.0007 } });
  });

  it('compare a US fund with a total return or with another US fund', () => {
    expect(benchmarks.get('SPY').symbol).toBe('^SP500TR');
    const wrong = ([fund, { symbol }]) => fund.includes('.') || symbol === fund || !/^(\^\w+TR|[A-Z]+)$/.test(symbol);
    expect([...benchmarks].filter(wrong)).toEqual([]);
  });
});

describe("an operator's lists", () => {
  it('add rows and replace shipped ones', () => {
    const lists = readLists(
      folderWith({
        'stocks.csv': 'symbol,name,region\nsynth.sw,Synthetic,CH\nAAPL,Renamed,US\n',
        'benchmarks.csv': 'symbol,benchmark\nSYNF,SPY\n',
      }),
    );
    expect(lists.stocks.size).toBe(stocks.size + 1);
    expect([lists.stocks.get('SYNTH.SW').region, lists.stocks.get('AAPL').name]).toEqual(['CH', 'Renamed']);
    expect(lists.benchmarks.get('SYNF').symbol).toBe('SPY');
    expect(lists.ucits).toEqual(ucits);
  });

  it('are refused for a bad row or a missing folder', () => {
    const folder = folderWith({ 'stocks.csv': 'symbol,region\nSYNTH,Mars\n' });
    expect(() => readLists(folder)).toThrow(/stocks\.csv.*region/);
    expect(() => readLists(join(folder, 'missing'))).toThrow(/DISCOVERY_LISTS_DIR/);
  });
});
