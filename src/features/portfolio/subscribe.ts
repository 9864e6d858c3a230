import { z } from 'zod';
import { bullets, card, lines } from '../../core/card.ts';
import { type Context, operation } from '../../core/operation.ts';
import { text, texts } from '../../core/schemas.ts';
import { memberOf, memberTarget, type Scope, TERMINAL } from '../../core/scope.ts';
import { parseTimezone } from '../../input/time-zones.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted } from '../../lib/format.ts';
import type { Store } from '../../store/store.ts';
import type { SubscriptionKey } from '../../store/subscriptions.ts';
import { requireReachable } from '../alerts/conditions/add.ts';
import { commitSteps, parseSubscription, subscribe } from '../alerts/subscription.ts';
import { nextTime, parseTime, WEEKDAYS } from '../alerts/timing.ts';
import { digestTiming } from '../alerts/triggers/digest.ts';
import { describeRow } from '../alerts/triggers/index.ts';
import { type ScheduleSpec, schedule } from '../alerts/triggers/schedule.ts';
import { isEmpty, portfolioOf } from './holdings.ts';
import { noPortfolio } from './portfolio.ts';
import { driftTrigger } from './triggers/drift.ts';
import { holdingsTrigger } from './triggers/holdings.ts';

export const HOLDINGS_CHOICES = ['on', 'a_plus', 'off'] as const;
export const SUMMARY_CHOICES = ['weekly', 'off'] as const;
const USUAL_BAND = 0.05;

const input = z.object({
  holdings: z.enum(HOLDINGS_CHOICES).describe('Grades, big moves, results and filings').optional(),
  drift: text.describe('How many points from the target, such as 5, or on, or off').optional(),
  summary: z.enum(SUMMARY_CHOICES).optional(),
  day: z.enum(WEEKDAYS).describe("The summary's day").optional(),
  time: text.describe("The summary's local time, such as 08:30").optional(),
  timezone: text.describe('Such as Europe/Zurich').optional(),
});
type Input = z.output<typeof input>;

/** A token or an assistant may act for a member, whose alerts still go to that member. */
function asOwner(scope: Scope): Scope {
  const platform = (['discord', 'slack'] as const).find((each) => scope.user.startsWith(`${each}:`));
  // Any other caller has nowhere to be told, and must not share the terminal's subscriptions.
  return platform ? { ...scope, platform } : { ...scope, channel: scope.user };
}

function keysOf(scope: Scope): Record<'holdings' | 'drift' | 'summary', SubscriptionKey> {
  const { channel } = memberTarget(asOwner(scope));
  return {
    holdings: { channel, kind: holdingsTrigger.kind, id: '' },
    drift: { channel, kind: driftTrigger.kind, id: '' },
    summary: { channel, kind: schedule.kind, id: 'summary' },
  };
}

/** For a portfolio that is deleted. What still waits to be sent about it goes too. */
export async function unsubscribe({ subscriptions, outbox }: Store, scope: Scope): Promise<void> {
  for (const key of Object.values(keysOf(scope))) await subscriptions.remove(key);
  for (const { id, notice } of await outbox.all(keysOf(scope).holdings.channel))
    if ((JSON.parse(notice) as { owner?: string }).owner === scope.user) await outbox.remove(id);
}

function bandOf(typed: string): number | 'off' {
  const word = typed.trim().toLowerCase();
  if (word === 'off' || word === 'on') return word === 'on' ? USUAL_BAND : word;
  const points = Number(word.replace(/\s*(%|points?)$/, ''));
  if (points >= 1 && points <= 50) return points / 100;
  throw new UserError(
    `drift is a number of points from 1 to 50, as in drift=5, or off. It cannot be ${quoted(typed)}.`,
  );
}

async function summaryOf(
  { day, time, timezone }: Input,
  { services: { store }, scope }: Context,
): Promise<ScheduleSpec> {
  const row = await store.subscriptions.get(keysOf(scope).summary);
  const usual = row
    ? parseSubscription<ScheduleSpec, never>(row).spec
    : { ...(await digestTiming(store, scope.channel)), weekday: WEEKDAYS.indexOf('saturday') };
  return {
    command: '/portfolio summary',
    platform: asOwner(scope).platform,
    private: true,
    space: scope.space,
    every: 'weekly',
    time: parseTime(time ?? usual.time),
    weekday: day ? WEEKDAYS.indexOf(day) : usual.weekday,
    timezone: timezone === undefined ? usual.timezone : parseTimezone(timezone),
  };
}

async function change(asked: Input, context: Context): Promise<void> {
  const { services, scope } = context;
  const { holdings, summary = (asked.day ?? asked.time ?? asked.timezone) ? 'weekly' : undefined } = asked;
  const [target, keys] = [memberTarget(asOwner(scope)), keysOf(scope)];
  const band = asked.drift === undefined ? undefined : bandOf(asked.drift);
  const weekly = summary === 'weekly' ? await summaryOf(asked, context) : undefined;
  const starts = [holdings, band, summary].some((choice) => choice && choice !== 'off');
  if (starts) {
    if (!memberOf(target.channel) && target.channel !== TERMINAL.channel)
      throw new UserError(
        'These alerts go to a member of Discord or Slack, or to the terminal, and this caller is neither.',
      );
    const portfolio = await portfolioOf(services, scope.user);
    if (isEmpty(portfolio)) throw noPortfolio();
    if (typeof band === 'number' && !portfolio.target)
      throw new UserError('Drift needs a target first, as in /portfolio target stocks=80% bonds=20%.');
    await requireReachable(context, target);
  }
  await services.store.transaction(async (store) => {
    if (starts && memberOf(target.channel)) await store.channels.update(target, { closed_reason: null });
    if (holdings === 'off') await store.subscriptions.remove(keys.holdings);
    else if (holdings) {
      const before = await store.subscriptions.get(keys.holdings);
      const spec = { changes: holdings === 'on' ? 'any' : holdings, space: scope.space };
      await subscribe(store, target, holdingsTrigger, { spec, state: before && parseSubscription(before).state });
    }
    if (band === 'off') await store.subscriptions.remove(keys.drift);
    else if (band) await subscribe(store, target, driftTrigger, { spec: { band, space: scope.space } });
    if (summary === 'off') await store.subscriptions.remove(keys.summary);
    else if (weekly)
      await subscribe(store, target, schedule, {
        id: keys.summary.id,
        spec: weekly,
        dueAt: nextTime(weekly, services.now()),
      });
  });
  // Changes count from now, as they do for a new watch.
  const fresh = holdings && (await services.store.subscriptions.get(keys.holdings));
  if (fresh && parseSubscription(fresh).state === null)
    await commitSteps(
      services.store,
      await holdingsTrigger.check([parseSubscription(fresh)], services, { asOf: context.asOf }),
    );
}

const OFFERS = {
  holdings: { label: "Holdings' alerts", on: 'on', what: 'changes of grade, big moves, results and filings' },
  drift: { label: 'Drift', on: '5', what: 'your mix strays 5 points from your target' },
  summary: { label: 'Weekly summary', on: 'weekly', what: "the week's gain or loss, and what moved it" },
} as const;
const NAMES = Object.keys(OFFERS) as (keyof typeof OFFERS)[];

export const portfolioAlerts = operation({
  name: 'portfolio_alerts',
  description: "Show or change the user's private alerts on their holdings, on drift, and their weekly summary.",
  input,
  output: z.object({ holdings: text.nullable(), drift: text.nullable(), summary: text.nullable(), warnings: texts }),
  effect: 'write',
  access: 'portfolio',
  async run(asked, context) {
    await change(asked, context);
    const { scope, services } = context;
    const keys = keysOf(scope);
    const rows = await Promise.all(NAMES.map((name) => services.store.subscriptions.get(keys[name])));
    const [holdings = null, drift = null, summary = null] = rows.map((row) => row && describeRow(row));
    const warnings = [
      rows.some((row) => row?.closed_reason) &&
        'Your direct messages were refused. Open them, and turn an alert on again.',
      rows.some((row) => row?.paused) && 'Alerts are paused. /alerts resume starts them again.',
      rows.some(Boolean) &&
        !memberOf(keys.drift.channel) &&
        'Here, aplus monitor --once checks them and prints what is new.',
    ].filter((warning) => typeof warning === 'string');
    return { holdings, drift, summary, warnings };
  },
  json: (result) => result,
  card: (result) =>
    card({
      title: NAMES.some((name) => result[name]) ? 'Your portfolio alerts' : 'No portfolio alerts are on',
      sections: [
        { heading: 'On', rows: bullets(NAMES.flatMap((name) => result[name] ?? [])) },
        {
          heading: 'Off',
          rows: bullets(NAMES.flatMap((name) => (result[name] ? [] : `${OFFERS[name].label}: ${OFFERS[name].what}`))),
        },
        { rows: lines(...result.warnings) },
      ],
      footer: ['Only you are told. They follow your portfolio as it changes, and what they store of it is encrypted.'],
      buttons: NAMES.map((name) => ({
        label: `${OFFERS[name].label} ${result[name] ? 'off' : 'on'}`,
        command: `/portfolio alerts ${name}=${result[name] ? 'off' : OFFERS[name].on}`,
        inPlace: true,
      })),
    }),
});
