import type { Services } from '../../../core/services.ts';
import { groupBy } from '../../../lib/collections.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { Urgency } from '../../../market/http/urgency.ts';
import type { Asset, Reading, ReadOptions } from '../../../market/provider.ts';
import { databaseFailure } from '../../../runtime/database-failure.ts';
import { mapSideBySide, mapWithPauses } from '../../../runtime/event-loop.ts';
import type { Alert } from '../alert.ts';
import { identityKey, isAnother } from '../identity.ts';
import { readCompleted } from '../observe.ts';
import type { Subscription } from '../subscription.ts';

/** One channel's watch, with what this check found of its asset. */
export interface Watched<Found> {
  asset: Asset;
  /** The date of its last close when it was added. */
  addedOn: IsoDate;
  found?: Found;
}

export const alertAsset = ({ id, type, symbol, name, ref }: Asset): Alert['asset'] => ({ id, type, symbol, name, ref });

/** These requests wait behind those of commands, as the monitor's own do. */
export const forWatches = (options: ReadOptions): ReadOptions => ({
  ...options,
  background: true,
  urgency: new Urgency('watch'),
});

/** One asset's failure must not stop the rest. What it missed is found at a later check. */
export async function unlessFailed<T>({ log }: Services, asset: Asset, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (databaseFailure(error)) throw error;
    if (!(error instanceof UserError)) log.error({ err: error, asset: asset.id }, 'an asset could not be read');
    return undefined;
  }
}

/** The asset as of its last close, unless a stand-in answered or its ticker has passed to another company. */
export async function readFirsthand(
  services: Services,
  asset: Asset,
  options: ReadOptions,
): Promise<Reading | undefined> {
  const reading = await readCompleted(services, asset, options);
  if (typeof reading === 'string' || reading.origin.builtIn || reading.origin.fallback) return undefined;
  return isAnother(asset, reading.snapshot.asset) ? undefined : reading;
}

/** The watches of the subscribed channels, by channel. Each asset is read once, however many of them watch it. */
export async function readWatched<Found>(
  services: Services,
  subscriptions: readonly Subscription[],
  { signal }: ReadOptions,
  read: (asset: Asset) => Promise<Found | undefined>,
): Promise<Map<string, Watched<Found>[]>> {
  const rows = await services.store.watches.inChannels(
    subscriptions.flatMap(({ row, watches }) => (watches ? [] : row.channel)),
  );
  const watches = await mapWithPauses(rows, ({ channel, added_on, asset: text }) => {
    const asset = JSON.parse(text) as Asset;
    return { channel, addedOn: added_on, asset, key: identityKey(asset) };
  });
  for (const { row, watches: own = [] } of subscriptions)
    for (const { asset, addedOn } of own)
      watches.push({ channel: row.channel, addedOn, asset, key: identityKey(asset) });
  const findings = new Map<string, Found | undefined>();
  await mapSideBySide([...new Map(watches.map(({ key, asset }) => [key, asset]))], async ([key, asset]) => {
    signal?.throwIfAborted();
    findings.set(key, await unlessFailed(services, asset, read(asset)));
  });
  const complete = await mapWithPauses(watches, (watch) => ({ ...watch, found: findings.get(watch.key) }));
  return groupBy(complete, ({ channel }) => channel);
}
