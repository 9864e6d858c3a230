import { groupBy } from '../../lib/collections.ts';
import { DAY_MS, daysBetween } from '../../lib/dates.ts';
import type { Asset, Reading } from '../../market/provider.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Store } from '../../store/store.ts';
import { describeMissing, missingInputs } from './missing-inputs.ts';

export const LAST_CHECK = 'monitor:checked';
const UNPRICED = 'monitor:unpriced';
export const NOT_LISTED = 'no provider lists it any more; it may be delisted or renamed';
/** No holiday shuts an exchange for longer. Coins trade every day. */
const LONGEST_CLOSURE_DAYS = { exchange: 11, daily: 2 };

const LEAP_MS = 14 * DAY_MS;

/** For each type of asset that a check had no fresh prices for, the cause. */
export type Unpriced = Readonly<Record<string, string>>;

interface Miss {
  cause: string;
  /** Whether a vendor is known to have failed. Otherwise the asset may just have stopped trading. */
  outage: boolean;
}

function missOf(reading: Reading | string): Miss | undefined {
  if (typeof reading === 'string') return { cause: reading, outage: reading !== NOT_LISTED };
  const { snapshot, origin } = reading;
  if (origin.fallback) return { cause: origin.warnings[0] ?? 'a stand-in provider answered', outage: true };
  if (origin.builtIn) return undefined;
  const lacking = missingInputs(reading).filter(({ input }) => input === 'prices');
  if (lacking.length > 0) return { cause: describeMissing(lacking), outage: true };
  const { price, asOf, asset } = snapshot;
  if (!price) return { cause: 'it has no price', outage: false };
  if (snapshot.exchangeShut) return undefined;
  return daysBetween(price.date, asOf) >
    LONGEST_CLOSURE_DAYS[traitsOf(asset.type).tradesAtWeekends ? 'daily' : 'exchange']
    ? { cause: `its last price is of ${price.date}`, outage: false }
    : undefined;
}

/**
 * The types of which most watched assets had no fresh price. One asset that stops with no vendor at fault was probably
 * delisted. Several at once are an outage, whatever the vendor says.
 */
export function unpricedTypes(read: readonly { asset: Asset; reading: Reading | string }[]): Unpriced {
  const causes = [...groupBy(read, ({ asset }) => asset.type)].flatMap(([type, group]) => {
    const misses = group.flatMap(({ reading }) => missOf(reading) ?? []);
    const telling = misses.find(({ outage }) => outage) ?? misses[1];
    return telling && misses.length > group.length / 2 ? [[type, telling.cause] as const] : [];
  });
  return Object.fromEntries(causes);
}

/** Records the outcome of a finished check, whether a running bot or `aplus monitor --once` made it. */
export async function noteCheck({ states }: Store, started: number, unpriced: Unpriced): Promise<void> {
  await states.set(LAST_CHECK, String(started));
  await states.set(UNPRICED, JSON.stringify(unpriced));
}

export const unpricedAtLastCheck = async ({ states }: Store): Promise<Unpriced> =>
  JSON.parse((await states.get(UNPRICED)) ?? '{}') as Unpriced;

/** Whether the clock has moved by weeks since the last check. */
export const followsLeap = async ({ states }: Store, now: number): Promise<boolean> =>
  now - Number((await states.get(LAST_CHECK)) ?? now) > LEAP_MS;
