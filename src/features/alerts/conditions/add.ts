import { z } from 'zod';
import { type Card, card, lines } from '../../../core/card.ts';
import { type Confirmation, type Context, operation } from '../../../core/operation.ts';
import { Unconfirmed } from '../../../core/perform.ts';
import { date, flag, text, texts } from '../../../core/schemas.ts';
import { memberOf, memberTarget, type Scope, type Target, TERMINAL } from '../../../core/scope.ts';
import { parseClauses, showClause } from '../../../fields/conditions.ts';
import { DAY_MS, dateOf } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { money } from '../../../lib/format.ts';
import { hashOf } from '../../../lib/hash.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { toDigits } from '../../../lib/rounding.ts';
import { queryFor } from '../../../market/symbols.ts';
import type { SubscriptionRow } from '../../../store/subscriptions.ts';
import { subscribe } from '../subscription.ts';
import { figureTrigger } from '../triggers/figure.ts';
import { priceTrigger } from '../triggers/price.ts';
import { ABSENT_DAYS, searchTrigger } from '../triggers/search.ts';
import { type Draft, draftOf } from './draft.ts';
import { describeCondition, showLevel, showTests, subjectOf } from './spec.ts';

const input = z.object({
  subject: text.describe('An asset, "watchlist", or a type to search such as "stock"'),
  where: text.describe('Such as "price<200", "change<-5%" or "grade>=A pe<20"').optional(),
  repeat: flag.describe('Fire again after a retreat').optional(),
  to: z.enum(['me', 'channel']).optional(),
  anyway: flag.describe('Though it is already true, or far off').optional(),
});
type Input = z.output<typeof input>;

interface Added extends Draft {
  id: string;
  target: Target;
  expiresAt: number;
  warnings: string[];
}

const KINDS: readonly string[] = [priceTrigger, figureTrigger, searchTrigger].map(({ kind }) => kind);

/** In a direct message, the channel is the member's own. */
const targetOf = (scope: Scope, to: Input['to']): Target =>
  to === 'channel' && !memberOf(scope.space) ? scope : memberTarget(scope);

/** The command names the subject as it was found, so that none of a model's own words are in it. */
function proposal({ spec, query }: Pick<Draft, 'spec' | 'query'>, { repeat, to }: Input): Confirmation {
  const command = [
    `/alerts add ${spec.asset ? queryFor(spec.asset) : subjectOf(spec)}`,
    ...spec.tests.map(showClause),
    repeat && 'repeat=true',
    to === 'channel' && 'to=channel',
    query && 'anyway=true',
  ];
  return {
    question: `Set an alert on ${describeCondition({ spec })}?`,
    consequence: [query, 'Nothing is stored yet.'].filter(Boolean).join(' '),
    yes: { label: query ? 'Set it anyway' : 'Set the alert', command: command.filter(Boolean).join(' ') },
    harmless: true,
  };
}

/** For an asset that is named with no condition, as by a card's button. */
async function offer(asked: Input, target: Target, context: Context): Promise<Confirmation | undefined> {
  if (!(await context.services.market.lookUp(asked.subject))) return undefined;
  const draft = await draftOf(asked.subject, 'change<=-5%', target, context);
  const { asset, anchor } = draft.spec;
  if (!asset || !anchor) return undefined;
  const button = (label: string, where: string): Confirmation['yes'] => ({
    label,
    command: proposal({ spec: { asset, tests: parseClauses(where) } }, asked).yes.command,
  });
  const level = (word: string, operator: string, times: number): Confirmation['yes'] => {
    const price = toDigits(anchor.price * times, 3);
    return button(`${word} ${money(price, anchor.currency)}`, `price${operator}${showLevel(price)}`);
  };
  return {
    question: `When should an alert on ${asset.symbol} fire?`,
    consequence: `Its price is ${money(anchor.price, anchor.currency)}. Choose one, or type any condition, as in /alerts add ${asset.symbol} from_high<-20%`,
    yes: level('Under', '<', 0.9),
    others: [level('Over', '>', 1.1), button('Falls 5% in a day', 'change<=-5%')],
    harmless: true,
  };
}

function requireRoom(others: readonly SubscriptionRow[], { trigger }: Draft, { channel }: Target): void {
  const [who, most] = memberOf(channel) ? ['A member', LIMITS.alertsPerMember] : ['A channel', LIMITS.alertsPerChannel];
  const makeRoom = '/alerts list shows them, and /alerts remove makes room.';
  if (others.filter(({ kind }) => KINDS.includes(kind)).length >= most)
    throw new UserError(`${who} can have at most ${most} alerts. ${makeRoom}`);
  if (trigger === searchTrigger && others.filter(({ kind }) => kind === trigger.kind).length >= LIMITS.searchAlerts)
    throw new UserError(`${who} can have at most ${LIMITS.searchAlerts} alerts on searches. ${makeRoom}`);
}

/** Only a message shows whether direct messages are open, so one is sent with a member's first alert of a day. */
export async function requireReachable({ scope, services }: Context, target: Target): Promise<void> {
  const { store, now } = services;
  if (!memberOf(target.channel) || memberOf(scope.space)) return;
  const { closed_reason } = await store.channels.get(target);
  const rows = await store.subscriptions.inChannel(target.channel);
  if (closed_reason === null && rows.some(({ created_at }) => created_at > now() - DAY_MS)) return;
  await scope.sendDirect?.('Your alerts will arrive here. /alerts list shows them.');
}

async function hindrances({ scope, services }: Context, target: Target): Promise<string[]> {
  const { paused, closed_reason } = await services.store.channels.get(target);
  return [
    target.channel === TERMINAL.channel && 'In the terminal, aplus monitor --once checks it and prints the alert.',
    target === scope &&
      !(await scope.canPost()) &&
      'Aplus cannot post in this channel, so it will not arrive. Invite it here, or let it send messages and embeds.',
    (paused === 1 || closed_reason !== null) && 'Alerts are paused here. A manager can use /alerts resume.',
  ].filter((line) => line !== false);
}

async function run(asked: Input, context: Context): Promise<Added> {
  const { scope, services } = context;
  const target = targetOf(scope, asked.to);
  const hasButtons = scope.platform === 'discord' || scope.platform === 'slack';
  const choices = hasButtons && !asked.where && (await offer(asked, target, context));
  if (choices) throw new Unconfirmed(choices);
  const draft = await draftOf(asked.subject, asked.where ?? '', target, context);
  const isQueried = draft.query !== undefined && !asked.anyway;
  if (isQueried && !hasButtons)
    throw new UserError(`${draft.query} Nothing was stored. To set it all the same, add anyway=true.`);
  // A member who asks in the open gets a button, whose answer is private.
  if (isQueried || (memberOf(target.channel) && !scope.private)) throw new Unconfirmed(proposal(draft, asked));
  await requireReachable(context, target);
  const spec = { ...draft.spec, repeat: asked.repeat || undefined };
  // The same alert has the same id, so that setting it again renews it.
  const hash = hashOf([target.channel, spec.asset?.id ?? spec.watchlist ?? spec.search, showTests(spec.tests)]);
  const id = Buffer.from(hash, 'base64url').toString('hex', 0, 3);
  const expiresAt = services.now() + LIMITS.alertDays * DAY_MS;
  await services.store.transaction(async (store) => {
    // Writing the channel's row first makes two alerts that are added at once take turns.
    await store.channels.update(target, memberOf(target.channel) ? { closed_reason: null } : {});
    const rows = await store.subscriptions.inChannel(target.channel);
    const same = rows.find((row) => row.id === id && KINDS.includes(row.kind));
    requireRoom(
      rows.filter((row) => row !== same),
      draft,
      target,
    );
    if (same) await store.subscriptions.remove(same);
    await subscribe(store, target, draft.trigger, { id, spec, state: draft.marks, expiresAt });
  });
  return { ...draft, spec, id, target, expiresAt, warnings: await hindrances(context, target) };
}

function termsOf({ trigger, spec, target, expiresAt }: Added): string {
  const checked = trigger === priceTrigger ? 'every five minutes while its market is open' : "on each day's close";
  const again = spec.search ? `${ABSENT_DAYS} days away` : 'each real retreat';
  const fires = spec.repeat ? `again after ${again}` : spec.asset ? 'once' : 'once for each asset';
  const where = memberOf(target.channel) ? 'to you by direct message' : 'to this channel';
  return `It is checked ${checked}, fires ${fires}, and comes ${where}. It expires on ${dateOf(expiresAt)}.`;
}

const addedCard = (added: Added): Card =>
  card({
    title: `Alert set: ${describeCondition(added)}`,
    tone: 'good',
    sections: [{ rows: lines(...added.notes) }, { rows: lines(termsOf(added), ...added.warnings) }],
    footer: [`/alerts remove ${added.id} ends it.`],
    buttons: [{ label: 'Show all alerts', command: '/alerts list' }],
  });

export const alertsAdd = operation({
  name: 'alerts_add',
  description: 'Set an alert on a price, any other figure, or the new matches of a search.',
  input,
  output: z.object({
    id: text,
    subject: text,
    condition: text,
    repeat: flag,
    to: z.enum(['me', 'channel']),
    expires_on: date,
    notes: texts,
    warnings: texts,
  }),
  effect: 'write',
  // A channel's alerts ping its role, so they are its managers' to set.
  accessFor: ({ to }) => (to === 'channel' ? { managersOnly: 'set an alert for the whole channel' } : 'public'),
  repliesPrivately: ({ to }) => to !== 'channel',
  confirm: async (asked, context) =>
    proposal(await draftOf(asked.subject, asked.where ?? '', targetOf(context.scope, asked.to), context), asked),
  run,
  json: ({ id, spec, target, expiresAt, notes, warnings }) => ({
    id,
    subject: subjectOf(spec),
    condition: showTests(spec.tests),
    repeat: spec.repeat === true,
    to: memberOf(target.channel) ? ('me' as const) : ('channel' as const),
    expires_on: dateOf(expiresAt),
    notes,
    warnings,
  }),
  card: addedCard,
});
