import { MINUTE_MS } from '../lib/dates.ts';
import { count, listed, plural, showAge } from '../lib/format.ts';
import type { Asset } from '../market/provider.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import type { Services } from '../services.ts';
import type { Channel } from '../store/channels.ts';
import type { Store } from '../store/store.ts';
import type { TrackState } from './rule.ts';

export const LAST_CHECK = 'monitor:checked';
/** How long a check may take before it counts as late. */
export const GRACE_MS = 15 * MINUTE_MS;
const SYMBOLS_NAMED = 3;

export interface Readiness {
  canFire: 'yes' | 'partly' | 'no';
  /** One line that says so, and why not. */
  text: string;
}

/** Records when the latest finished check began, whether a running bot or `aplus monitor --once` made it. */
export async function noteCheck({ states }: Store, started: number): Promise<void> {
  await states.set(LAST_CHECK, String(started));
}

/** How long ago the latest check began, if that is longer than the schedule allows. */
export async function overdueMs({ store, config, now }: Services): Promise<number | undefined> {
  const last = (await store.states.get(LAST_CHECK)) ?? (await store.states.get('job:monitor'));
  const age = now() - Number(last ?? now());
  return age > config.DISCOVERY_MONITOR_MINUTES * MINUTE_MS + GRACE_MS ? age : undefined;
}

const cannot = (why: string): Readiness => ({ canFire: 'no', text: `Alerts cannot fire: ${why.replace(/\.$/, '')}.` });

/** For each type that is asked about, why its prices cannot be had. */
async function priceOutages({ market }: Services, types: readonly string[]): Promise<Map<string, string>> {
  const causes = await Promise.all(
    types.map(async (type) => [type, await market.providers[0]?.priceOutage?.(type)] as const),
  );
  return new Map(causes.flatMap(([type, cause]) => (cause ? [[type, cause]] : [])));
}

/**
 * Whether a change of status would be told right now: in one channel, going by the latest check, or else anywhere, which
 * also tries the vendors of prices.
 */
export async function readinessOf(services: Services, channel?: Channel): Promise<Readiness> {
  const { store, config } = services;
  if (channel?.closed_reason)
    return cannot(`Aplus could not post here (${channel.closed_reason}). Mend that, then use /alerts resume`);
  if (channel?.paused) return cannot('they are paused. /alerts resume turns them on again');
  if (config.providers.every((name) => name === 'starter'))
    return cannot('only the built-in figures are in use, and they never change');

  const rows = await (channel ? store.watches.list(channel.channel) : store.watches.tracks());
  const watched = rows.map((row) => ({
    asset: JSON.parse(row.asset) as Asset,
    trouble: (JSON.parse(row.state) as TrackState).trouble,
  }));
  const types = ASSET_TYPES.filter(
    ({ name }) => watched.length === 0 || watched.some(({ asset }) => asset.type === name),
  );
  const outages = await priceOutages(services, channel ? [] : types.map(({ name }) => name));
  const [outage] = outages.values();
  if (outage && outages.size === types.length) return cannot(`no prices can be had. ${outage}`);
  if (outage) {
    const labels = types.filter(({ name }) => outages.has(name)).map(({ labels }) => labels[1]);
    return {
      canFire: 'partly',
      text: `Alerts cannot fire for ${listed(labels)}: their prices cannot be had. ${outage}`,
    };
  }
  if (watched.length === 0) return { canFire: 'yes', text: 'Alerts can fire, but nothing is watched yet.' };

  const overdue = await overdueMs(services);
  if (overdue)
    return cannot(
      `no check has run for ${showAge(overdue)}. A running bot makes them, and so does aplus monitor --once`,
    );
  const [all, stuck] = [watched, watched.filter(({ trouble }) => trouble)].map((some) => [
    ...new Map(some.map((each) => [each.asset.id, each])).values(),
  ]) as [typeof watched, typeof watched];
  const [first] = stuck;
  if (!first)
    return {
      canFire: 'yes',
      text: `Alerts can fire for ${all.length > 1 ? `all ${count(all.length)} watched assets` : all[0]?.asset.symbol}.`,
    };
  const why = `${first.asset.symbol} has no firm grade, since ${first.trouble}`;
  if (stuck.length === all.length) return cannot(all.length > 1 ? `no watched asset has a firm grade. ${why}` : why);
  const symbols = stuck.slice(0, SYMBOLS_NAMED).map(({ asset }) => asset.symbol);
  const which = listed(
    stuck.length > SYMBOLS_NAMED ? [...symbols, plural(stuck.length - SYMBOLS_NAMED, 'other')] : symbols,
  );
  return { canFire: 'partly', text: `Alerts can fire, except for ${which}. ${why}.` };
}
