import { memberOf, type Target } from '../../../core/scope.ts';
import { personalOwner, type Services } from '../../../core/services.ts';
import { toDay } from '../../../lib/dates.ts';
import { money } from '../../../lib/format.ts';
import { CoinPairs, hasCoinName } from '../../../market/assets/crypto-prices.ts';
import type { Asset, Reading, Snapshot } from '../../../market/provider.ts';
import type { PriceQuote } from '../../../market/quotes.ts';
import { pause } from '../../../runtime/event-loop.ts';
import type { Graded } from '../../../scoring/grade.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import type { Settings } from '../../../scoring/settings.ts';
import { gradeReading } from '../../../screening/assess.ts';
import { applyProfile } from '../../../store/criteria.ts';
import type { Store } from '../../../store/store.ts';
import { isAnother } from '../identity.ts';
import { missingInputs } from '../missing-inputs.ts';
import { Point, type Sight } from './rule.ts';
import type { Anchor, ConditionAlert } from './spec.ts';

/** A day's extreme this far outside both the last price and the close before is taken for a bad print. */
const WILD_EXTREME = 1.15;

/** The symbol that an asset is quoted under. Where coins share one, the vendor's own has a number in it. */
export async function quoteSymbolOf({ cache }: Store, { type, symbol, ref }: Asset): Promise<string> {
  if (!traitsOf(type).onChain) return symbol;
  const pair = ref ? await new CoinPairs(cache).get(ref) : undefined;
  return pair?.symbol ?? `${symbol}-USD`;
}

/** Whether a quote is of this asset, and not of another coin with its symbol, or of a later holder of its ticker. */
export async function isQuoteOf({ cache }: Store, asset: Asset, quote: PriceQuote): Promise<boolean> {
  if (!traitsOf(asset.type).onChain)
    return !isAnother(asset, { ...asset, name: quote.name, firstTrade: quote.firstTrade });
  return !asset.ref || hasCoinName(asset, quote.name) || (await new CoinPairs(cache).get(asset.ref)) !== undefined;
}

function timeOf({ time, timeZone, date }: PriceQuote): string {
  if (time === undefined) return `at the close of ${date}`;
  const clock = (zone?: string): string =>
    new Date(time).toLocaleTimeString('en-US', { timeZone: zone, timeStyle: 'long', hourCycle: 'h23' });
  try {
    return `at ${clock(timeZone ?? 'UTC').replace(/:\d\d /, ' ')} on ${date}`;
  } catch {
    return `at ${clock('UTC').replace(/:\d\d /, ' ')} on ${date}`;
  }
}

function delayOf({ time, delayMinutes }: PriceQuote): string {
  if (time === undefined) return '';
  if (delayMinutes === undefined) return ', delay not stated';
  return delayMinutes > 0 ? `, delayed by ${delayMinutes} min` : ', no delay';
}

export function quoteSight(asset: Asset, quote: PriceQuote): Sight {
  const { price, date, time, previousClose, dayLow, dayHigh, currency = 'USD' } = quote;
  const at = (value: number): Point =>
    new Point(asset.type, {
      snapshot: {
        figures: {},
        price: { value, currency, date },
        dayChange: previousClose ? value / previousClose - 1 : undefined,
      },
    });
  const ends = [price, previousClose ?? price];
  const isSane = (value: number | undefined): value is number =>
    value !== undefined && value > Math.min(...ends) / WILD_EXTREME && value < Math.max(...ends) * WILD_EXTREME;
  return {
    asset,
    date,
    time,
    last: at(price),
    range: time === undefined ? undefined : { date, low: dayLow, high: dayHigh },
    low: isSane(dayLow) ? at(dayLow) : undefined,
    high: isSane(dayHigh) ? at(dayHigh) : undefined,
    priceLine: () => `Price ${money(price, currency)} ${timeOf(quote)}${delayOf(quote)} (${quote.source})`,
    priceFields: () => ({
      price,
      currency,
      price_time: time === undefined ? null : new Date(time).toISOString(),
      delay_minutes: quote.delayMinutes ?? null,
    }),
  };
}

export function quoteAnchor({ date, price, time, previousClose, currency = 'USD' }: PriceQuote): Anchor {
  const [day, value] = time === undefined ? [toDay(date), price] : [toDay(date) - 1, previousClose];
  return { date, price, currency, close: value ? { day, value } : undefined };
}

export const closeAnchor = ({ price }: Pick<Snapshot, 'price'>): Anchor | undefined =>
  price && {
    date: price.date,
    price: price.value,
    currency: price.currency,
    close: { day: toDay(price.date), value: price.value },
  };

export function closeSight(asset: Asset, snapshot: Snapshot, graded?: Graded): Sight {
  const { price, asOf } = snapshot;
  return {
    asset,
    date: price?.date ?? asOf,
    last: new Point(asset.type, { snapshot, graded }),
    priceLine: () => price && `Price ${money(price.value, price.currency)} at the close of ${price.date}`,
    priceFields: () => ({
      price: price?.value ?? null,
      currency: price?.currency ?? null,
      price_time: null,
      delay_minutes: null,
    }),
  };
}

/** A loaded asset, unless its data is in doubt or stands in for an outage. A grade that is not firm is left out. */
export function readingSight(asset: Asset, reading: Reading, settings: Settings): Sight | undefined {
  const { snapshot, origin } = reading;
  const lacking = missingInputs(reading);
  const isPartial = lacking.some(({ input }) => input === 'prices' || input === 'statements');
  if (origin.builtIn || origin.fallback || isPartial || snapshot.priceDoubt || isAnother(asset, snapshot.asset))
    return undefined;
  const graded = gradeReading(reading, settings);
  return closeSight(asset, snapshot, graded.graded && !graded.provisional && lacking.length === 0 ? graded : undefined);
}

/** The criteria of an alert's space, and for a member's own alert their personal ones over those. */
export async function settingsOf({ config, store }: Services, { channel, space, user }: Target): Promise<Settings> {
  const shared = applyProfile(config.settings, await store.criteria.profileOf(space));
  return memberOf(channel) ? applyProfile(shared, await store.criteria.profileOf(personalOwner({ user }))) : shared;
}

export const watchedIn = async (store: Store, channel: string): Promise<Asset[]> =>
  (await store.watches.list(channel)).map((row) => JSON.parse(row.asset) as Asset);

/** Returns a function that gives the assets that an alert is about. */
export async function subjectsOf(
  store: Store,
  alerts: readonly ConditionAlert[],
): Promise<(alert: ConditionAlert) => readonly Asset[]> {
  const lists = new Map<string | undefined, Asset[]>();
  for (const { spec } of alerts) {
    if (!spec.watchlist || lists.has(spec.watchlist)) continue;
    lists.set(spec.watchlist, await watchedIn(store, spec.watchlist));
    await pause();
  }
  return ({ spec }) => (spec.asset ? [spec.asset] : (lists.get(spec.watchlist) ?? []));
}
