import type { Args, Command, Output } from '../src/core/command.ts';
import type { Context } from '../src/core/operation.ts';
import { requireManager, requireMembership } from '../src/core/scope.ts';
import type { Notice } from '../src/features/alerts/alert.ts';
import { type Alert, isStatusChange } from '../src/features/alerts/alert.ts';
import { nextDigest, parseTime, WEEKDAYS } from '../src/features/alerts/digest.ts';
import { readinessOf } from '../src/features/alerts/readiness.ts';
import { parseTimezone } from '../src/input/time-zones.ts';
import { UserError } from '../src/lib/errors.ts';
import { quoted } from '../src/lib/format.ts';
import type { Channel, ChannelChange } from '../src/store/channels.ts';

async function show({ services, scope }: Context, note?: string, missed?: Alert[]): Promise<Output> {
  requireMembership(scope);
  const channel = await services.store.channels.get(scope);
  const { depth: waiting } = await services.store.outbox.backlog(scope.channel);
  const mentioned = channel.mention ? await scope.mentionOf?.(channel.mention) : undefined;
  return {
    result: {
      kind: 'alert-settings',
      channel,
      mentioned,
      waiting,
      readiness: await readinessOf(services, channel),
      note,
      missed,
    },
  };
}

async function pause(context: Context): Promise<Output> {
  const { services, scope } = context;
  const { paused } = await services.store.channels.get(scope);
  return change(context, paused ? {} : { paused: 1, paused_at: services.now() });
}

/** Changes during a pause are never posted, so this reply is where the channel learns of them. */
async function resume(context: Context): Promise<Output> {
  const {
    services: { store },
    scope,
  } = context;
  await requireManager(scope, 'change alerts');
  const { paused_at } = await store.channels.get(scope);
  await store.channels.update(scope, { paused: 0, paused_at: null, closed_reason: null });
  const changes = paused_at === null ? [] : await store.history.changes<Alert>(scope.channel, { since: paused_at - 1 });
  return show(
    context,
    undefined,
    changes.filter((alert) => alert.paused && isStatusChange(alert)),
  );
}

async function change(context: Context, changed: ChannelChange): Promise<Output> {
  const { scope, services } = context;
  await requireManager(scope, 'change alerts');
  const problem = changed.mention && (await scope.mentionOf?.(changed.mention))?.problem;
  if (problem) throw new UserError(`${problem} Nothing was changed.`);
  const rescheduled = ['digest', 'digest_time', 'digest_weekday', 'timezone'].some((name) => name in changed);
  const next = { ...(await services.store.channels.get(scope)), ...changed };
  await services.store.channels.update(
    scope,
    rescheduled
      ? {
          ...changed,
          digest_due: nextDigest(next, services.now()),
          ...(next.digest === 'off' && { digest_made_at: null }),
        }
      : changed,
  );
  return show(context);
}

function mentionOf(text: string): string {
  if (!/^(\d{15,22}|S[A-Z0-9]{6,20})$/.test(text))
    throw new UserError(`${quoted(text)} is not a role or a user group. Pick one from the list that @ opens.`);
  return text;
}

function changeOf(args: Args): ChannelChange {
  const given = <T>(name: string, parse: (text: string) => T): T | undefined => {
    const text = args.text(name);
    return text === undefined ? undefined : parse(text);
  };
  const flag = (text: string): number => Number(text === 'true');
  const values: ChannelChange = {
    any_letter: given('changes', (text) => Number(text === 'any')),
    mention: args.flag('no_mention') ? null : given('mention', mentionOf),
    discoveries: given('discoveries', flag),
    regimes: given('regimes', flag),
    digest: given('digest', (text) => text as Channel['digest']),
    digest_time: given('time', parseTime),
    digest_weekday: given('day', (text) => WEEKDAYS.indexOf(text)),
    timezone: given('timezone', parseTimezone),
  };
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  if (entries.length === 0)
    throw new UserError('Name a setting, such as /alerts set digest=daily. /help alerts lists them.');
  return Object.fromEntries(entries);
}

async function test(context: Context): Promise<Output> {
  const { scope, services } = context;
  await requireManager(scope, 'send a test alert');
  const { paused, closed_reason } = await services.store.channels.get(scope);
  if (paused || closed_reason) throw new UserError('Alerts are paused in this channel. Use /alerts resume first.');
  await services.store.channels.update(scope, {});
  await services.store.outbox.add([{ channel: scope.channel, notice: { kind: 'sample' } satisfies Notice }]);
  return show(
    context,
    scope.platform === 'terminal'
      ? 'aplus monitor --once will print a sample alert.'
      : 'A sample alert is on its way, by the same road as a real one.',
  );
}

export const alerts: Command = {
  name: 'alerts',
  description: 'See or change how this channel is alerted',
  actions: [
    {
      name: 'show',
      description: "Show this channel's alert settings",
      options: [],
      examples: ['/alerts show'],
      run: (_args, context) => show(context),
    },
    {
      name: 'set',
      description: 'Change the settings (managers)',
      options: [
        {
          name: 'changes',
          description: 'Alert on A+ status only, or on any change of grade',
          kind: 'text',
          choices: ['a_plus', 'any'],
          alias: (word) => (/^a\+$/i.test(word) ? 'a_plus' : undefined),
        },
        { name: 'mention', description: 'A role or user group to mention in alerts', kind: 'mention' },
        { name: 'no_mention', description: 'Stop mentioning it', kind: 'flag' },
        { name: 'discoveries', description: 'Also post newly discovered A+ assets', kind: 'flag' },
        { name: 'regimes', description: 'Also post changes of market regime', kind: 'flag' },
        {
          name: 'digest',
          description: 'Post a summary of the watchlist',
          kind: 'text',
          choices: ['off', 'daily', 'weekly'],
        },
        { name: 'time', description: "The digest's local time, such as 08:30", kind: 'text' },
        {
          name: 'day',
          description: "The weekly digest's day",
          kind: 'text',
          choices: WEEKDAYS,
          alias: (word) => WEEKDAYS.find((day) => day.slice(0, 3) === word.toLowerCase()),
        },
        { name: 'timezone', description: "The digest's time zone, such as Europe/Zurich", kind: 'text' },
      ],
      examples: ['/alerts set digest=daily time=08:30 timezone=Europe/Zurich', '/alerts set changes=any regimes=true'],
      run: async (args, context) => change(context, changeOf(args)),
    },
    {
      name: 'pause',
      description: 'Stop posting alerts here (managers)',
      options: [],
      examples: ['/alerts pause'],
      run: (_args, context) => pause(context),
    },
    {
      name: 'resume',
      description: 'Post alerts here again (managers)',
      options: [],
      examples: ['/alerts resume'],
      run: (_args, context) => resume(context),
    },
    {
      name: 'test',
      description: 'Post a labelled sample alert (managers)',
      options: [],
      examples: ['/alerts test'],
      run: (_args, context) => test(context),
    },
  ],
};
