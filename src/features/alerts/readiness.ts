import type { Services } from '../../core/services.ts';
import { count, listed, plural } from '../../lib/format.ts';
import type { Asset } from '../../market/provider.ts';
import type { Channel } from '../../store/channels.ts';
import { healthOf } from './health.ts';
import type { AlertState } from './rule.ts';

const SYMBOLS_NAMED = 3;

export interface Readiness {
  canFire: 'yes' | 'partly' | 'no';
  /** One line that says so, and why not. */
  text: string;
}

const cannot = (why: string): Readiness => ({ canFire: 'no', text: `Alerts cannot fire: ${why.replace(/\.$/, '')}.` });

/** Whether a change of status would be told right now, in one channel or else anywhere, as members and `doctor` are told. */
export async function readinessOf(services: Services, channel?: Channel): Promise<Readiness> {
  const { store, config } = services;
  if (channel?.closed_reason)
    return cannot(`Aplus could not post here (${channel.closed_reason}). Mend that, then use /alerts resume`);
  if (channel?.paused) return cannot('they are paused. /alerts resume turns them on again');
  if (config.providers.every((name) => name === 'starter'))
    return cannot('only the built-in figures are in use, and they never change');

  const rows = await (channel ? store.watches.list(channel.channel) : store.watches.groups());
  const watched = rows.map((row) => ({
    asset: JSON.parse(row.asset) as Asset,
    trouble: (JSON.parse(row.state) as AlertState).trouble,
  }));
  const { problems } = await healthOf(services, { channel: channel?.channel });
  for (const { outcome, text, detail, types } of problems) {
    const silenced = watched.filter(({ asset }) => types?.includes(asset.type) ?? true);
    if (silenced.length === 0 && (outcome === 'check' || outcome === 'prices')) continue;
    const why = [text, detail].filter(Boolean).join(' ');
    return silenced.length === watched.length
      ? cannot(why.charAt(0).toLowerCase() + why.slice(1))
      : { canFire: 'partly', text: `Only some alerts can fire. ${why}` };
  }
  if (watched.length === 0) return { canFire: 'yes', text: 'Alerts can fire, but nothing is watched yet.' };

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
  return { canFire: 'partly', text: `Alerts can fire, except on the grade of ${which}. ${why}.` };
}
