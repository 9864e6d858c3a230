import type { Scope } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { groupBy, unique } from '../../lib/collections.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { pause } from '../../runtime/event-loop.ts';
import type { Store } from '../../store/store.ts';
import type { SubscriptionRow } from '../../store/subscriptions.ts';
import type { Alert, Notice } from './alert.ts';

/** A target, a trigger and its state. The target is a channel, or a member's direct messages. */
export interface Subscription<Spec = unknown, State = unknown> {
  row: SubscriptionRow;
  /** What was asked for. */
  spec: Spec;
  /** What has been seen and told. It is null until the first check. */
  state: State | null;
}

/** What one check makes of one subscription. A field that is left out stays as it is. */
export interface Step<Spec = unknown, State = unknown> {
  subscription: Subscription<Spec, State>;
  spec?: Spec;
  state?: State;
  /** It is not checked again before this time. */
  dueAt?: number;
  /** The subscription has done its work, and is deleted. */
  ended?: boolean;
  /** All that one check has for a channel go in one message. */
  alerts?: Alert[];
  /** A message of its own. */
  notice?: Notice;
}

/** One kind of subscription. It only decides: `commitSteps` stores and tells. */
export interface Trigger<Spec = unknown, State = unknown> {
  kind: string;
  /** The background job that checks it: `prices` runs every five minutes, `digests` every minute, and the others hourly by default. */
  job: 'prices' | 'monitor' | 'feeds' | 'digests';
  /** One line for `/alerts list`. */
  describe(subscription: Subscription<Spec, State>): string;
  /** It gets every due subscription at once, so that it can read each asset once. One with no step is left alone. */
  check(
    subscriptions: readonly Subscription<Spec, State>[],
    services: Services,
    options: ReadOptions,
  ): Promise<Step<Spec, State>[]>;
}

export const parseSubscription = <Spec, State>(row: SubscriptionRow): Subscription<Spec, State> => ({
  row,
  spec: JSON.parse(row.spec) as Spec,
  state: JSON.parse(row.state) as State | null,
});

interface Wanted<Spec, State> {
  spec: Spec;
  state?: State;
  /** Tells several of one kind in a channel apart. Without it, the channel's one subscription of the kind is replaced. */
  id?: string;
  dueAt?: number;
  expiresAt?: number;
}

export async function subscribe<Spec, State>(
  store: Store,
  target: Pick<Scope, 'channel' | 'space' | 'user'>,
  { kind }: Pick<Trigger, 'kind'>,
  { spec, state, id = '', dueAt, expiresAt }: Wanted<Spec, State>,
): Promise<void> {
  await store.channels.update(target, {});
  await store.subscriptions.put({
    channel: target.channel,
    kind,
    id,
    added_by: target.user,
    spec: JSON.stringify(spec),
    state: JSON.stringify(state ?? null),
    due_at: dueAt ?? null,
    expires_at: expiresAt ?? null,
  });
}

/**
 * Stores the steps and queues their messages in one transaction, and returns the channels that were written to. A step
 * counts only if its subscription is still as it was read, so of two checks at once only one tells the news.
 */
export function commitSteps(store: Store, steps: readonly Step[]): Promise<string[]> {
  return store.transaction(async ({ subscriptions, outbox }) => {
    const taken: Step[] = [];
    for (const step of steps) {
      await pause();
      const { row } = step.subscription;
      const next = {
        spec: step.spec === undefined ? row.spec : JSON.stringify(step.spec),
        state: step.state === undefined ? row.state : JSON.stringify(step.state),
        due_at: step.dueAt ?? row.due_at,
      };
      // A step that changes nothing could be taken again and again, so it may tell nothing either.
      if (!step.ended && next.spec === row.spec && next.state === row.state && next.due_at === row.due_at) continue;
      if ((await subscriptions.compareAndSet(row, step.ended ? undefined : next)) && !row.paused) taken.push(step);
    }
    const messages = [...groupBy(taken, ({ subscription }) => subscription.row.channel)].flatMap(([channel, own]) => {
      const alerts = own.flatMap((step) => step.alerts ?? []);
      const notices: Notice[] = [
        ...(alerts.length > 0 ? [{ kind: 'alerts' as const, alerts }] : []),
        ...own.flatMap((step) => step.notice ?? []),
      ];
      return notices.map((notice) => ({ channel, notice }));
    });
    await outbox.add(messages);
    return unique(messages.map(({ channel }) => channel));
  });
}
