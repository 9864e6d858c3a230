import { z } from 'zod';
import { card, lines, type Row } from '../../core/card.ts';
import { type Context, operation } from '../../core/operation.ts';
import { date, flag, text } from '../../core/schemas.ts';
import { memberTarget, requireManager } from '../../core/scope.ts';
import { dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { plural, quoted } from '../../lib/format.ts';
import { NEVER, type SubscriptionRow } from '../../store/subscriptions.ts';
import { digest, setDigest } from './triggers/digest.ts';
import { grades } from './triggers/grades.ts';
import { describeRow } from './triggers/index.ts';

interface Listed {
  /** What `/alerts remove` takes. A kind that a channel has only one of goes by its name. */
  id: string;
  row: SubscriptionRow;
  /** It is the caller's own, and not the channel's. */
  own: boolean;
}

async function subscriptionsOf({ services: { store }, scope }: Context): Promise<Listed[]> {
  const { channel: direct } = memberTarget(scope);
  const [here, own] = await Promise.all([
    scope.visiting ? [] : store.subscriptions.inChannel(scope.channel),
    direct === scope.channel ? [] : store.subscriptions.inChannel(direct),
  ]);
  return [...here, ...own]
    .filter(({ due_at }) => due_at !== NEVER)
    .map((row) => ({ id: row.id || row.kind, row, own: row.channel !== scope.channel }));
}

const listedSchema = z
  .object({ id: text, kind: text, description: text, private: flag, created_on: date, expires_on: date.nullable() })
  .meta({ id: 'Subscription' });

const listedJson = ({ id, row, own }: Listed): z.output<typeof listedSchema> => ({
  id,
  kind: row.kind,
  description: describeRow(row),
  private: own,
  created_on: dateOf(row.created_at),
  expires_on: row.expires_at === null ? null : dateOf(row.expires_at),
});

const rowOf = ({ id, row }: Listed): Row => ({
  label: id,
  text: describeRow(row) + (row.expires_at === null ? '' : ` · until ${dateOf(row.expires_at)}`),
});

export const alertsList = operation({
  name: 'alerts_list',
  description: "This channel's alerts and schedules, and in private also the caller's own.",
  input: z.object({}),
  output: z.object({ alerts: z.array(listedSchema) }),
  effect: 'read',
  async run(_input, context) {
    const { scope } = context;
    const all = await subscriptionsOf(context);
    return { listed: all.filter(({ own }) => scope.private || !own), ownHidden: !scope.private };
  },
  json: ({ listed }) => ({ alerts: listed.map(listedJson) }),
  card: ({ listed, ownHidden }) =>
    card({
      title: listed.length === 0 ? 'No alerts yet' : plural(listed.length, 'alert'),
      sections: [
        {
          rows: lines(
            listed.length === 0 && 'Try /alerts add NVDA price<200, or /alerts schedule "/market" time=08:30',
          ),
        },
        ...[false, true].map((own) => {
          const these = listed.filter((each) => each.own === own);
          const stopped = these.some(({ row }) => row.paused || row.closed_reason) ? ' (paused)' : '';
          return { heading: (own ? 'Yours, by direct message' : 'In this channel') + stopped, rows: these.map(rowOf) };
        }),
      ],
      footer: listed.length > 0 ? ['/alerts remove ID stops one. Its ID comes first on its line.'] : [],
      buttons: ownHidden ? [{ label: 'Show my own', command: '/alerts list private=true' }] : [],
    }),
});

export const alertsRemove = operation({
  name: 'alerts_remove',
  description: 'Stop an alert or a schedule.',
  input: z.object({ id: text.describe('As alerts_list gives it') }),
  output: z.object({ id: text, removed: listedSchema.optional() }),
  effect: 'write',
  async run(input, context) {
    const { scope, services } = context;
    const wanted = input.id.trim().replace(/^#/, '').toLowerCase();
    const matches = (await subscriptionsOf(context)).filter(({ id }) => id.toLowerCase() === wanted);
    const found = matches.find(({ own }) => own === scope.private) ?? matches[0];
    if (!found)
      throw new UserError(`There is no alert ${quoted(input.id)} here. /alerts list shows them.`, 'not_found');
    const { id, row, own } = found;
    if (row.kind === grades.kind)
      throw new UserError('Changes of grade come with the watchlist. Use /watch remove, or /alerts pause.');
    if (!own && (row.id === '' || row.added_by !== scope.user))
      await requireManager(scope, row.id === '' ? 'change alerts' : "remove someone else's alert");
    if (row.kind === digest.kind)
      await services.store.transaction((store) => setDigest(store, scope, { every: 'off' }, services.now()));
    else await services.store.subscriptions.remove(row);
    // What a member's own alert was about is not for the channel to see.
    return { id, removed: own && !scope.private ? undefined : found };
  },
  json: ({ id, removed }) => ({ id, removed: removed && listedJson(removed) }),
  card: ({ id, removed }) =>
    card({ title: `Removed ${id}`, tone: 'good', sections: [{ rows: lines(removed && describeRow(removed.row)) }] }),
});
