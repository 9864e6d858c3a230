import type { Services } from '../../core/services.ts';
import { unique } from '../../lib/collections.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { mapWithPauses } from '../../runtime/event-loop.ts';
import { commitSteps, parseSubscription, type Trigger } from './subscription.ts';
import { TRIGGERS } from './triggers/index.ts';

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
  for (const trigger of triggers.filter((each) => each.job === job)) {
    options.signal?.throwIfAborted();
    try {
      const due = await mapWithPauses(await services.store.subscriptions.due(trigger.kind), parseSubscription);
      if (due.length > 0)
        told.push(...(await commitSteps(services.store, await trigger.check(due, services, options))));
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return unique(told);
}
