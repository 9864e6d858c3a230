import type { Services } from '../../core/services.ts';
import { unique } from '../../lib/collections.ts';
import { DAY_MS, dateOf } from '../../lib/dates.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { mapWithPauses } from '../../runtime/event-loop.ts';
import { lastTrustedTime } from '../../store/prune.ts';
import { commitSteps, isHeard, parseSubscription, type Step, type Trigger } from './subscription.ts';
import { describeRow, TRIGGERS } from './triggers/index.ts';

/** Checks a job's triggers in turn, and returns the channels that were written to. One that fails does not stop the rest. */
export async function checkTriggers(
  services: Services,
  job: Trigger['job'],
  given: ReadOptions = {},
  triggers: readonly Trigger[] = TRIGGERS,
): Promise<string[]> {
  const options = { ...given, background: true };
  const told: string[] = [];
  const failures: unknown[] = [];
  const commit = async (steps: readonly Step[]): Promise<void> => {
    told.push(...(await commitSteps(services.store, steps)));
  };
  for (const trigger of triggers.filter((each) => each.job === job)) {
    options.signal?.throwIfAborted();
    try {
      const due = await mapWithPauses(await services.store.subscriptions.due(trigger.kind), parseSubscription);
      if (due.length > 0) await commit(await trigger.check(due, services, options, commit));
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return unique(told);
}

/** An expiry that seems to lie further back may be the work of a wrong clock, and waits until that clock is trusted. */
const LATE_EXPIRY_MS = 90 * DAY_MS;

/** Ends what has expired, with a notice. In a paused channel it waits, since the notice would not be told. */
export async function expireSubscriptions({ store, now }: Services): Promise<string[]> {
  const trusted = await lastTrustedTime(store.states);
  const expired = (await store.subscriptions.expiredBy(now())).filter(
    (row) => isHeard(row) && ((row.expires_at ?? 0) <= trusted || (row.expires_at ?? 0) > now() - LATE_EXPIRY_MS),
  );
  const steps = await mapWithPauses(
    expired,
    (row): Step => ({
      subscription: parseSubscription(row),
      ended: true,
      alerts: [
        {
          kind: 'alert_expired',
          severity: 'info',
          date: dateOf(now()),
          headline: `An alert has expired: ${describeRow(row)}`,
          reasons: [`It was set on ${dateOf(row.created_at)}. /alerts add sets it again`],
          extra: { alert_id: row.id },
        },
      ],
    }),
  );
  return steps.length > 0 ? commitSteps(store, steps) : [];
}
