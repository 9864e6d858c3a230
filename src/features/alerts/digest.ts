import { Cron } from 'croner';
import { DAY_MS } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted } from '../../lib/format.ts';
import type { Channel } from '../../store/channels.ts';
import type { Store } from '../../store/store.ts';
import type { Alert, Notice } from './alert.ts';
import { entriesOf } from './watchlist.ts';

export const WEEKDAYS: readonly string[] = [
  'sunday',
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
];

/** `8`, `8:30`, `6pm` and `18.00` all become `HH:MM`. */
export function parseTime(text: string): string {
  const [, hours, minutes = '00', half] = /^(\d{1,2})(?:[:.]([0-5]\d))?\s*(am|pm)?$/i.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  if (!(Number(hours) <= (half ? 12 : 23)))
    throw new UserError(`${quoted(text)} is not a time of day. Write it like 08:30.`);
  return `${String(hour).padStart(2, '0')}:${minutes}`;
}

/** The first time after `after` at which the channel's clock shows its digest time, or jumps over it. */
export function nextDigest({ digest, digest_time, digest_weekday, timezone }: Channel, after: number): number | null {
  if (digest === 'off') return null;
  const [hour, minute] = digest_time.split(':').map(Number);
  const pattern = `${minute} ${hour} * * ${digest === 'weekly' ? digest_weekday : '*'}`;
  return new Cron(pattern, { timezone }).nextRun(new Date(after))?.getTime() ?? null;
}

/** When the previous digest was made. For a channel's first, it is one period before this one was due. */
async function lastDigest(store: Store, channel: Channel, now: number): Promise<number> {
  if (channel.digest_made_at !== null) return channel.digest_made_at;
  // The period is measured by the local clock, since a day may have 23 or 25 hours.
  const days = channel.digest === 'daily' ? 1 : 7;
  const due = nextDigest(channel, (channel.digest_due ?? now) - (days + 0.5) * DAY_MS) ?? now;
  // Release 0.1.0 kept the time in the cache.
  return Math.max(due, (await store.cache.get<number>(`digest:${channel.channel}`))?.value ?? due);
}

/** Queues each digest that is due. After downtime a channel gets one, not one for each that it missed. */
export async function queueDigests(store: Store, now: number): Promise<void> {
  for (const channel of await store.channels.dueForDigest()) {
    await store.transaction(async (inside) => {
      if (!(await inside.channels.compareAndSetDigestDue(channel, nextDigest(channel, now)))) return;
      if (channel.paused || channel.closed_reason || channel.digest === 'off') return;
      const entries = await entriesOf(inside, channel.channel);
      const changes = await inside.history.changes<Alert>(channel.channel, {
        since: await lastDigest(inside, channel, now),
      });
      const notice: Notice = {
        kind: 'digest',
        period: channel.digest,
        watched: entries.length,
        aPlus: entries.filter(({ state }) => state.status?.held.grade === 'A+').map(({ asset }) => asset.symbol),
        pending: entries.filter(({ state }) => state.status?.pending).map(({ asset }) => asset.symbol),
        alerts: changes.filter(({ paused }) => !paused),
        duringPause: changes.filter(({ paused }) => paused).length || undefined,
      };
      await inside.outbox.add([{ channel: channel.channel, notice }]);
      await inside.channels.update(channel, { digest_made_at: now });
    });
  }
}
