import { fromDay, type IsoDate } from '../../lib/dates.ts';
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { EMPTY_SERIES, lastDay } from '../../scoring/series.ts';
import type { SourcedStatements } from '../../scoring/statements.ts';
import { isOutage } from '../market.ts';
import { knownFigures, MONTHS_TRACKED, measure, type RawData } from '../measure.ts';
import type { CheckedPrices } from '../prices/check.ts';
import { priceDoubts } from '../prices/doubts.ts';
import { largeMoves } from '../prices/evidence.ts';
import type { Asset, Prices, Snapshot, Source } from '../provider.ts';
import { checkHistory, pricesOf, tradedInUsd } from '../providers/live/checked-history.ts';
import type { Lists } from '../providers/live/lists.ts';
import type { MacroHistory } from '../providers/live/macro-history.ts';
import { StatementLoader, statementSources } from '../providers/live/statement-loader.ts';
import type { Found, Suppliers, VendorChain } from '../providers/live/vendor-chain.ts';
import type { Estimate } from '../table/table.ts';
import { type Valuation, valuer } from '../valuation/valuation.ts';
import type { History, Quote } from '../vendors/vendor.ts';
import type { CoinPairs } from './crypto-prices.ts';
import type { Outlook, Step } from './source.ts';

type Candidate = Pick<Estimate, 'quote' | 'coin'>;

/** What the steps of its type have fetched about one asset so far, and the snapshot that follows from it. */
export class AssetLoader {
  readonly asset: Asset;
  readonly type: AssetType;
  readonly vendors: VendorChain;
  readonly lists: Lists;
  readonly pairs: CoinPairs;
  readonly span: 'recent' | 'long';
  /** Set in a search, whose bulk data spares some requests. */
  readonly candidate: Candidate | undefined;
  readonly statements: StatementLoader;
  readonly raw: Partial<RawData> = {};
  /** What the vendors say of it now, where that may differ from `asset`. */
  readonly identity: Partial<Asset> = {};
  quote: Found<Quote> | undefined;
  history: Found<History> | undefined;
  benchmark: { name: string; history: History } | undefined;
  usdPerUnit: number | undefined;
  /** `#lasting` holds figures that are true on any date, and `#current` those that are true only today. */
  readonly #lasting: Record<string, Figures[string]> = {};
  readonly #current: Record<string, Figures[string]> = {};
  readonly #credits: Source[] = [];

  constructor(asset: Asset, { vendors, lists, pairs }: Suppliers, given: { span?: 'long'; candidate?: Candidate }) {
    this.asset = asset;
    this.type = typeNamed(asset.type);
    this.vendors = vendors;
    this.lists = lists;
    this.pairs = pairs;
    this.span = given.span ?? (vendors.past ? 'long' : 'recent');
    this.candidate = given.candidate;
    this.statements = new StatementLoader(asset.symbol, vendors);
  }

  /** Whether any vendor knows the asset. */
  get isKnown(): boolean {
    return (this.history ?? this.identity.name) !== undefined;
  }

  /** Adds figures without replacing known ones, so callers must add the preferred source first. */
  state(figures: Figures, source?: Source): void {
    const fresh = Object.entries(knownFigures(this.type, figures)).filter(
      ([name]) => !(name in this.#lasting || name in this.#current),
    );
    for (const [name, value] of fresh) (typeof value === 'number' ? this.#current : this.#lasting)[name] = value;
    if (source && fresh.length > 0) this.#credits.push(source);
  }

  checked(history: History, date: IsoDate, past: boolean): CheckedPrices {
    const statementsOn = (day: IsoDate): SourcedStatements | undefined => this.statements.known(day);
    const { onChain: isCoin, hasHoldings: isFund } = this.type.traits;
    return checkHistory(history, { quote: this.quote?.value, statementsOn, isCoin, isFund }, date, past);
  }

  /** The repaired closes and their events, up to the date of this read. */
  prices(): Prices | undefined {
    const history = this.history?.value;
    const { date, past } = this.vendors;
    return history && pricesOf(history, this.checked(history, date, past));
  }

  /** Without a quote, a depositary share could not be told from an ordinary one. */
  #valuation(history: History, checked: CheckedPrices, date: IsoDate): Valuation | undefined {
    const [statements, quote] = [this.statements.versions(), this.quote?.value];
    if (!statements || !quote?.size || !quote.price || quote.currency !== history.currency) return undefined;
    const today = { ...quote, marketValue: quote.size };
    return valuer({ prices: pricesOf(history, checked), statements, today })?.(date);
  }

  /** The asset's and its benchmark's repaired closes, with the doubts that remain about them. */
  #pricesOn(date: IsoDate, past: boolean): Partial<RawData> {
    const history = this.history?.value;
    if (!history) return {};
    const checked = this.checked(history, date, past);
    const { closes, doubts } = checked;
    const traded = this.usdPerUnit ? { tradedValues: tradedInUsd(history, closes, this.usdPerUnit) } : {};
    const valued = this.#valuation(history, checked, date);
    // Today's snapshot may be kept for long, and a copy holds no prices.
    const valuation = past ? valued : valued && { ...valued };
    const own = { closes, priceDoubts: doubts, valuation, ...traded };
    if (!this.benchmark) return own;
    const index = checkHistory(this.benchmark.history, {}, date, past);
    return {
      ...own,
      benchmark: { name: this.benchmark.name, closes: index.closes },
      doubts: priceDoubts(index, MONTHS_TRACKED, "its benchmark's"),
    };
  }

  /** Figures that only hold today are left out for a past date. */
  snapshot(macroHistory: MacroHistory, date: IsoDate = this.vendors.date, past: boolean = this.vendors.past): Snapshot {
    const prices = this.#pricesOn(date, past);
    const priceDay = lastDay(prices.closes ?? EMPTY_SERIES);
    const statements = this.statements.known(past ? date : undefined);
    const sources: Source[] = [
      ...(this.history && priceDay !== undefined
        ? [{ name: this.history.credit, what: 'prices', date: fromDay(priceDay) }]
        : []),
      ...statementSources(statements, date),
      ...this.#credits.filter(({ what }) => !past || what !== 'quote'),
    ];
    const stated = past ? this.#lasting : { ...this.#lasting, ...this.#current };
    const raw: RawData = {
      ...this.raw,
      asset: { ...this.asset, ...this.identity },
      stated,
      currency: this.history?.value.currency ?? 'USD',
      ...prices,
      doubts: [...(this.raw.doubts ?? []), ...(prices.doubts ?? [])],
      statements,
      sp500: macroHistory.series.sp500,
      nextEarnings: past ? undefined : this.quote?.value.nextEarnings,
      sources,
    };
    const gaps = this.vendors.missing;
    return { ...measure(this.type, raw, date), gaps: gaps.length > 0 ? [...gaps] : undefined };
  }
}

/** Like `Promise.all`, but it waits for every promise to settle before it throws, so no request is left running. */
export async function together<T extends readonly unknown[]>(...work: { [K in keyof T]: Promise<T[K]> }): Promise<T> {
  await Promise.allSettled(work);
  return Promise.all(work) as Promise<T>;
}

/** Takes every step, each as soon as it can start, since a user is waiting. */
export async function loadAll(loader: AssetLoader, steps: readonly Step[]): Promise<void> {
  const started = new Map<Step['load'] | undefined, Promise<void>>();
  for (const { load, after, early } of steps) {
    if (!early) started.set(load, started.get(after)?.then(() => load(loader)) ?? load(loader));
  }
  // Where several steps fail, the outage of prices is the one to report.
  const prices = started.get(steps.find(({ gives }) => gives === 'prices')?.load);
  await together(...(prices ? [prices] : []), ...started.values());
}

/** Takes one step after another, to spare requests, and returns false as soon as the asset drops out of the search. */
export async function loadInTurn(loader: AssetLoader, steps: readonly Step[], outlook?: Outlook): Promise<boolean> {
  const done = new Set<Step['load']>();
  for (const { load, early, lacks, rulesOut } of steps) {
    if (!done.has(load) && (!early || (outlook && early(outlook, loader)))) {
      await load(loader);
      done.add(load);
    }
    if (lacks?.(loader) || (outlook && rulesOut?.(outlook, loader))) return false;
  }
  return true;
}

/** Takes the steps that prices need without a grade. */
export async function loadPrices(loader: AssetLoader, steps: readonly Step[]): Promise<void> {
  const take = async (part: Step['gives']): Promise<void> => {
    for (const { load, gives } of steps) if (gives === part) await load(loader);
  };
  await take('prices');
  if (!loader.history || largeMoves(loader.history.value.closes).length === 0) return;
  await take('evidence').catch((error: unknown) => {
    if (!isOutage(error)) throw error;
  });
}
