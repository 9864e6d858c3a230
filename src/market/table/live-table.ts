import { LRUCache } from 'lru-cache';
import { memoized } from '../../lib/collections.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../lib/dates.ts';
import type { UserError } from '../../lib/errors.ts';
import { count, showAge } from '../../lib/format.ts';
import { pause, runWithPauses, type Steps } from '../../runtime/event-loop.ts';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import type { AssetSource } from '../assets/source.ts';
import { SharedRuns } from '../http/shared-runs.ts';
import type { ProviderDeps } from '../http/transport.ts';
import { isOutage } from '../market.ts';
import type { ReadOptions } from '../provider.ts';
import type { Suppliers } from '../providers/live/vendor-chain.ts';
import { lastClosingTime, lastCompletedDay, mayBeTrading } from '../sessions.ts';
import { CLOSES_LIFE_DAYS } from './closes.ts';
import { type Cell, Column, partOf } from './column.ts';
import { FETCHERS, type Fetched } from './fetchers.ts';
import { type Cells, type Entry, rowOf } from './row.ts';
import { type MarketRow, type MarketTable, NO_ROWS, type TableOptions } from './table.ts';

/** In the order of their cost to Yahoo's budget, so that each spares the next some rows. */
const FETCHED: readonly Fetched[] = ['statements', 'quotes', 'closes'];
const CURRENT_MS = 15 * MINUTE_MS;
/** A listing that is only narrowed by size and sector may be this old. */
const LISTING_MS = 6 * HOUR_MS;
const ROWS_A_STEP = 250;

/** An old quote still tells whether an asset is large enough to be worth a new one. */
const sizeOnly = memoized(({ at, value }: NonNullable<Cells['quotes']>) => ({ at, size: value?.usdSize }));

/** One read of the table. */
interface Read {
  options: TableOptions;
  suppliers: Suppliers;
  freshAfter: Record<Fetched, (symbol: string) => number>;
  /** The cells that are shown although they are too old, since they could not be fetched. */
  standIns: Set<Cell<unknown> | undefined>;
}

/** The rows as they stood at one time. */
interface Joined {
  entries: readonly Entry[];
  /** Those that a vendor knows. */
  rows: MarketRow[];
  unknown: Entry[];
  /** When the oldest quote that has a size was fetched. */
  quotedAt?: number;
  /** The rows whose cells are missing or too old. */
  old: Partial<Record<Fetched, MarketRow[]>>;
}

/** The market table of one asset type, filled from the vendors' bulk calls. */
export class LiveTable {
  readonly #type: AssetType;
  readonly #source: AssetSource;
  readonly #deps: ProviderDeps;
  readonly #suppliersFor: (options: ReadOptions) => Suppliers;
  readonly #columns: Record<keyof Cells, Column<unknown>>;
  readonly #runs: SharedRuns<readonly string[]> = new SharedRuns();
  readonly #rows: Map<string, { entry: Entry; cells: Cells; date: string; row: MarketRow }> = new Map();
  readonly #recent: LRUCache<string, Joined> = new LRUCache({ max: 4 });

  constructor(
    type: AssetType,
    source: AssetSource,
    deps: ProviderDeps,
    suppliersFor: (options: ReadOptions) => Suppliers,
  ) {
    this.#type = type;
    this.#source = source;
    this.#deps = deps;
    this.#suppliersFor = suppliersFor;
    const column = (group: string): Column<unknown> => new Column(`table:1:${type.name}:${group}`, deps);
    this.#columns = {
      statements: column('statements'),
      quotes: column('quotes'),
      closes: column('closes'),
      profiles: column('profiles'),
    };
  }

  #freshness({ closedBy, current, idle }: TableOptions): Read['freshAfter'] {
    const [now, { name }] = [this.#deps.now(), this.#type];
    const closed = Math.min(now, lastClosingTime(name, closedBy ?? lastCompletedDay(name, now)));
    const quoted = current && mayBeTrading(now) ? now - CURRENT_MS : closed;
    const week = now - CLOSES_LIFE_DAYS * DAY_MS;
    // A listing with no size is seldom more than a shell, and there are thousands.
    const isSized = (symbol: string): boolean =>
      (this.#columns.quotes.get(symbol) as Cells['quotes'])?.value?.usdSize !== undefined;
    return {
      statements: () => now - DAY_MS,
      quotes: (symbol) => (current || isSized(symbol) ? quoted : week),
      // The idle refresh renews a fifth after each weekday's close, so that they never all expire at once.
      closes: (symbol) => (idle && partOf(symbol) % 5 === new Date(closed).getUTCDay() % 5 ? closed : week),
    };
  }

  #row(entry: Entry, { freshAfter, standIns, suppliers, options }: Read): MarketRow {
    const { id, symbol } = entry.asset;
    const usable = (group: Fetched): Cell<unknown> | undefined => {
      const cell = this.#columns[group].get(symbol);
      return cell && (cell.at >= freshAfter[group](symbol) || standIns.has(cell)) ? cell : undefined;
    };
    const quotes = !entry.price || options.columns?.includes('quotes') ? usable('quotes') : undefined;
    const old = quotes ? undefined : (this.#columns.quotes.get(symbol) as Cells['quotes']);
    const cells = {
      // Where they were not asked for, statements of any age are better than none.
      statements: options.columns?.includes('statements') ? usable('statements') : this.#columns.statements.get(symbol),
      quotes: quotes ?? (old && sizeOnly(old)),
      closes: usable('closes'),
      profiles: this.#columns.profiles.get(symbol),
    } as Cells;
    const { date } = suppliers.vendors;
    const known = this.#rows.get(id);
    const isSame = (group: keyof Cells): boolean => known?.cells[group] === cells[group];
    if (known?.entry === entry && known.date === date && isSame('profiles') && FETCHED.every(isSame)) return known.row;
    const row = rowOf(this.#type, entry, cells, date);
    this.#rows.set(id, { entry, cells, date, row });
    return row;
  }

  /** Whether the vendor of quotes has said that it knows no such asset. */
  #isUnknown({ asset }: Entry): boolean {
    const cell = this.#columns.quotes.get(asset.symbol);
    return cell !== undefined && !cell.value;
  }

  *#join(entries: readonly Entry[], read: Read): Steps<Joined> {
    const joined: Joined = { entries, rows: [], unknown: [], quotedAt: undefined, old: {} };
    for (const [i, entry] of entries.entries()) {
      if (i % ROWS_A_STEP === 0) yield;
      const row = this.#isUnknown(entry) ? undefined : this.#row(entry, read);
      const quote = row?.estimate?.quote;
      if (row) joined.rows.push(row);
      else joined.unknown.push(entry);
      if (quote?.value.size) joined.quotedAt = Math.min(quote.at, joined.quotedAt ?? quote.at);
    }
    return joined;
  }

  /** Joining the rows is most of a warm search's cost, so that is done once a minute at most. */
  async #joined(entries: readonly Entry[], read: Read): Promise<Joined> {
    const { columns, current, idle, closedBy } = read.options;
    const versions = Object.values(this.#columns).map(({ version }) => version);
    const asked = [columns?.includes('quotes'), columns?.includes('statements'), current, idle, closedBy];
    const key = JSON.stringify([versions, asked, read.standIns.size, Math.floor(this.#deps.now() / MINUTE_MS)]);
    const known = this.#recent.get(key);
    if (known?.entries === entries) return known;
    const joined = await runWithPauses(this.#join(entries, read));
    this.#recent.set(key, joined);
    return joined;
  }

  /** Fetches and stores the cells of some symbols, and returns the warnings. */
  #fetch(group: Fetched, symbols: readonly string[], options: ReadOptions): Promise<readonly string[]> {
    return this.#runs.join(`${group}:${symbols.join()}`, options, async (shared) => {
      const suppliers = this.#suppliersFor({ ...shared, maxAgeMs: undefined });
      const found = await FETCHERS[group].fetch(symbols, suppliers, this.#source);
      const at = found?.stale?.storedAt ?? this.#deps.now();
      if (found)
        await this.#columns[group].put(
          symbols.map((each) => [each, { at, credit: found.credit, value: found.value.get(each) }]),
        );
      return suppliers.vendors.origin().warnings;
    });
  }

  /** Brings the wanted rows' cells up to date. It returns false if an outage has left some missing or old. */
  async #fill(group: Fetched, entries: readonly Entry[], read: Read): Promise<boolean> {
    const { options, suppliers, freshAfter } = read;
    const { vendors } = suppliers;
    const [column, { label, perCall }] = [this.#columns[group], FETCHERS[group]];
    const symbols: string[] = [];
    const { rows, unknown, old } = await this.#joined(entries, read);
    // A symbol that has no quote is asked for again in a week, and has no closes meanwhile.
    old[group] ??= [...rows, ...(group === 'quotes' ? unknown.map((entry) => this.#row(entry, read)) : [])].filter(
      ({ asset: { symbol } }) => (column.get(symbol)?.at ?? 0) < freshAfter[group](symbol),
    );
    for (const [i, row] of old[group].entries()) {
      if (i % ROWS_A_STEP === 0) await pause();
      // The frames answer for every company at once, so no row is left out of them.
      if (!perCall || options.wanted?.(row) !== false) symbols.push(row.asset.symbol);
    }
    const due = await column.due(symbols, freshAfter[group]);
    if (due.length === 0) return true;
    const waiting = perCall ? [...due] : entries.map(({ asset }) => asset.symbol);
    let outage: UserError | undefined;
    const work = async (): Promise<void> => {
      while (waiting.length > 0 && !outage && !options.signal?.aborted && !options.cachedOnly) {
        const batch = waiting.splice(0, perCall ?? waiting.length);
        try {
          for (const warning of await this.#fetch(group, batch, options)) vendors.warnings.add(warning);
        } catch (error) {
          if (!isOutage(error)) throw error;
          outage = error;
        }
        if (waiting.length > 0)
          options.progress?.(`Fetching ${label}: ${count(due.length - waiting.length)} of ${count(due.length)}`);
        await pause();
      }
    };
    await Promise.all([work(), work()]);
    const cells = due.flatMap((symbol) => column.get(symbol) ?? []);
    for (const cell of cells) read.standIns.add(cell);
    if (!outage) return true;
    if (group === 'quotes' && entries.every(({ asset }) => !column.get(asset.symbol))) throw outage;
    const oldest = cells.reduce((at, cell) => Math.min(at, cell.at), this.#deps.now());
    const left = cells.length === 0 ? 'are missing' : `are up to ${showAge(this.#deps.now() - oldest)} old`;
    vendors.warnings.add(`${outage.message} Some ${label} in the market table ${left}.`);
    return false;
  }

  async read(options: TableOptions): Promise<MarketTable> {
    const { columns = [] } = options;
    const maxAgeMs = columns.includes('quotes') && !this.#type.traits.onChain ? LISTING_MS : options.maxAgeMs;
    const suppliers = this.#suppliersFor({ ...options, maxAgeMs });
    const { vendors } = suppliers;
    const read: Read = { options, suppliers, freshAfter: this.#freshness(options), standIns: new Set() };
    const { entries, covers, at } = await this.#source.list(suppliers);
    for (const column of Object.values(this.#columns)) await column.open();
    let isWhole = !vendors.missing.some(({ input }) => input === 'listing');
    for (const group of FETCHED)
      if (options.wanted !== NO_ROWS && columns.includes(group) && this.#source.columns.includes(group))
        isWhole = (await this.#fill(group, entries, read)) && isWhole;

    const { rows, unknown, quotedAt } = await this.#joined(entries, read);
    const updatedAt = (columns.includes('quotes') && quotedAt) || at;
    const age = updatedAt === undefined ? 0 : this.#deps.now() - updatedAt;
    return {
      rows,
      asOf: vendors.date,
      updatedAt,
      coverage: `The market table lists ${covers}${age > 2 * CURRENT_MS ? `, with prices fetched ${showAge(age)} ago` : ''}.`,
      dead: unknown.filter(({ builtIn }) => builtIn).map(({ asset }) => asset.symbol),
      origin: { ...vendors.origin(), fallback: !isWhole || undefined },
    };
  }

  /** Keeps what an asset's profile says of it, which is believed over its listing from then on. */
  async describe(row: MarketRow, profile: Figures): Promise<MarketRow> {
    const known = this.#rows.get(row.asset.id);
    const value = Object.fromEntries(
      Object.entries(profile).filter(([name]) => this.#source.described?.includes(name)),
    );
    if (!known || Object.values(value).every((each) => each === undefined)) return row;
    const profiles = { at: this.#deps.now(), value };
    if (JSON.stringify(value) !== JSON.stringify(this.#columns.profiles.get(row.asset.symbol)?.value))
      await this.#columns.profiles.put([[row.asset.symbol, profiles]]);
    return rowOf(this.#type, known.entry, { ...known.cells, profiles }, known.date);
  }
}
