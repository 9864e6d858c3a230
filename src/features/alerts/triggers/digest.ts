import type { Target } from '../../../core/scope.ts';
import type { Services } from '../../../core/services.ts';
import { DAY_MS } from '../../../lib/dates.ts';
import { mapWithPauses } from '../../../runtime/event-loop.ts';
import type { Grade } from '../../../scoring/grades.ts';
import type { Store } from '../../../store/store.ts';
import type { Alert, Notice } from '../alert.ts';
import { briefWriter } from '../brief.ts';
import { isHeard, type Step, type Subscription, subscribe, subscriptionOf, type Trigger } from '../subscription.ts';
import { NO_TIMING, nextTime, showTiming, type Timing } from '../timing.ts';
import { type Entry, entriesOf } from '../watchlist.ts';

interface DigestState {
  /** When the latest digest was made. The next one lists the changes since then. */
  madeAt?: number;
  /** Each watched asset's firm grade at that time. */
  grades?: Record<string, Grade>;
}

type Digest = Subscription<Timing, DigestState>;

const gradesOf = (entries: readonly Entry[], before: DigestState['grades'] = {}): Record<string, Grade> =>
  Object.fromEntries(
    entries.flatMap(({ asset, state: { latest, trouble } }) => {
      const grade = trouble ? before[asset.id] : latest?.grade;
      return grade ? [[asset.id, grade]] : [];
    }),
  );

/** When the previous digest was made. For a channel's first, it is one period before this one was due. */
async function lastDigest(store: Store, { row, spec, state }: Digest, now: number): Promise<number> {
  if (state?.madeAt !== undefined) return state.madeAt;
  // The period is measured by the local clock, since a day may have 23 or 25 hours.
  const due = nextTime(spec, (row.due_at ?? now) - (spec.every === 'weekly' ? 7.5 : 1.5) * DAY_MS);
  // Release 0.1.0 kept the time in the cache.
  return Math.max(due, (await store.cache.get<number>(`digest:${row.channel}`))?.value ?? due);
}

/** The list and its changes are read at one moment, so that they agree. */
function read(
  { store, now }: Services,
  subscription: Digest,
): Promise<{ entries: Entry[]; changes: Alert[]; at: number }> {
  const { channel } = subscription.row;
  return store.transaction(async (inside) => {
    const at = now();
    const since = await lastDigest(inside, subscription, at);
    return {
      at,
      entries: await entriesOf(inside, channel),
      changes: await inside.history.changes<Alert>(channel, { since }),
    };
  });
}

/** After downtime a channel gets one digest, not one for each that it missed. */
export const digest: Trigger<Timing, DigestState> = {
  kind: 'digest',
  job: 'digests',
  describe: ({ spec }) => `The digest, ${showTiming(spec)}`,
  async check(subscriptions, services, options) {
    const steps: Step<Timing, DigestState>[] = [];
    const lists = [];
    for (const subscription of subscriptions) {
      if (isHeard(subscription.row)) lists.push({ subscription, ...(await read(services, subscription)) });
      else steps.push({ subscription, dueAt: nextTime(subscription.spec, services.now()) });
    }
    const briefOf = await briefWriter(
      services,
      lists.map(({ subscription, entries }) => ({ timing: subscription.spec, entries })),
      options,
    );
    const made = await mapWithPauses(lists, ({ subscription, entries, changes, at }) => {
      const { spec, state } = subscription;
      const alerts = changes.filter(({ paused }) => !paused);
      const grades = gradesOf(entries, state?.grades);
      const listed = new Set(changes.map(({ asset }) => asset?.id));
      const notice: Notice = {
        kind: 'digest',
        period: spec.every === 'weekly' ? 'weekly' : 'daily',
        watched: entries.length,
        aPlus: entries.filter((entry) => entry.state.status?.held.grade === 'A+').map(({ asset }) => asset.symbol),
        pending: entries.filter((entry) => entry.state.status?.pending).map(({ asset }) => asset.symbol),
        alerts,
        duringPause: changes.length - alerts.length || undefined,
        regraded: entries.flatMap(({ asset: { id, symbol } }) => {
          const [from, to] = [state?.grades?.[id], grades[id]];
          return from && to && from !== to && !listed.has(id) ? [`${symbol}: ${from} → ${to}`] : [];
        }),
        ...briefOf({ timing: spec, entries }),
      };
      return { subscription, state: { madeAt: at, grades }, dueAt: nextTime(spec, at), notice };
    });
    return [...steps, ...made];
  },
};

/** The channel's digest time, which also gives its schedules their time zone. */
export const digestTiming = async (store: Store, channel: string): Promise<Timing> =>
  (await subscriptionOf(store, channel, digest))?.spec ?? NO_TIMING;

export async function setDigest(store: Store, target: Target, change: Partial<Timing>, now: number): Promise<void> {
  const before = await subscriptionOf(store, target.channel, digest);
  const spec = { ...(before?.spec ?? NO_TIMING), ...change };
  const state =
    spec.every === 'off' ? undefined : (before?.state ?? { grades: gradesOf(await entriesOf(store, target.channel)) });
  await subscribe(store, target, digest, { spec, state, dueAt: nextTime(spec, now) });
}
