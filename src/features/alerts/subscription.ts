import type { Target } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import { groupBy, unique } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import type { Asset, ReadOptions } from '../../market/provider.ts';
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
  /** A list of its own, which takes the place of its channel's watchlist. */
  watches?: readonly { asset: Asset; addedOn: IsoDate }[];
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

export interface Kind<Spec = unknown, State = unknown> {
  kind: string;
  /** One line for `/alerts list`. */
  describe(subscription: Subscription<Spec, State>): string;
}

/** A kind of subscription with its check. It only decides: `commitSteps` stores and tells. */
export interface Trigger<Spec = unknown, State = unknown> extends Kind<Spec, State> {
  /** The background job that checks it: `prices` runs every five minutes, `digests` every minute, and the others hourly by default. */
  job: 'prices' | 'monitor' | 'feeds' | 'digests';
  /** It gets every due subscription at once, so that it can read each asset once. One with no step is left alone. */
  check(
    subscriptions: readonly Subscription<Spec, State>[],
    services: Services,
    options: ReadOptions,
    /** A slow check passes this the steps that should not wait for the rest. */
    commit?: (steps: readonly Step<Spec, State>[]) => Promise<void>,
  ): Promise<Step<Spec, State>[]>;
}

export const parseSubscription = <Spec, State>(row: SubscriptionRow): Subscription<Spec, State> => ({
  row,
  spec: JSON.parse(row.spec) as Spec,
  state: JSON.parse(row.state) as State | null,
});

/** A channel's one subscription of a kind. */
export async function subscriptionOf<Spec, State>(
  store: Store,
  channel: string,
  { kind }: Kind<Spec, State>,
): Promise<Subscription<Spec, State> | undefined> {
  const row = await store.subscriptions.get({ channel, kind, id: '' });
  return row && parseSubscription(row);
}

/** Whether a post would go out now. One that belongs to its time is skipped otherwise, so that none pile up. */
export const isHeard = ({ paused, closed_reason }: SubscriptionRow): boolean => !paused && closed_reason === null;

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
  target: Target,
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

interface News extends Pick<Step, 'alerts' | 'notice'> {
  channel: string;
  paused: number;
}

/** Queues the messages, inside the transaction that stores their cause, and returns the channels that were written to. */
export async function tell({ outbox }: Store, news: readonly News[]): Promise<string[]> {
  const heard = groupBy(
    news.filter(({ paused }) => !paused),
    ({ channel }) => channel,
  );
  const messages = [...heard].flatMap(([channel, own]) => {
    const alerts = own.flatMap((each) => each.alerts ?? []);
    const notices: Notice[] = [
      ...(alerts.length > 0 ? [{ kind: 'alerts' as const, alerts }] : []),
      ...own.flatMap((each) => each.notice ?? []),
    ];
    return notices.map((notice) => ({ channel, notice }));
  });
  await outbox.add(messages);
  return unique(messages.map(({ channel }) => channel));
}

/**
 * Stores the steps and queues their messages in one transaction, and returns the channels that were written to. A step
 * counts only if its subscription is still as it was read, so of two checks at once only one tells the news.
 */
export function commitSteps(store: Store, steps: readonly Step[]): Promise<string[]> {
  return store.transaction(async (inside) => {
    const news: News[] = [];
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
      if (await inside.subscriptions.compareAndSet(row, step.ended ? undefined : next))
        news.push({ channel: row.channel, paused: row.paused, alerts: step.alerts, notice: step.notice });
    }
    return tell(inside, news);
  });
}
