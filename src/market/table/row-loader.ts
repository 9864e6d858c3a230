import { LRUCache } from 'lru-cache';
import { MINUTE_MS } from '../../lib/dates.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import type { Clock } from '../../store/database.ts';
import { AssetLoader, loadAll, loadInTurn } from '../assets/loader.ts';
import type { AssetSource } from '../assets/source.ts';
import { knownFigures } from '../measure.ts';
import type { Snapshot } from '../provider.ts';
import type { MacroHistory } from '../providers/live/macro-history.ts';
import type { Suppliers } from '../providers/live/vendor-chain.ts';
import { mayBeTrading } from '../sessions.ts';
import type { LiveTable } from './live-table.ts';
import type { MarketRow, RowLoader } from './table.ts';

/** Shorter than a quote's life in the cache, so that a search and `/score` read the same data. */
const LOADED_MS = 5 * MINUTE_MS;
const QUOTE_MS = 10 * MINUTE_MS;

/** An asset that was loaded whole, or the figures at which it dropped out of a search. */
interface Loaded {
  at: number;
  snapshot?: Snapshot;
  figures?: Figures;
}

/** Loads the assets behind the rows of one table, and remembers them for the next search. */
export class RowLoaders {
  readonly #table: LiveTable;
  readonly #source: AssetSource;
  readonly #now: Clock;
  readonly #loaded: LRUCache<string, Loaded> = new LRUCache({ max: 1000 });

  constructor(table: LiveTable, source: AssetSource, now: Clock) {
    this.#table = table;
    this.#source = source;
    this.#now = now;
  }

  /** With `promising`, it takes one step after another for as long as the figures so far allow. */
  async #load(
    row: MarketRow,
    suppliers: Suppliers,
    history: MacroHistory,
    promising?: (figures: Figures) => boolean,
  ): Promise<Loaded> {
    const { bounds, quote, coin } = row.estimate ?? {};
    const { span, background } = suppliers.vendors.options;
    const at = this.#now();
    const isCurrent = background || !mayBeTrading(at) || at - (quote?.at ?? 0) < QUOTE_MS;
    const candidate = { quote: isCurrent ? quote : undefined, coin };
    const loader = new AssetLoader(
      row.asset,
      { ...suppliers, vendors: suppliers.vendors.branch() },
      { candidate, span },
    );
    let figures: Figures | undefined;
    const allows = (known: Figures): boolean => {
      const all = { ...bounds, ...knownFigures(loader.type, known) };
      const isAllowed = promising?.(all) !== false;
      figures = isAllowed ? undefined : all;
      return isAllowed;
    };
    if (promising) {
      const outlook = { figures: () => loader.snapshot(history).figures, allows };
      if (!(await loadInTurn(loader, this.#source.steps, outlook))) return { at, figures };
    } else await loadAll(loader, this.#source.steps);
    return { at, snapshot: loader.isKnown ? loader.snapshot(history) : undefined };
  }

  open(suppliers: Suppliers, history: MacroHistory): RowLoader {
    const { vendors } = suppliers;
    const { span, background } = vendors.options;
    return {
      macro: history.at(vendors.date),
      origin: () => vendors.origin(),
      load: async (row, promising) => {
        const key = `${row.asset.id}:${vendors.date}:${span}`;
        const known = this.#loaded.get(key);
        if (known && !background && Math.abs(this.#now() - known.at) < LOADED_MS) {
          if (known.snapshot || (known.figures && promising?.(known.figures) === false)) return known.snapshot;
        }
        const loaded = await this.#load(row, suppliers, history, promising);
        const { snapshot } = loaded;
        if (snapshot?.gaps) return snapshot;
        // Background work may use older data than a command does.
        if (!vendors.options.maxAgeMs && !background) this.#loaded.set(key, loaded);
        if (snapshot) await this.#table.describe(row, snapshot.figures);
        return snapshot;
      },
      describe: async (row) => {
        const kind = this.#source.profile;
        const found =
          kind && (await vendors.optional((vendor, policy) => vendor.profile?.(row.asset.symbol, kind, policy)));
        return found ? this.#table.describe(row, found.value.figures) : row;
      },
    };
  }
}
