import { fromDay, type IsoDate, toDay } from '../../../lib/dates.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import { EMPTY_SERIES, lastDay, seriesOf } from '../../../scoring/series.ts';
import type { SourcedStatements } from '../../../scoring/statements.ts';
import { isOutage } from '../../market.ts';
import { knownFigures, MONTHS_TRACKED, measure, type RawData } from '../../measure.ts';
import type { CheckedPrices } from '../../prices/check.ts';
import { priceDoubts } from '../../prices/doubts.ts';
import { largeMoves } from '../../prices/evidence.ts';
import type { Asset, Prices, Snapshot, Source } from '../../provider.ts';
import { MISSING_PROFILE } from '../../provider.ts';
import { exchangeIndexOf, isOnHoliday } from '../../sessions.ts';
import type { Coin, History, Quote } from '../../vendors/vendor.ts';
import { regionOf } from '../../vendors/yahoo/listings.ts';
import { checkHistory, pricesOf, tradedInUsd } from './checked-history.ts';
import { loadCoinDetails } from './coin-details.ts';
import { coinOrigin, loadCoinHistory } from './coin-loader.ts';
import type { CoinPairs } from './coin-pairs.ts';
import { currentListing } from './company.ts';
import type { Lists } from './lists.ts';
import type { MacroHistory } from './macro-history.ts';
import { loadSecurityKind } from './security-kind.ts';
import { StatementLoader, statementSources } from './statement-loader.ts';
import type { Found, VendorChain } from './vendor-chain.ts';

/**
 * What has been fetched about one asset so far. `/score` takes every step; discovery stops as soon as the asset
 * cannot be A+. Either way the same steps and the same `measure` give its figures.
 */
export class AssetLoader {
  readonly asset: Asset;
  readonly statements: StatementLoader;
  readonly #vendors: VendorChain;
  readonly #lists: Lists;
  readonly #span: 'recent' | 'long';
  readonly #raw: Partial<RawData> = {};
  /** `#traits` holds figures that are true on any date, and `#current` those that are true only today. */
  #traits: Figures = {};
  #current: Figures = {};
  readonly #credits: Source[] = [];
  #quote: Found<Quote> | undefined;
  #history: Found<History> | undefined;
  #benchmark: { name: string; history: History } | undefined;
  #usdPerUnit: number | undefined;
  /** What the vendors say of it now, where that may differ from `asset`. */
  #identity: Partial<Asset> = {};

  constructor(
    asset: Asset,
    vendors: VendorChain,
    lists: Lists,
    span: 'recent' | 'long' = vendors.past ? 'long' : 'recent',
  ) {
    this.asset = asset;
    this.statements = new StatementLoader(asset.symbol, vendors);
    this.#vendors = vendors;
    this.#lists = lists;
    this.#span = span;
  }

  /** Adds figures without replacing known ones, so callers must add the preferred source first. */
  #state(figures: Figures, source: Source): void {
    const type = typeNamed(this.asset.type);
    const fresh = Object.entries(knownFigures(type, figures)).filter(
      ([name]) => !(name in this.#traits || name in this.#current),
    );
    this.#traits = { ...this.#traits, ...Object.fromEntries(fresh.filter(([, value]) => typeof value !== 'number')) };
    this.#current = { ...this.#current, ...Object.fromEntries(fresh.filter(([, value]) => typeof value === 'number')) };
    if (fresh.length > 0) this.#credits.push(source);
  }

  /** Outside the US, a fund is often listed on an exchange years after its launch. */
  #addFirstTrade(date: IsoDate | undefined): void {
    this.#raw[regionOf(this.asset.symbol) === 'US' ? 'inception' : 'existedBy'] ??= date;
    if (date) this.#identity = { firstTrade: date, ...this.#identity };
  }

  async addFiler(): Promise<void> {
    const { filer } = await currentListing(this.#vendors, this.asset);
    if (filer) this.#identity = { ...this.#identity, filer };
  }

  /** Finds out whether a stock is common shares, which can take several requests. */
  async addKind(): Promise<void> {
    const kind = this.asset.type === 'stock' && (await loadSecurityKind(this.#vendors, this.asset, this.#quote?.value));
    if (kind) this.#traits = { ...this.#traits, kind };
  }

  /** With a quote `given` from a bulk request, `addKind` is left to the caller. */
  async addQuote(given?: Found<Quote>): Promise<boolean> {
    const { symbol, type } = this.asset;
    const quote = given ?? (await this.#vendors.optional((vendor, policy) => vendor.lookUp?.(symbol, policy), 'facts'));
    this.#quote = quote;
    if (!given) await this.addKind();
    if (!quote) return false;
    const { region, size, currency, priceEarnings, dividendYield, fee, firstTrade, date } = quote.value;
    this.#addFirstTrade(firstTrade);
    this.#identity = { ...this.#identity, name: quote.value.name };
    const figures = {
      region,
      price_earnings: priceEarnings,
      dividend_yield: dividendYield,
      // A fee of zero waits for `addProfile`, in case another source knows better.
      expense_ratio: fee || undefined,
      [typeNamed(type).size]: await this.#vendors.inUsd(size, currency),
    };
    this.#state(figures, { name: quote.credit, what: 'quote', date });
    return true;
  }

  async addPrices(): Promise<boolean> {
    const { symbol, type } = this.asset;
    this.#history = await this.#vendors.first(
      (vendor, policy) => vendor.history?.(symbol, this.#span, policy),
      'prices',
    );
    const history = this.#history?.value;
    if (history?.tradedValues && type === 'etf') this.#usdPerUnit = await this.#vendors.usdPer(history.currency);
    this.#addFirstTrade(history?.firstTrade);
    if (history) await this.#addExchangeIndex(history);
    return history !== undefined;
  }

  /** Only where the closes have stopped for as long as a holiday lasts is the index worth a request. */
  async #addExchangeIndex(history: History): Promise<void> {
    const { symbol } = this.asset;
    const { date, past } = this.#vendors;
    const index = regionOf(symbol) === 'other' && exchangeIndexOf(symbol);
    const closedOn = index ? lastDay(this.#checked(history, date, past).closes) : undefined;
    if (!index || closedOn === undefined || !isOnHoliday(symbol, closedOn, toDay(date))) return;
    const found = await this.#vendors.optional((vendor, policy) => vendor.history?.(index, this.#span, policy));
    this.#raw.exchangeIndex = found && checkHistory(found.value, {}, date, past).closes;
  }

  /** For prices that are wanted without a grade. It fetches what a grade would hold a large move against, if any. */
  async addPriceEvidence(): Promise<void> {
    if (largeMoves(this.#history?.value.closes ?? EMPTY_SERIES).length === 0) return;
    await this.addQuote();
    if (this.asset.type !== 'stock') return;
    await this.statements.addFirst().catch((error: unknown) => {
      if (!isOutage(error)) throw error;
    });
  }

  /** Loads the preferred vendor's statements, and says whether there are any. */
  async addStatements(): Promise<boolean> {
    const found = await this.statements.addFirst();
    this.#raw.usdPerStatementUnit = await this.#vendors.usdPer(this.statements.known()?.currency);
    return found;
  }

  async addProfile(): Promise<void> {
    const { symbol, type } = this.asset;
    const vendors = this.#vendors;
    const listed = type === 'etf' ? this.#lists.ucits.get(symbol) : undefined;
    const { expense_ratio, ...listedTraits } = listed?.figures ?? {};
    const fromList = { name: 'Built-in fund list (model-compiled)', what: 'fund facts', date: listed?.asOf };
    this.#state(listedTraits, fromList);
    const own = vendors.branch();
    const profile = await own.optional(
      (vendor, policy) => vendor.profile?.(symbol, type === 'etf' ? 'etf' : 'stock', policy),
      'facts',
    );
    vendors.gaps.push(...own.gaps);
    if (profile) {
      const { figures, size, inception } = profile.value;
      this.#state(
        {
          ...figures,
          expense_ratio: figures.expense_ratio || undefined,
          [typeNamed(type).size]: await vendors.inUsd(size?.amount, size?.currency),
        },
        { name: profile.credit, what: 'profile' },
      );
      this.#raw.inception = inception ?? this.#raw.inception;
    }
    this.#state({ expense_ratio }, fromList);
    if (this.#quote?.value.fee === 0 || profile?.value.figures.expense_ratio === 0)
      this.#current = { expense_ratio: 0, ...this.#current };
    // Without the profile, a bank could be graded as an ordinary company, or a leveraged fund as a plain one.
    if (!profile && !listed && own.gaps.length > 0) this.#raw.doubts = [MISSING_PROFILE];
  }

  async addBenchmark(): Promise<void> {
    const benchmark = this.#lists.benchmarks.get(this.asset.symbol);
    const history =
      benchmark &&
      (await this.#vendors.optional(
        (vendor, policy) => vendor.history?.(benchmark.symbol, this.#span, policy),
        'benchmark',
      ));
    if (history) this.#benchmark = { name: benchmark.name, history: history.value };
  }

  async addCoin(ref: string, listed: Found<Coin> | undefined, pairs: CoinPairs): Promise<boolean> {
    const vendors = this.#vendors;
    const details = await loadCoinDetails(vendors, { ...this.asset, ref }, listed);
    if (!details) return false;
    const coin = details.value;
    this.#identity = { ref, symbol: coin.symbol, name: coin.name };
    const figures = {
      kind: coin.kind,
      commits_4w: coin.commits,
      circulating_share: coin.circulatingShare,
      market_cap: coin.marketCap,
    };
    this.#state(figures, { name: details.credit, what: 'coin data' });
    if (typeNamed('crypto').refusal?.(figures)) {
      // A token that gets no grade still has today's price, for a portfolio that holds it.
      const closes = coin.price && !vendors.past ? seriesOf([[toDay(vendors.date), coin.price]]) : undefined;
      this.#history = closes && { credit: details.credit, value: { closes, currency: 'USD' } };
      return true;
    }
    this.#history = await loadCoinHistory(vendors, coin, this.#span, pairs);
    const history = this.#history?.value;
    // Today's market cap comes from the coin's details, so the series is needed only for past dates.
    Object.assign(this.#raw, {
      tradedValues: history?.tradedValues,
      marketCaps: vendors.past ? history?.marketCaps : undefined,
      ...coinOrigin(coin, history?.firstTrade),
    });
    return true;
  }

  #checked(history: History, date: IsoDate, past: boolean): CheckedPrices {
    const statementsOn = (day: IsoDate): SourcedStatements | undefined => this.statements.known(day);
    const [isCoin, isFund] = [this.asset.type === 'crypto', this.asset.type === 'etf'];
    return checkHistory(history, { quote: this.#quote?.value, statementsOn, isCoin, isFund }, date, past);
  }

  /** The repaired closes and their events, up to the date of this read. */
  prices(): Prices | undefined {
    const history = this.#history?.value;
    const { date, past } = this.#vendors;
    return history && pricesOf(history, this.#checked(history, date, past));
  }

  /** The asset's and its benchmark's repaired closes, with the doubts that remain about them. */
  #pricesOn(date: IsoDate, past: boolean): Partial<RawData> {
    const history = this.#history?.value;
    if (!history) return {};
    const { closes, doubts } = this.#checked(history, date, past);
    const traded = this.#usdPerUnit ? { tradedValues: tradedInUsd(history, closes, this.#usdPerUnit) } : {};
    const own = { closes, priceDoubts: doubts, ...traded };
    if (!this.#benchmark) return own;
    const index = checkHistory(this.#benchmark.history, {}, date, past);
    return {
      ...own,
      benchmark: { name: this.#benchmark.name, closes: index.closes },
      doubts: priceDoubts(index, MONTHS_TRACKED, "its benchmark's"),
    };
  }

  /** Figures that only hold today are left out for a past date. */
  snapshot(
    macroHistory: MacroHistory,
    date: IsoDate = this.#vendors.date,
    past: boolean = this.#vendors.past,
  ): Snapshot {
    const prices = this.#pricesOn(date, past);
    const priceDay = lastDay(prices.closes ?? EMPTY_SERIES);
    const statements = this.statements.known(past ? date : undefined);
    const sources: Source[] = [
      ...(this.#history && priceDay !== undefined
        ? [{ name: this.#history.credit, what: 'prices', date: fromDay(priceDay) }]
        : []),
      ...statementSources(statements, date),
      ...this.#credits.filter(({ what }) => !past || what !== 'quote'),
    ];
    const stated = past ? this.#traits : { ...this.#traits, ...this.#current };
    const raw: RawData = {
      ...this.#raw,
      asset: { ...this.asset, ...this.#identity },
      stated,
      currency: this.#history?.value.currency ?? 'USD',
      ...prices,
      doubts: [...(this.#raw.doubts ?? []), ...(prices.doubts ?? [])],
      statements,
      sp500: macroHistory.series.sp500,
      sources,
    };
    const { gaps } = this.#vendors;
    return { ...measure(typeNamed(this.asset.type), raw, date), gaps: gaps.length > 0 ? [...gaps] : undefined };
  }
}
