import { LRUCache } from 'lru-cache';
import type { BadRow } from '../../../input/table.ts';
import { memoized } from '../../../lib/collections.ts';
import { dateOf, fromDay, type IsoDate, toDay } from '../../../lib/dates.ts';
import { plural } from '../../../lib/format.ts';
import { once } from '../../../lib/once.ts';
import { nextSlice, whenLoaded } from '../../../runtime/event-loop.ts';
import { inThread } from '../../../runtime/thread.ts';
import type { AssetType, Figures } from '../../../scoring/asset-type.ts';
import { indicatorDates, indicatorsAt } from '../../../scoring/regime.ts';
import { ASSET_TYPES, typeNamed } from '../../../scoring/registry.ts';
import { indexAt, lastDay, type Series, valueAt } from '../../../scoring/series.ts';
import { latestStatement, publicBy } from '../../../scoring/statements.ts';
import type { Composition } from '../../composition.ts';
import { measure, type RawData } from '../../measure.ts';
import type { Macro, Snapshot, Source } from '../../provider.ts';
import { normalizeSymbol } from '../../symbols.ts';
import { valuer } from '../../valuation/valuation.ts';
import {
  type AssetRow,
  type AssetTable,
  readAssets,
  readStatements,
  type StatementTable,
  straySymbols,
} from './asset-tables.ts';
import type { Folder } from './folder.ts';
import { compositionOf, readHoldings, readSectors } from './fund-tables.ts';
import {
  type CheckedCloses,
  checkedCloses,
  type MacroTable,
  type PriceTable,
  readMacro,
  readPrices,
} from './series-tables.ts';
import type { TableJob } from './table-worker.ts';

export const SOURCE = 'Local files';
const BAD_ROWS_NAMED = 3;
/** A smaller file is read directly, since starting a thread would take as long. A list of assets is slow for its size. */
const threadFromBytes = (table: TableJob['table']): number => (table === 'assets' ? 30_000 : 300_000);
const BENCHMARK_NAMES: Readonly<Record<string, string>> = {
  sp500_total_return: 'the S&P 500 total return',
  sp500: 'the S&P 500',
};

export function describeBadRows(bad: readonly BadRow[]): string[] {
  const named = bad.slice(0, BAD_ROWS_NAMED).map((row) => (row.whole ? row.message : `Skipped ${row.message}`));
  const more = bad.length - named.length;
  return more > 0 ? [...named, `Skipped ${plural(more, 'more bad row')}; aplus doctor lists them.`] : named;
}

function latestDate(series: Iterable<Series | undefined>): IsoDate | undefined {
  const days = [...series].flatMap((each) => (each && lastDay(each)) ?? []);
  return days.length > 0 ? fromDay(days.reduce((a, b) => Math.max(a, b))) : undefined;
}

/** A `files` folder in memory. Each table is read when first needed, and again when its file changes. */
export class DataSet {
  readonly folder: Folder;
  readonly #tables: Map<string, { stamp: string; table: unknown }> = new Map();
  readonly #loads: LRUCache<string, Promise<void>> = new LRUCache({ max: 4 * ASSET_TYPES.length });
  readonly #skipped: LRUCache<string, BadRow[]> = new LRUCache({ max: ASSET_TYPES.length });

  constructor(folder: Folder) {
    this.folder = folder;
  }

  #table<T>(name: string, read: () => T): T {
    const stamp = this.folder.stamp(name);
    if (this.#tables.get(name)?.stamp !== stamp) this.#tables.set(name, { stamp, table: read() });
    return this.#tables.get(name)?.table as T;
  }

  /** Reads a table in a thread if its file is large, and otherwise leaves it to its first use. */
  #loadIfLarge<T>(name: string, job: Omit<TableJob, 'path'>, mend?: (table: T) => void): Promise<void> {
    const stamp = this.folder.stamp(name);
    return once(this.#loads, `${name} ${stamp}`, async () => {
      if (this.#tables.get(name)?.stamp === stamp || this.folder.size(name) < threadFromBytes(job.table)) return;
      const table = await inThread<T>('market/providers/files/table-worker.js', { ...job, path: this.folder.path });
      mend?.(table);
      this.#tables.set(name, { stamp, table });
    });
  }

  loadTable(type: AssetType, table: TableJob['table']): Promise<void> {
    return whenLoaded(this.#loadIfLarge(`${type.name}/${table}`, { type: type.name, table }));
  }

  loadMacro(): Promise<void> {
    // The copy from the thread has gained a prototype, whose names a benchmark in the user's files could match.
    return this.#loadIfLarge<MacroTable>('macro', { type: '', table: 'macro' }, ({ series }) =>
      Object.setPrototypeOf(series, null),
    );
  }

  /** Loads all of a type's tables in the background. Loading them on first use would block commands for seconds. */
  load(type: AssetType): Promise<void> {
    const loading = once(this.#loads, `${type.name} ${this.stamp(type)}`, async () => {
      await this.loadMacro();
      for (const table of ['assets', 'statements', 'prices'] as const) await this.loadTable(type, table);
      for (const table of ['assets', 'statements', 'prices', 'macroTable'] as const) {
        await nextSlice();
        this[table](type);
      }
    });
    return whenLoaded(loading);
  }

  has({ name }: AssetType): boolean {
    return this.folder.has(`${name}/assets`);
  }

  /** Sentences on files that were probably meant as these types' lists of assets, and are not read. */
  nearMisses(types: readonly AssetType[]): string[] {
    return types.flatMap(({ name }) => this.folder.nearMiss(`${name}/assets`) ?? []);
  }

  assets(type: AssetType): AssetTable {
    return this.#table(`${type.name}/assets`, () => readAssets(this.folder, type));
  }

  prices({ name }: AssetType): PriceTable {
    return this.#table(`${name}/prices`, () => readPrices(this.folder, name));
  }

  statements({ name }: AssetType): StatementTable {
    return this.#table(`${name}/statements`, () => readStatements(this.folder, name));
  }

  macroTable(): MacroTable {
    return this.#table('macro', () => readMacro(this.folder));
  }

  fundTables(): [ReturnType<typeof readHoldings>, ReturnType<typeof readSectors>] {
    return [
      this.#table('etf/holdings', () => readHoldings(this.folder)),
      this.#table('etf/sectors', () => readSectors(this.folder)),
    ];
  }

  /** No grade rests on these tables, so they are read only when a fund's holdings are asked for. */
  async composition(fund: string, asOf: IsoDate | undefined): Promise<Composition & { bad: BadRow[] }> {
    await this.loadTable(typeNamed('etf'), 'holdings');
    const [holdings, sectors] = this.fundTables();
    const bad = [...holdings.bad, ...sectors.bad].filter(({ subject }) =>
      ['', fund].includes(normalizeSymbol(subject)),
    );
    return { ...compositionOf(holdings.byFund.get(fund), sectors.byFund.get(fund), asOf), bad };
  }

  /** Changes with any file that a type's grades rest on. */
  stamp({ name }: AssetType): string {
    return [`${name}/assets`, `${name}/prices`, `${name}/statements`, 'macro']
      .map((table) => this.folder.stamp(table))
      .join();
  }

  /** The rows of prices and statements that were skipped. Every read asks, so they are kept until a file changes. */
  #skippedData(type: AssetType): BadRow[] {
    const key = `${type.name} ${this.stamp(type)}`;
    const known = this.#skipped.get(key);
    if (known) return known;
    const [{ rows }, statements, prices] = [this.assets(type), this.statements(type), this.prices(type)];
    const skipped = [
      ...statements.bad,
      ...straySymbols(`${type.name}/statements`, statements.bySymbol.keys(), rows),
      ...prices.bad,
      ...straySymbols(`${type.name}/prices`, prices.closes.keys(), rows),
    ];
    this.#skipped.set(key, skipped);
    return skipped;
  }

  #ownBadRows(type: AssetType): BadRow[] {
    return [...this.assets(type).bad, ...this.#skippedData(type), ...this.statements(type).badLines];
  }

  badRows(type: AssetType): BadRow[] {
    return [...this.#ownBadRows(type), ...this.macroTable().bad];
  }

  /** The warnings of each asset that has a bad row. A macro row, or one with no symbol, may bear on any, and goes under ''. */
  warningsBySymbol(type: AssetType): [symbol: string, warnings: string[]][] {
    const rows = new Map<string, BadRow[]>([['', [...this.macroTable().bad]]]);
    for (const bad of this.#ownBadRows(type)) {
      const symbol = normalizeSymbol(bad.subject);
      const own = rows.get(symbol) ?? [];
      own.push(bad);
      rows.set(symbol, own);
    }
    return [...rows].map(([symbol, bad]) => [symbol, describeBadRows(bad)]);
  }

  /** The last date in a type's prices, else in its list of assets, else today. */
  lastDate(type: AssetType, now: number): IsoDate {
    const listed = (): IsoDate | undefined =>
      [...this.assets(type).rows.values()]
        .flatMap((row) => row.asOf ?? [])
        .sort()
        .at(-1);
    return latestDate(this.prices(type).closes.values()) ?? listed() ?? dateOf(now);
  }

  lastMacroDate(): IsoDate | undefined {
    return latestDate(Object.values(this.macroTable().series));
  }

  macro(date: IsoDate): Macro {
    const { series } = this.macroTable();
    const dates = indicatorDates(series, date);
    const latest = Object.values(dates).filter(Boolean).sort().at(-1);
    const sources = latest ? [{ name: SOURCE, what: 'market indicators', date: latest }] : [];
    return { asOf: date, indicators: indicatorsAt(series, date), dates, sources };
  }

  exchangeRate(currency: string, date: IsoDate | undefined): number | undefined {
    if (currency.toUpperCase() === 'USD') return 1;
    const rates = this.macroTable().series[`${currency.toLowerCase()}_per_usd`];
    return rates && (date ? valueAt(rates, toDay(date)) : rates.values.at(-1));
  }

  /** A row's numbers, with its size in USD. With no exchange rate, the size is unknown. */
  figuresInUsd(type: AssetType, row: AssetRow): Figures {
    const size = row.figures[type.size];
    if (typeof size !== 'number' || row.sizeCurrency === 'USD') return row.figures;
    const rate = this.exchangeRate(row.sizeCurrency, row.asOf);
    return { ...row.figures, [type.size]: rate ? size / rate : undefined };
  }

  /** A function that gives a symbol's closes, with the repairs that could be made by a date, or by the last one. */
  closesReader(type: AssetType): (symbol: string, date?: IsoDate) => CheckedCloses | undefined {
    const prices = this.prices(type);
    return (symbol, date) => {
      const closes = prices.closes.get(symbol);
      if (!closes) return undefined;
      const coin = type.traits.onChain ? { isCoin: true, volumes: prices.tradedValues.get(symbol) } : {};
      const evidence = { closes, marketCaps: prices.marketCaps.get(symbol), ...coin };
      return checkedCloses(evidence, date ? toDay(date) : Number.POSITIVE_INFINITY);
    };
  }

  /**
   * A function that measures one asset of a type on a date, or returns nothing where it did not exist yet.
   * With `latest`, a row's numbers count whatever their date, since the date is then only that of the last close.
   */
  measurer(type: AssetType): (row: AssetRow, date: IsoDate, latest?: boolean) => Snapshot | undefined {
    const { rows } = this.assets(type);
    const prices = this.prices(type);
    const closesOf = this.closesReader(type);
    const statements = this.statements(type);
    const { series } = this.macroTable();
    const flawed = new Set(this.#skippedData(type).map((bad) => normalizeSymbol(bad.subject)));

    const benchmarkOf = ({ benchmark, traits }: AssetRow, date: IsoDate): RawData['benchmark'] => {
      if (!benchmark) return undefined;
      const fund = rows.get(normalizeSymbol(benchmark));
      const closes = series[benchmark] ?? closesOf(normalizeSymbol(benchmark), date)?.closes;
      // Closes from different sessions differ by hours of trading, which would read as tracking error.
      const inUs = (region: unknown): boolean => (region ?? 'US') === 'US';
      const sameSession = inUs(traits.region) === inUs(series[benchmark] ? 'US' : fund?.traits.region);
      return closes && sameSession ? { name: BENCHMARK_NAMES[benchmark] ?? benchmark, closes } : undefined;
    };

    const valuerOf = memoized((row: AssetRow) => {
      const [checked, years] = [closesOf(row.asset.symbol), statements.bySymbol.get(row.asset.symbol)];
      if (!checked || !years) return undefined;
      const stated = this.figuresInUsd(type, row) as Record<string, number | undefined>;
      const today = {
        price: valueAt(checked.closes, row.asOf ? toDay(row.asOf) : Number.POSITIVE_INFINITY),
        marketValue: stated[type.size],
        priceEarnings: stated.price_earnings,
        dividendYield: stated.dividend_yield,
      };
      return valuer({ prices: { ...checked, currency: row.currency }, statements: { currency: 'USD', years }, today });
    });

    return (row, date, latest = false) => {
      const { symbol } = row.asset;
      const { closes, doubts: priceDoubts } = closesOf(symbol, date) ?? {};
      const priceDay = closes?.days[indexAt(closes, toDay(date))];
      const filed = publicBy(statements.bySymbol.get(symbol) ?? [], date);
      const counts = latest || (row.asOf !== undefined && row.asOf <= date);
      const existed = row.inception !== undefined && row.inception <= date;
      if (priceDay === undefined && filed.length === 0 && !counts && !existed) return undefined;
      const period = latestStatement(filed, date)?.periodEnd;
      const sources: Source[] = [];
      if (priceDay !== undefined) sources.push({ name: SOURCE, what: 'prices', date: fromDay(priceDay) });
      if (period) sources.push({ name: SOURCE, what: 'statements', date: period });
      if (counts) sources.push({ name: SOURCE, what: 'key figures', date: row.asOf });
      const raw: RawData = {
        asset: row.asset,
        stated: counts ? { ...row.traits, ...this.figuresInUsd(type, row) } : row.traits,
        currency: row.currency,
        closes,
        priceDoubts,
        tradedValues: prices.tradedValues.get(symbol),
        marketCaps: prices.marketCaps.get(symbol),
        inception: row.inception,
        nextEarnings: counts && row.nextEarnings ? { date: row.nextEarnings } : undefined,
        statements: { source: SOURCE, currency: 'USD', years: filed },
        usdPerStatementUnit: 1,
        valuation: valuerOf(row)?.(date),
        sp500: series.sp500,
        benchmark: benchmarkOf(row, date),
        doubts: flawed.has(symbol) ? ['a bad row of its data was skipped'] : [],
        sources,
      };
      return measure(type, raw, date);
    };
  }
}
