import { z } from 'zod';
import { bullets, type Card, card, lines } from '../../core/card.ts';
import type { Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { flag, text } from '../../core/schemas.ts';
import type { Mention } from '../../core/scope.ts';
import { TERMINAL } from '../../core/scope.ts';
import { parseTimezone } from '../../input/time-zones.ts';
import { UserError } from '../../lib/errors.ts';
import { plural, quoted } from '../../lib/format.ts';
import type { Channel } from '../../store/channels.ts';
import type { Alert, Notice } from './alert.ts';
import { isStatusChange } from './alert.ts';
import { alertJson, changesSchema } from './json.ts';
import { oneLine } from './notice-card.ts';
import type { Readiness } from './readiness.ts';
import { readinessOf } from './readiness.ts';
import { subscribe, subscriptionOf } from './subscription.ts';
import { parseTime, showTiming, type Timing, WEEKDAYS } from './timing.ts';
import { digestTiming, setDigest } from './triggers/digest.ts';
import { followGrades, type GradesSpec, grades } from './triggers/grades.ts';

/** The kinds of subscription that a flag of the same name switches on and off. */
const SWITCHES = ['moves', 'events', 'discoveries', 'regimes'] as const;

function alertSettingsCard(result: AlertSettingsResult): Card {
  const { channel, kinds, changes, digest, mentioned, waiting, readiness, note, missed = [] } = result;
  const { paused, mention } = channel;
  const onOff = (kind: string): string => (kinds.has(kind) ? 'on' : 'off');
  return card({
    title: `Alerts are ${paused || channel.closed_reason ? 'paused' : 'on'} in this channel`,
    tone: readiness.canFire === 'yes' ? 'good' : 'fair',
    sections: [
      {
        rows: lines(
          note,
          mentioned?.problem,
          readiness.text,
          paused === 1 && 'Changes are recorded for /history, and not posted.',
          waiting > 0 && `${plural(waiting, 'message is', 'messages are')} waiting to be sent.`,
        ),
      },
      { heading: 'During the pause', rows: bullets(missed.map(oneLine)) },
      {
        heading: 'Settings',
        rows: bullets([
          `Changes: ${changes === 'any' ? 'any change of grade' : 'A+ status only'}`,
          `Mention: ${mention ? (mentioned?.name ?? `the role or group ${mention}`) : 'no one'}`,
          `Big moves: ${onOff('moves')}`,
          `Results and filings: ${onOff('events')}`,
          `Newly discovered A+ assets: ${onOff('discoveries')}`,
          `Regime changes: ${onOff('regimes')}`,
          `Digest: ${showTiming(digest)}`,
          `Who edits the watchlist: ${channel.managers_edit ? 'managers' : 'everyone'}`,
        ]),
      },
    ],
    footer: ['Managers change these with /alerts set. /help alerts set lists the options.'],
  });
}

export interface AlertSettingsResult {
  channel: Channel;
  /** The kinds of subscription that it has. */
  kinds: ReadonlySet<string>;
  changes: GradesSpec['changes'];
  digest: Timing;
  /** The role or group that the channel's alerts mention. */
  mentioned?: Mention;
  /** Messages in the outbox. */
  waiting: number;
  readiness: Readiness;
  /** After `/alerts resume`, the changes of A+ status that fell in the pause. */
  missed?: Alert[];
  note?: string;
}

async function show({ services, scope }: Context, note?: string, missed?: Alert[]): Promise<AlertSettingsResult> {
  const channel = await services.store.channels.get(scope);
  const { depth: waiting } = await services.store.outbox.backlog(scope.channel);
  const mentioned = channel.mention ? await scope.mentionOf?.(channel.mention) : undefined;
  const kinds = new Set((await services.store.subscriptions.inChannel(scope.channel)).map(({ kind }) => kind));
  const changes = (await subscriptionOf(services.store, scope.channel, grades))?.spec.changes ?? 'a_plus';
  const digest = await digestTiming(services.store, scope.channel);
  return {
    channel,
    kinds,
    changes,
    digest,
    mentioned,
    waiting,
    readiness: await readinessOf(services, channel),
    note,
    missed,
  };
}

function mentionOf(text: string): string {
  if (!/^(\d{15,22}|S[A-Z0-9]{6,20})$/.test(text))
    throw new UserError(`${quoted(text)} is not a role or a user group. Pick one from the list that @ opens.`);
  return text;
}

const settingsInput = z.object({
  changes: z.enum(['a_plus', 'any']).describe('Alert on A+ status only, or on any change of grade').optional(),
  mention: text.describe('The id of a role or user group').optional(),
  no_mention: flag.optional(),
  moves: flag.describe('Also post big moves of watched assets').optional(),
  events: flag.describe('Also post the results and filings of watched companies').optional(),
  discoveries: flag.describe('Also post newly discovered A+ assets').optional(),
  regimes: flag.describe('Also post changes of market regime').optional(),
  digest: z.enum(['off', 'daily', 'weekly']).optional(),
  time: text.describe("The digest's local time, such as 08:30").optional(),
  day: z.enum(WEEKDAYS).optional(),
  timezone: text.describe('Such as Europe/Zurich').optional(),
  editors: z.enum(['everyone', 'managers']).describe('Who may change the watchlist').optional(),
});

const withoutUndefined = <T extends object>(values: T): Partial<T> =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as Partial<T>;

/** Everything is checked before anything is stored. */
async function change(input: z.output<typeof settingsInput>, { scope, services }: Context): Promise<void> {
  if (Object.values({ ...input, no_mention: input.no_mention || undefined }).every((value) => value === undefined))
    throw new UserError('Name a setting, such as /alerts set digest=daily. /help alerts set lists them.');
  const given = <T, U>(value: T | undefined, parse: (value: T) => U): U | undefined =>
    value === undefined ? undefined : parse(value);
  const mention = input.no_mention ? null : given(input.mention, mentionOf);
  const timing = withoutUndefined({
    every: input.digest,
    time: given(input.time, parseTime),
    weekday: given(input.day, (day) => WEEKDAYS.indexOf(day)),
    timezone: given(input.timezone, parseTimezone),
  });
  const problem = mention && (await scope.mentionOf?.(mention))?.problem;
  if (problem) throw new UserError(`${problem} Nothing was changed.`);

  await services.store.transaction(async (store) => {
    const managers_edit = given(input.editors, (editors) => Number(editors === 'managers'));
    await store.channels.update(scope, withoutUndefined({ mention, managers_edit }));
    const settle = input.moves !== undefined || input.events !== undefined;
    if (input.changes || settle) await followGrades(store, scope, { changes: input.changes, settle });
    if (Object.keys(timing).length > 0) await setDigest(store, scope, timing, services.now());
    for (const kind of SWITCHES) {
      const key = { channel: scope.channel, kind, id: '' };
      if (input[kind] === false) await store.subscriptions.remove(key);
      if (input[kind] && !(await store.subscriptions.get(key))) await subscribe(store, scope, { kind }, { spec: {} });
    }
  });
}

const output = z
  .object({
    paused: flag,
    paused_reason: text.nullable(),
    changes: z.enum(['a_plus', 'any']),
    mention: text.nullable(),
    moves: flag,
    events: flag,
    discoveries: flag,
    regimes: flag,
    editors: z.enum(['everyone', 'managers']),
    digest: text,
    time: text,
    day: text.optional(),
    timezone: text,
    waiting: z.int().describe('Messages that are yet to be sent'),
    can_fire: z.enum(['yes', 'partly', 'no']),
    status: text,
    changes_during_pause: changesSchema,
  })
  .meta({ id: 'AlertSettings' });

function json({
  channel,
  kinds,
  changes,
  digest,
  waiting,
  readiness,
  missed = [],
}: AlertSettingsResult): z.output<typeof output> {
  return {
    paused: channel.paused === 1 || channel.closed_reason !== null,
    paused_reason: channel.closed_reason,
    changes,
    mention: channel.mention,
    moves: kinds.has('moves'),
    events: kinds.has('events'),
    discoveries: kinds.has('discoveries'),
    regimes: kinds.has('regimes'),
    editors: channel.managers_edit ? 'managers' : 'everyone',
    digest: digest.every,
    time: digest.time,
    day: WEEKDAYS[digest.weekday],
    timezone: digest.timezone,
    waiting,
    can_fire: readiness.canFire,
    status: readiness.text,
    changes_during_pause: missed.map(alertJson),
  };
}

const shown = { input: z.object({}), output, json, card: alertSettingsCard };
const managed = { ...shown, effect: 'write', access: { managersOnly: 'change alerts' } } as const;

export const alertsShow = operation({
  ...shown,
  name: 'alerts_show',
  description: "This channel's alert settings, and whether its alerts can fire.",
  effect: 'read',
  access: 'channel',
  run: (_input, context) => show(context),
});

export const alertsSet = operation({
  ...managed,
  name: 'alerts_set',
  description: 'Change what is posted in this channel.',
  input: settingsInput,
  async run(input, context) {
    await change(input, context);
    return show(context);
  },
});

export const alertsPause = operation({
  ...managed,
  name: 'alerts_pause',
  description: 'Stop posting alerts in this channel.',
  async run(_input, context) {
    const { services, scope } = context;
    const { paused } = await services.store.channels.get(scope);
    if (!paused) await services.store.channels.update(scope, { paused: 1, paused_at: services.now() });
    return show(context);
  },
});

export const alertsResume = operation({
  ...managed,
  name: 'alerts_resume',
  description: 'Post alerts in this channel again.',
  async run(_input, context) {
    const { store } = context.services;
    const { scope } = context;
    const { paused_at } = await store.channels.get(scope);
    await store.channels.update(scope, { paused: 0, paused_at: null, closed_reason: null });
    // Changes during a pause are never posted, so this reply is where the channel learns of them.
    const changes =
      paused_at === null ? [] : await store.history.changes<Alert>(scope.channel, { since: paused_at - 1 });
    return show(
      context,
      undefined,
      changes.filter((alert) => alert.paused && isStatusChange(alert)),
    );
  },
});

export const alertsTest = operation({
  ...managed,
  name: 'alerts_test',
  description: 'Post a labelled sample alert.',
  access: { managersOnly: 'send a test alert' },
  async run(_input, context) {
    const { scope, services } = context;
    const { paused, closed_reason } = await services.store.channels.get(scope);
    if (paused || closed_reason) throw new UserError('Alerts are paused in this channel. Use /alerts resume first.');
    await services.store.channels.update(scope, {});
    await services.store.outbox.add([{ channel: scope.channel, notice: { kind: 'sample' } satisfies Notice }]);
    return show(
      context,
      scope.channel === TERMINAL.channel
        ? 'aplus monitor --once will print a sample alert.'
        : 'A sample alert is on its way, by the same road as a real one.',
    );
  },
});
