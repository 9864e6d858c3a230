import { readFileSync } from 'node:fs';
import type { IsoDate } from '../../lib/dates.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { UserError } from '../../lib/errors.ts';
import { packageFile } from '../../runtime/paths.ts';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import { Directory } from '../directory.ts';
import type {
  Asset,
  Macro,
  Origin,
  Provider,
  Reading,
  ReadOptions,
  Snapshot,
  Suggestion,
  Universe,
} from '../provider.ts';
import { assetId, type SymbolQuery } from '../symbols.ts';

export interface StarterAsset {
  type: string;
  symbol: string;
  name: string;
  isin?: string;
  date: IsoDate;
  source: string;
  price?: Snapshot['price'];
  returns?: Snapshot['returns'];
  doubts?: string[];
  figures: Figures;
  earnings?: Snapshot['earnings'];
}

export interface StarterTable {
  /** The market's readings on each asset type's date. */
  macro: Record<string, Macro>;
  /** Units of each currency that one USD buys. */
  rates: Record<string, number>;
  assets: StarterAsset[];
}

const ORIGIN: Origin = { provider: 'starter', builtIn: true, warnings: [] };

function snapshotOf(row: StarterAsset): Snapshot {
  const { type, symbol, name, isin, date, source, price, doubts = [], figures, returns, earnings } = row;
  const size = Number(figures.market_cap ?? figures.aum) || undefined;
  const asset = { id: assetId(type, symbol), type, symbol, name, isin, size };
  return {
    asset,
    asOf: date,
    price,
    figures,
    earnings,
    doubts,
    returns,
    sources: [{ name: source, what: 'built-in figures', date }],
  };
}

function requireDate(held: IsoDate, { asOf }: ReadOptions): void {
  if (asOf && asOf !== held) {
    const advice = 'Past dates need a data provider with history, such as files.';
    throw new UserError(`The built-in figures are of ${held} only, not ${asOf}. ${advice}`, 'not_graded');
  }
}

/** Figures of one past date that ship with the package, so that it answers with no key and no network. */
export class StarterProvider implements Provider {
  readonly name: string = 'starter';
  readonly #table: StarterTable = JSON.parse(readFileSync(packageFile('data', 'starter.json'), 'utf8'));
  readonly #snapshots: Snapshot[] = this.#table.assets.map(snapshotOf);
  readonly #directory: Directory = new Directory(this.#snapshots.map((snapshot) => snapshot.asset));

  async find(query: SymbolQuery): Promise<Asset[]> {
    return this.#directory.find(query);
  }

  async directory(): Promise<Directory> {
    return this.#directory;
  }

  async suggest(query: SymbolQuery): Promise<Suggestion[]> {
    return this.#directory.suggest(query);
  }

  async read(asset: Asset, options: ReadOptions): Promise<Reading | undefined> {
    const snapshot = this.#snapshots.find((each) => each.asset.id === asset.id);
    const macro = this.#table.macro[asset.type];
    if (!snapshot || !macro) return undefined;
    requireDate(snapshot.asOf, options);
    return { snapshot, macro, origin: ORIGIN };
  }

  async universe(type: AssetType, options: ReadOptions): Promise<Universe | undefined> {
    const macro = this.#table.macro[type.name];
    if (!macro) return undefined;
    requireDate(macro.asOf, options);
    const snapshots = this.#snapshots.filter((each) => each.asset.type === type.name);
    return { asOf: macro.asOf, snapshots, macro, origin: ORIGIN, version: `starter:${type.name}` };
  }

  async macro(options: ReadOptions): Promise<{ macro: Macro; origin: Origin } | undefined> {
    const readings = Object.values(this.#table.macro).sort((a, b) => (a.asOf < b.asOf ? 1 : -1));
    const macro = readings.find((each) => each.asOf === options.asOf) ?? readings[0];
    if (macro) requireDate(macro.asOf, options);
    return macro && { macro, origin: ORIGIN };
  }

  async check(): Promise<Diagnostic[]> {
    return [{ status: 'ok', text: `Provider starter: ${this.#snapshots.length} built-in assets, not live.` }];
  }

  async prices(): Promise<undefined> {
    return undefined;
  }

  async exchangeRate(currency: string): Promise<number | undefined> {
    return this.#table.rates[currency];
  }
}
