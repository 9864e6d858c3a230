import { z } from 'zod';
import { card, lines } from '../../core/card.ts';
import { type Context, operation } from '../../core/operation.ts';
import { accessOf, isPrivate } from '../../core/perform.ts';
import { inputOf } from '../../core/perform-command.ts';
import { text } from '../../core/schemas.ts';
import { memberOf, memberTarget, type Scope, type Target } from '../../core/scope.ts';
import { parseTimezone } from '../../input/time-zones.ts';
import { UserError } from '../../lib/errors.ts';
import { hashOf } from '../../lib/hash.ts';
import { LIMITS } from '../../lib/limits.ts';
import { requireReachable } from './conditions/add.ts';
import { subscribe } from './subscription.ts';
import { localDate, nextTime, parseTime, showTiming, WEEKDAYS } from './timing.ts';
import { digestTiming } from './triggers/digest.ts';
import { runScheduled, type ScheduleSpec, schedule } from './triggers/schedule.ts';
import { hindrances } from './watch.ts';

export const PERIODS = ['daily', 'trading_days', 'weekly'] as const;
const COMMAND_CHARACTERS = 500;

/** Runs the command once, as its posts will, so that a mistake shows now and not tomorrow morning. */
async function tryOut(command: string, target: Target, scope: Scope, context: Context): Promise<void> {
  const invocation = context.services.commands.parse(command);
  const { action, args } = invocation;
  if (action.operation?.effect === 'read') {
    const input = inputOf(invocation);
    if (!scope.private && (action.private || args.flag('private') || isPrivate(action.operation, input)))
      throw new UserError('That is shown only in private. Add to=me to get it by direct message.');
    if (target.channel !== context.scope.channel && accessOf(action.operation, input) === 'channel')
      throw new UserError('That is about a channel, so schedule it there, without to=me.');
  }
  await runScheduled(command, { ...context, scope }).catch((error: unknown) => {
    if (!(error instanceof UserError && error.code === 'unavailable')) throw error;
  });
}

export const alertsSchedule = operation({
  name: 'alerts_schedule',
  description: 'Post the answer to a command at a set time.',
  input: z.object({
    command: text.max(COMMAND_CHARACTERS).describe('A command that only reads, such as /market'),
    every: z.enum(PERIODS).optional(),
    time: text.describe('The local time, such as 08:30').optional(),
    day: z.enum(WEEKDAYS).describe('The day of a weekly post').optional(),
    timezone: text.describe('Such as Europe/Zurich').optional(),
    to: z.enum(['channel', 'me']).describe('Post in this channel, or to the caller in private').optional(),
  }),
  output: z.object({
    id: text,
    command: text,
    every: text,
    time: text,
    day: text.nullable(),
    timezone: text,
    next_post: text.describe('An ISO 8601 time in UTC'),
    warnings: z.array(text),
  }),
  effect: 'write',
  accessFor: ({ to }) =>
    to === 'me' ? 'personal' : { managersOnly: 'schedule a post here. Add to=me to get it yourself' },
  async run(input, context) {
    const { scope, services } = context;
    const own = memberTarget(scope);
    const target = input.to === 'me' ? own : scope;
    const every = input.every ?? (input.day ? 'weekly' : 'daily');
    if (input.day && every !== 'weekly') throw new UserError('day goes with every=weekly.');
    const usual = await digestTiming(services.store, scope.channel);
    const spec: ScheduleSpec = {
      command: input.command.trim().replace(/^\/?/, '/'),
      platform: scope.platform,
      private: scope.private && (target.channel === own.channel || memberOf(scope.space) !== undefined),
      every,
      time: parseTime(input.time ?? usual.time),
      weekday: WEEKDAYS.indexOf(input.day ?? 'monday'),
      timezone: input.timezone === undefined ? usual.timezone : parseTimezone(input.timezone),
    };
    await tryOut(spec.command, target, { ...scope, ...target, private: spec.private }, context);
    if (input.to === 'me') await requireReachable(context, target);
    // The same schedule has the same id, so asking twice does not post twice.
    const id = `s${Buffer.from(hashOf([target.channel, spec]), 'base64url').toString('hex', 0, 3)}`;
    const next = nextTime(spec, services.now());
    await services.store.transaction(async (store) => {
      const others = (await store.subscriptions.inChannel(target.channel)).filter(
        (row) => row.kind === schedule.kind && row.id !== id,
      );
      if (others.length >= LIMITS.schedulesPerChannel)
        throw new UserError(
          `A channel or a member can have at most ${LIMITS.schedulesPerChannel} schedules. /alerts list shows them.`,
        );
      if (input.to === 'me') await store.channels.update(target, { closed_reason: null });
      await subscribe(store, target, schedule, { id, spec, dueAt: next });
    });
    const direct = target.channel !== scope.channel;
    return { id, spec, next, direct, warnings: direct ? [] : await hindrances(context) };
  },
  json: ({ id, spec: { command, every, time, weekday, timezone }, next, warnings }) => ({
    id,
    command,
    every,
    time,
    day: every === 'weekly' ? (WEEKDAYS[weekday] ?? null) : null,
    timezone,
    next_post: new Date(next).toISOString(),
    warnings,
  }),
  card: ({ id, spec, next, direct, warnings }) =>
    card({
      title: `Scheduled: ${spec.command}`,
      tone: 'good',
      sections: [
        {
          rows: lines(
            `It is posted ${direct ? 'to you by direct message' : 'here'} ${showTiming(spec)}, first on ${localDate(next, spec.timezone)}.`,
            ...warnings,
          ),
        },
      ],
      footer: [`/alerts remove ${id} stops it.`],
    }),
});
