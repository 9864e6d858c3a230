import type { Config } from '../../config.ts';
import type { Finding } from '../../finding.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { DAY_MS, fromDay, toDay } from '../../scoring/dates.ts';
import { UserError } from '../../scoring/errors.ts';
import { count } from '../../scoring/format.ts';
import { type Series, upTo } from '../../scoring/series.ts';
import { Directory } from '../directory.ts';
import { coinFacts } from '../facts.ts';
import type { Wiring } from '../http/transport.ts';
import type { Ask, Asset, Macro, Origin, Prices, Provider, Reading, Timeline, Universe } from '../provider.ts';
import { assetId, type SymbolQuery } from '../symbols.ts';
import { gatherBackdrop } from './backdrop.ts';
import { FIELDS } from './candidates.ts';
import { Dossier } from './dossier.ts';
import { findCoins, findLive } from './find.ts';
import { runFunnel } from './funnel.ts';
import { Inquiry, needOf } from './inquiry.ts';
import { type Lists, readLists } from './lists.ts';
import type { LiveSource } from './sources.ts';
import { Universes } from './universes.ts';

/** Waits for all, so that no request is left behind to fail unheard, and throws the first failure. */
async function together<T extends readonly unknown[]>(...work: { [K in keyof T]: Promise<T[K]> }): Promise<T> {
  await Promise.allSettled(work);
  return Promise.all(work) as Promise<T>;
}

/** The live sources as one provider: an asset's prices, statements and profile each come from the first that has them. */
export class LiveProvider implements Provider {
  readonly name: string = 'live';
  readonly #sources: readonly LiveSource[];
  readonly #config: Config;
  readonly #wiring: Wiring;
  readonly #lists: Lists;
  readonly #universes: Universes;
  #directory: Directory | undefined;

  constructor(sources: readonly LiveSource[], config: Config, wiring: Wiring) {
    this.#sources = sources;
    this.#config = config;
    this.#wiring = wiring;
    this.#lists = readLists(config.DISCOVERY_LISTS_DIR);
    this.#universes = new Universes(config, wiring);
  }

  #inquiry(ask: Ask = {}, type: string = 'stock', toleranceMs?: number): Inquiry {
    const now = this.#wiring.now();
    return new Inquiry(this.#sources, needOf(this.#config, now, ask, type, toleranceMs), now, ask);
  }

  #covers(type: string): boolean {
    return type in FIELDS && this.#sources.some((source) => (type === 'crypto' ? source.coins : source.quotes));
  }

  find(query: SymbolQuery): Promise<Asset[]> {
    // Which asset a symbol names hardly changes in a day.
    return findLive(this.#inquiry({}, 'stock', this.#config.DISCOVERY_CACHE_TTL_HOURS * 3_600_000), this.#lists, query);
  }

  /** From the built-in lists alone: autocomplete cannot wait for the network. */
  async suggest(query: SymbolQuery): Promise<Asset[]> {
    const assets = (type: string, rows: Iterable<[string, { name: string; isin?: string }]>): Asset[] =>
      this.#covers(type)
        ? [...rows].map(([symbol, { name, isin }]) => ({ id: assetId(type, symbol), type, symbol, name, isin }))
        : [];
    this.#directory ??= new Directory([
      ...assets('stock', this.#lists.stocks),
      ...assets('etf', this.#lists.ucits),
      ...assets('crypto', coinFacts()),
    ]);
    return this.#directory.suggest(query);
  }

  async #coinDossier(dossier: Dossier, inquiry: Inquiry): Promise<boolean> {
    const { symbol, ref: stored } = dossier.asset;
    const ref =
      stored ??
      (await findCoins(inquiry, { text: symbol, symbol, type: 'crypto' })).find((coin) => coin.id === dossier.asset.id)
        ?.ref;
    const listed = (await inquiry.first((source, need) => source.coins?.(need)))?.value.find(
      (coin) => coin.ref === ref,
    );
    return ref !== undefined && dossier.addCoin(ref, listed);
  }

  async #dossier(asset: Asset, inquiry: Inquiry, span?: 'long'): Promise<Dossier | undefined> {
    if (!this.#covers(asset.type)) return undefined;
    const dossier = new Dossier(asset, inquiry, this.#lists, span);
    if (asset.type === 'crypto') return (await this.#coinDossier(dossier, inquiry)) ? dossier : undefined;
    const isStock = asset.type === 'stock';
    const [quoted, priced] = await together(
      dossier.addQuote().then(async (found) => {
        await dossier.addProfile();
        return found;
      }),
      dossier.addPrices(),
      isStock ? dossier.addStatements().then(() => dossier.settleDebt()) : dossier.addBenchmark(),
    );
    return quoted || priced ? dossier : undefined;
  }

  async read(asset: Asset, ask: Ask): Promise<Reading | undefined> {
    const inquiry = this.#inquiry(ask, asset.type);
    ask.progress?.(`Fetching ${asset.symbol}`);
    const [dossier, backdrop] = await together(this.#dossier(asset, inquiry), gatherBackdrop(inquiry));
    return (
      dossier && { snapshot: dossier.snapshot(backdrop), macro: backdrop.at(inquiry.date), origin: inquiry.origin() }
    );
  }

  async universe(type: AssetType, ask: Ask): Promise<Universe | undefined> {
    const { sieve } = ask;
    if (!sieve || !this.#covers(type.name)) return undefined;
    if (this.#inquiry(ask).past) {
      throw new UserError(
        'Live providers list only the market of today. To search a past date, use the files provider.',
        'not_graded',
      );
    }
    return this.#universes.get(
      type.name,
      sieve,
      ask.atHand ? { ...ask, closedBy: undefined } : ask,
      (toleranceMs, stop, progress) =>
        runFunnel({
          type,
          inquiry: this.#inquiry(ask, type.name, toleranceMs),
          lists: this.#lists,
          sieve,
          stop,
          progress,
        }),
    );
  }

  async macro(ask: Ask): Promise<{ macro: Macro; origin: Origin } | undefined> {
    const inquiry = this.#inquiry(ask);
    const macro = (await gatherBackdrop(inquiry)).at(inquiry.date);
    if (macro.sources.length > 0) return { macro, origin: inquiry.origin() };
    if (inquiry.outages.size > 0) throw new UserError([...inquiry.outages].join(' '), 'unavailable');
    return undefined;
  }

  async prices(asset: Asset, ask: Ask): Promise<Prices | undefined> {
    if (!this.#covers(asset.type)) return undefined;
    const inquiry = this.#inquiry(ask, asset.type);
    const dossier = new Dossier(asset, inquiry, this.#lists);
    await (asset.type === 'crypto' ? this.#coinDossier(dossier, inquiry) : dossier.addPrices());
    const history = dossier.prices?.value;
    return history && { closes: upTo(history.closes, toDay(inquiry.date)), currency: history.currency };
  }

  async timeline(asset: Asset, ask: Ask): Promise<Timeline | undefined> {
    const inquiry = this.#inquiry(ask, asset.type, DAY_MS);
    const [dossier, backdrop] = await together(this.#dossier(asset, inquiry, 'long'), gatherBackdrop(inquiry));
    if (!dossier?.prices) return undefined;
    const origin = inquiry.origin();
    return {
      dates: Array.from(dossier.prices.value.closes.days, fromDay),
      prices: dossier.prices.value,
      at: (date) => ({ snapshot: dossier.snapshot(backdrop, date, true), macro: backdrop.at(date), origin }),
    };
  }

  async index(): Promise<Series | undefined> {
    return (await this.#inquiry().first((source, need) => source.series?.('sp500', need)))?.value;
  }

  async exchangeRate(currency: string): Promise<number | undefined> {
    return (await this.#inquiry().first((source, need) => source.exchangeRate?.(currency, need)))?.value;
  }

  async #checkLists(inquiry: Inquiry): Promise<Finding[]> {
    const { stocks, ucits, benchmarks } = this.#lists;
    const symbols = [
      ...new Set([
        ...stocks.keys(),
        ...ucits.keys(),
        ...[...benchmarks].flatMap(([fund, { symbol }]) => [fund, symbol]),
      ]),
    ].sort();
    const quotes = await inquiry.first((source, need) => source.quotes?.(symbols, need));
    if (!quotes)
      return [
        {
          status: 'fail',
          text: 'Lists: no provider here gives quotes.',
          fix: 'Add yahoo to DISCOVERY_DATA_PROVIDERS.',
        },
      ];
    const dead = symbols.filter((symbol) => !quotes.value.has(symbol));
    const text = `Lists: ${count(symbols.length - dead.length)} of ${count(symbols.length)} symbols are known.`;
    return [
      dead.length === 0
        ? { status: 'ok', text }
        : {
            status: 'warn',
            text: `${text} These are not: ${dead.join(', ')}.`,
            fix: 'Discovery skips them. Add their new symbols in DISCOVERY_LISTS_DIR.',
          },
    ];
  }

  async check(everySymbol?: boolean): Promise<Finding[]> {
    // A check reports on the network, and so waits for it.
    this.#wiring.contact.made = true;
    const inquiry = this.#inquiry();
    inquiry.need.freshAfter = () => Number.POSITIVE_INFINITY;
    const failed =
      (name: string) =>
      (error: Error): Finding => ({
        status: 'fail',
        text: `${name}: ${error.message}`,
        fix: 'Check the network, and the key or address if it has one.',
      });
    const findings = await Promise.all(
      this.#sources.map((source) =>
        source.check({ ...inquiry.need, stale: new Map() }).catch(failed(`Provider ${source.name}`)),
      ),
    );
    return [
      ...findings,
      ...(everySymbol ? await this.#checkLists(inquiry).catch((error: Error) => [failed('Lists')(error)]) : []),
    ];
  }
}
