import { errorCard } from '../../../core/card.ts';
import type { Context } from '../../../core/operation.ts';
import { contextOf } from '../../../core/perform.ts';
import { performCommand } from '../../../core/perform-command.ts';
import type { Scope } from '../../../core/scope.ts';
import type { Services } from '../../../core/services.ts';
import { dateOf, MINUTE_MS } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import type { ReadOptions } from '../../../market/provider.ts';
import { asCaller } from '../../../runtime/caller.ts';
import { databaseFailure } from '../../../runtime/database-failure.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import { privately } from '../../../runtime/privacy.ts';
import type { Notice, ScheduledPost } from '../alert.ts';
import { isHeard, type Step, type Subscription, type Trigger } from '../subscription.ts';
import { nextTime, showTiming, type Timing } from '../timing.ts';

export interface ScheduleSpec extends Timing {
  command: string;
  platform: Scope['platform'];
  /** Only the member who asked sees the posts. */
  private: boolean;
  /** The space whose criteria apply, where that is not the one posted to. */
  space?: string;
}

const RUN_MS = 2 * MINUTE_MS;
/** A command that finds no data is tried again each minute for this long, and then the channel is told. */
const RETRY_MS = 10 * MINUTE_MS;

/** Runs a command that only reads, and draws its answer. Its words are read afresh, so the check is made each time. */
export async function runScheduled(command: string, context: Context): Promise<ScheduledPost> {
  const { services, scope } = context;
  const invocation = services.commands.parse(command);
  if (invocation.action.operation?.effect !== 'read' || invocation.action.operation.file)
    throw new UserError(
      'Only a command that reads and answers with a card can be scheduled, such as "/market" or "/watch list".',
    );
  const { operation, result, asOf } = await performCommand(invocation, { ...context, commands: services.commands });
  const chart = await (async () => operation.chart?.(result, services.market))().catch((err: unknown) => {
    services.log.warn({ err }, 'a chart could not be drawn');
    return undefined;
  });
  return { card: operation.card(result, { scope, asOf }), json: await operation.json(result), chart };
}

async function postOf(
  { row, spec }: Subscription<ScheduleSpec>,
  services: Services,
  options: ReadOptions,
): Promise<ScheduledPost | undefined> {
  const scope: Scope = {
    platform: spec.platform,
    space: spec.space ?? row.space,
    channel: row.channel,
    user: row.added_by,
    private: spec.private,
    isManager: async () => false,
    canPost: async () => true,
  };
  const signal = AbortSignal.any([AbortSignal.timeout(RUN_MS), ...(options.signal ? [options.signal] : [])]);
  try {
    const context = await contextOf(services, scope, { asOf: options.asOf, signal });
    return await asCaller(row.space, () => runScheduled(spec.command, context));
  } catch (err) {
    options.signal?.throwIfAborted();
    if (databaseFailure(err)) throw err;
    if (!(err instanceof UserError)) services.log.error({ err }, 'a scheduled command failed');
    else if (err.code === 'unavailable' && services.now() - (row.due_at ?? 0) < RETRY_MS) return undefined;
    const error = err instanceof UserError ? err.message : 'Aplus failed, and has logged why.';
    return { card: { ...errorCard(error), title: `The scheduled ${spec.command} did not work` }, json: { error } };
  }
}

/** After downtime there is one post, not one for each that was missed. */
export const schedule: Trigger<ScheduleSpec, never> = {
  kind: 'schedule',
  job: 'digests',
  describe: ({ spec }) => `${spec.command}, ${showTiming(spec)}`,
  async check(subscriptions, services, options) {
    const { now, vault } = services;
    const steps = await mapSideBySide(subscriptions, async (subscription): Promise<Step<ScheduleSpec, never>[]> => {
      const { row, spec } = subscription;
      if (!isHeard(row)) return [{ subscription, dueAt: nextTime(spec, now()) }];
      const draw = (): Promise<ScheduledPost | undefined> => postOf(subscription, services, options);
      const post = await (spec.private && /^\/portfolio\b/i.test(spec.command) ? privately(vault, draw) : draw());
      if (!post) return [];
      const footer = [...post.card.footer, `Posted ${showTiming(spec)}. /alerts remove ${row.id} stops it.`];
      const signed = { ...post, card: { ...post.card, footer } };
      const notice: Notice = {
        kind: 'scheduled',
        command: spec.command,
        date: options.asOf ?? dateOf(now()),
        // A private post may show holdings, which are never stored in the clear.
        ...(spec.private && vault.hasKey
          ? { owner: row.added_by, sealed: await vault.sealForNow(JSON.stringify(signed), row.added_by) }
          : { post: signed }),
      };
      return [{ subscription, dueAt: nextTime(spec, now()), notice }];
    });
    return steps.flat();
  },
};
