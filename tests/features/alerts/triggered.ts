import { TERMINAL } from '../../../src/core/scope.ts';
import { commitSteps, parseSubscription, subscribe } from '../../../src/features/alerts/subscription.ts';

export const turnOn = ({ store }, kind, scope = TERMINAL) => subscribe(store, scope, { kind }, { spec: {} });

/** Checks one trigger, and leaves its messages in the outbox. */
export async function checkOnly(services, trigger, options = {}) {
  const due = (await services.store.subscriptions.due(trigger.kind)).map(parseSubscription);
  await commitSteps(services.store, await trigger.check(due, services, options));
}

/** Checks one trigger, and takes a channel's messages out of the outbox. */
export async function hear(services, trigger, options = {}, channel = TERMINAL.channel) {
  await checkOnly(services, trigger, options);
  const rows = await services.store.outbox.all(channel);
  for (const { id } of rows) await services.store.outbox.remove(id);
  return rows.map(({ notice }) => JSON.parse(notice));
}
