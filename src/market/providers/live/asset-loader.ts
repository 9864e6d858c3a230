import { fromDay, type IsoDate, toDay } from '../../../lib/dates.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import { EMPTY_SERIES, indexAt, lastValue, type Series } from '../../../scoring/series.ts';
import { plainName } from '../../directory.ts';
import { knownFigures, measure, type RawData } from '../../measure.ts';
import type { Asset, Snapshot, Source } from '../../provider.ts';
import type { Coin, History, Quote } from '../../vendors/vendor.ts';
import type { Lists } from './lists.ts';
import type { MacroHistory } from './macro-history.ts';
import { StatementLoader, statementSources } from './statement-loader.ts';
import type { Found, VendorChain } from './vendor-chain.ts';

/**
 * The largest ratio between two vendors' prices for one coin. They may be a day apart, but a different coin's price is
 * almost never this close.
 */
const SAME_COIN_PRICE = 1.25;

/**
 * What has been fetched about one asset so far. `/score` takes every step; discovery stops as soon as the asset
 * cannot be A+. Either way the same steps and the same `measure` give its figures.
 */
export class AssetLoader {
  readonly asset: Asset;
  readonly statements: StatementLoader;
  prices: Found<History> | undefined;
  readonly #vendors: VendorChain;
  readonly #lists: Lists;
  readonly #span: 'recent' | 'long';
  readonly #raw: Partial<RawData> = {};
  /** `#traits` holds figures that are true on any date, and `#current` those that are true only today. */
  #traits: Figures = {};
  #current: Figures = {};
  readonly #credits: Source[] = [];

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

  async addQuote(given?: Found<Quote>): Promise<boolean> {
    const { symbol, type } = this.asset;
    const quote = given ?? (await this.#vendors.optional((vendor, policy) => vendor.lookUp?.(symbol, policy)));
    if (!quote) return false;
    const { region, size, currency, priceEarnings, dividendYield, fee, firstTrade, date } = quote.value;
    this.#raw.inception ??= firstTrade;
    const figures = {
      region,
      price_earnings: priceEarnings,
      dividend_yield: dividendYield,
      expense_ratio: fee,
      [typeNamed(type).size]: await this.#vendors.inUsd(size, currency),
    };
    this.#state(figures, { name: quote.credit, what: 'quote', date });
    return true;
  }

  async addPrices(): Promise<boolean> {
    this.prices = await this.#vendors.first((vendor, policy) =>
      vendor.history?.(this.asset.symbol, this.#span, policy),
    );
    const history = this.prices?.value;
    const rate =
      history?.tradedValues && this.asset.type === 'etf' ? await this.#vendors.usdPer(history.currency) : undefined;
    if (history?.tradedValues && rate)
      this.#raw.tradedValues = {
        ...history.tradedValues,
        values: history.tradedValues.values.map((value) => value * rate),
      };
    this.#raw.inception ??= history?.firstTrade;
    return history !== undefined;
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
    const profile = await vendors.optional((vendor, policy) =>
      vendor.profile?.(symbol, type === 'etf' ? 'etf' : 'stock', policy),
    );
    if (profile) {
      const { figures, size, inception } = profile.value;
      this.#state(
        { ...figures, [typeNamed(type).size]: await vendors.inUsd(size?.amount, size?.currency) },
        { name: profile.credit, what: 'profile' },
      );
      this.#raw.inception = inception ?? this.#raw.inception;
    }
    this.#state({ expense_ratio }, fromList);
    // Without the profile, a bank could be graded as an ordinary company, or a leveraged fund as a plain one.
    if (!profile && !listed && vendors.outages.size > 0) this.#raw.doubts = ['its profile could not be fetched'];
  }

  async addBenchmark(): Promise<void> {
    const benchmark = this.#lists.benchmarks.get(this.asset.symbol);
    const history =
      benchmark &&
      (await this.#vendors.optional((vendor, policy) => vendor.history?.(benchmark.symbol, this.#span, policy)));
    if (history) this.#raw.benchmark = { name: benchmark.name, closes: history.value.closes };
  }

  /**
   * Loads a coin. To save CoinGecko's quota, prices come from another vendor if its name and price for the coin match.
   */
  async addCoin(ref: string, listed?: Coin): Promise<boolean> {
    const vendors = this.#vendors;
    const details = await vendors.first((vendor, policy) => vendor.coin?.(ref, policy));
    if (!details) return false;
    const coin = { ...details.value, ...listed };
    const figures = {
      kind: coin.kind,
      commits_4w: coin.commits,
      circulating_share: coin.circulatingShare,
      market_cap: coin.marketCap,
    };
    this.#state(figures, { name: details.credit, what: 'coin data' });
    if (typeNamed('crypto').refusal?.(figures)) return true;

    const isSame = ({ name = '', closes }: History): boolean => {
      const gap = (lastValue(closes) ?? 0) / (coin.price ?? 0);
      return (
        plainName(name.replace(/ USD$/, '')) === plainName(coin.name) &&
        gap < SAME_COIN_PRICE &&
        gap > 1 / SAME_COIN_PRICE
      );
    };
    this.prices = await vendors
      .first(async (vendor, policy) => {
        const history = await vendor.history?.(`${coin.symbol}-USD`, this.#span, policy);
        return history && isSame(history) ? history : undefined;
      })
      .catch((error: Error) => void vendors.outages.add(error.message));
    this.prices ??= await vendors.first((vendor, policy) => vendor.coinHistory?.(ref, policy));
    const history = this.prices?.value;
    // Today's market cap comes from the coin's details, so the series is needed only for past dates.
    Object.assign(this.#raw, {
      tradedValues: history?.tradedValues,
      marketCaps: vendors.past ? history?.marketCaps : undefined,
      inception: coin.genesis ?? history?.firstTrade,
    });
    return true;
  }

  /** Figures that only hold today are left out for a past date. */
  snapshot(
    macroHistory: MacroHistory,
    date: IsoDate = this.#vendors.date,
    past: boolean = this.#vendors.past,
  ): Snapshot {
    const closes: Series = this.prices?.value.closes ?? EMPTY_SERIES;
    const priceDay = closes.days[indexAt(closes, toDay(date))];
    const statements = this.statements.known(past ? date : undefined);
    const sources: Source[] = [
      ...(this.prices && priceDay !== undefined
        ? [{ name: this.prices.credit, what: 'prices', date: fromDay(priceDay) }]
        : []),
      ...statementSources(statements, date),
      ...this.#credits.filter(({ what }) => !past || what !== 'quote'),
    ];
    const stated = past ? this.#traits : { ...this.#traits, ...this.#current };
    const raw: RawData = {
      ...this.#raw,
      asset: this.asset,
      stated,
      currency: this.prices?.value.currency ?? 'USD',
      closes,
      reportsSplits: true,
      statements,
      sp500: macroHistory.series.sp500,
      sources,
    };
    return measure(typeNamed(this.asset.type), raw, date);
  }
}
