import { z } from 'zod';
import type { Confirmation, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { assetFields, date, failures, flag, known, letter, rounded, text, texts } from '../../core/schemas.ts';
import { TERMINAL } from '../../core/scope.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { DAY_MS, dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, plural } from '../../lib/format.ts';
import type { Asset } from '../../market/provider.ts';
import type { PriceQuote } from '../../market/quotes.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import { roundScore } from '../../scoring/grades.ts';
import type { Alert } from './alert.ts';
import { isStatusChange } from './alert.ts';
import { watchlistFacts } from './facts.ts';
import { alertJson, changesSchema } from './json.ts';
import { watchCard, watchlistCard } from './watch-card.ts';
import { isUnconfirmed, quotesOf } from './watched-quotes.ts';
import type { Edit, Entry } from './watchlist.ts';
import {
  addWatches,
  changeOf,
  DEFAULT_KINDS,
  entriesOf,
  removeWatches,
  requireEntry,
  requireFew,
} from './watchlist.ts';

export interface WatchResult extends Edit {
  action: 'add' | 'remove';
  /** Why alerts may not arrive. */
  warnings: string[];
  threshold: number;
  /** Which of big moves and events the channel does not get. */
  offered: string[];
}

export interface WatchlistResult extends Pick<WatchResult, 'warnings' | 'threshold' | 'offered'> {
  /** By asset id. */
  quotes: ReadonlyMap<string, PriceQuote>;
  entries: Entry[];
  today: IsoDate;
  /** The changes of A+ status in the last `recentDays`, oldest first. */
  recentChanges: Alert[];
  recentDays: number;
}

const RECENT_DAYS = 7;
/** The list is shown without prices when they are slower than this. */
const QUOTE_PATIENCE_MS = 2000;

async function offeredTo({ services: { store }, scope: { channel } }: Context): Promise<string[]> {
  const rows = await Promise.all(DEFAULT_KINDS.map((kind) => store.subscriptions.get({ channel, kind, id: '' })));
  return DEFAULT_KINDS.filter((_, i) => !rows[i]);
}

export async function hindrances({ services, scope }: Context): Promise<string[]> {
  const channel = await services.store.channels.get(scope);
  return [
    scope.channel === TERMINAL.channel &&
      'In the terminal, aplus monitor --once checks the list and prints the alerts.',
    !(await scope.canPost()) &&
      'Aplus cannot post in this channel, so alerts will not arrive. Invite it here, or let it send messages and embeds.',
    (channel.paused === 1 || channel.closed_reason !== null) &&
      'Alerts are paused in this channel. A manager can use /alerts resume.',
  ].filter((line) => line !== false);
}

async function edited(action: 'add' | 'remove', edit: Edit, context: Context): Promise<WatchResult> {
  const { done, unchanged, refused } = edit;
  if (done.length + unchanged.length === 0 && refused.length <= 3)
    throw new UserError(refused.map(({ message }) => message).join(' '));
  const warnings = action === 'add' ? await hindrances(context) : [];
  return { action, ...edit, warnings, threshold: context.settings.aPlusThreshold, offered: await offeredTo(context) };
}

const entrySchema = z
  .object({
    ...assetFields,
    grade: letter.nullable(),
    final_score: known,
    as_of: date.nullable(),
    a_plus_status: flag.nullable().describe('As last announced'),
    pending_change: z
      .object({ kind: text, dates_held: z.int() })
      .nullable()
      .describe('A change that has not held long enough to be announced'),
    added_on: date,
    change_since_added: known.describe('In score, out of 1'),
    change_since: date.nullable().describe('The date that the change is measured from'),
    cannot_alert: text.nullable().describe('The reason, if it cannot'),
  })
  .meta({ id: 'Watch' });
const entriesSchema = z.array(entrySchema);
const pricedSchema = entrySchema
  .extend({
    price: known,
    currency: text.nullable(),
    price_date: date.nullable(),
    day_change: known.describe('As a fraction. It is null where a split may have been missed'),
  })
  .meta({ id: 'PricedWatch' });
const editSchema = z.object({
  unchanged: texts.describe('The symbols that needed no change'),
  failures,
  warnings: texts,
});

function entryJson(entry: Entry, threshold: number): z.output<typeof entrySchema> {
  const {
    asset,
    addedOn,
    state: { latest, status, trouble },
  } = entry;
  const change = changeOf(entry);
  return {
    symbol: asset.symbol,
    name: asset.name,
    asset_type: asset.type,
    grade: latest?.grade ?? null,
    final_score: latest ? roundScore(latest.score, threshold, 4) : null,
    as_of: latest?.date ?? null,
    a_plus_status: status ? status.held.grade === 'A+' : null,
    pending_change: status?.pending
      ? { kind: status.pending > 0 ? 'a_plus_gained' : 'a_plus_lost', dates_held: Math.abs(status.pending) }
      : null,
    added_on: addedOn,
    change_since_added: rounded(change?.points),
    change_since: change?.since ?? null,
    cannot_alert: trouble ?? null,
  };
}

const doneJson = ({ done, threshold }: WatchResult): z.output<typeof entriesSchema> =>
  done.map((entry) => entryJson(entry, threshold));

const editJson = ({ unchanged, refused, warnings }: WatchResult): z.output<typeof editSchema> => ({
  unchanged: unchanged.map(({ symbol }) => symbol),
  failures: refused,
  warnings,
});

/** The question names the assets as they were found, so none of a model's own words are in it. */
function proposal(action: WatchResult['action'], assets: readonly Asset[]): Confirmation {
  const names = assets.length > 3 ? plural(assets.length, 'asset') : listed(assets.map(({ symbol }) => symbol));
  const label = `${action === 'add' ? 'Watch' : 'Stop watching'} ${names}`;
  return {
    question: `${label}?`,
    consequence: 'Nothing has changed yet.',
    yes: { label, command: `/watch ${action} ${assets.map(({ id }) => `"${id}"`).join(' ')}` },
  };
}

const input = z.object({ symbols: texts.describe("In the user's own words") });

export const watchAdd = operation({
  name: 'watch_add',
  description: "Add assets to this channel's watchlist.",
  input,
  output: editSchema.extend({ added: entriesSchema }),
  effect: 'write',
  access: 'editors',
  async confirm({ symbols }, { services: { market }, settings }) {
    requireFew(symbols);
    return proposal(
      'add',
      await mapSideBySide(symbols, async (symbol) => (await market.resolve(symbol, undefined, settings)).asset),
    );
  },
  run: async ({ symbols }, context) =>
    edited('add', await addWatches(context.services, context.scope, symbols, context), context),
  json: (result) => ({ added: doneJson(result), ...editJson(result) }),
  card: watchCard,
});

export const watchRemove = operation({
  name: 'watch_remove',
  description: 'Take assets off the watchlist.',
  input,
  output: editSchema.extend({ removed: entriesSchema }),
  effect: 'write',
  access: 'editors',
  async confirm({ symbols }, { services, scope }) {
    requireFew(symbols);
    const entries = await entriesOf(services.store, scope.channel);
    return proposal(
      'remove',
      await mapSideBySide(symbols, async (symbol) => (await requireEntry(services, entries, symbol)).asset),
    );
  },
  run: async ({ symbols }, context) =>
    edited('remove', await removeWatches(context.services, context.scope, symbols), context),
  json: (result) => ({ removed: doneJson(result), ...editJson(result) }),
  card: watchCard,
});

export const watchList = operation({
  name: 'watch_list',
  description: "This channel's watchlist, with its recent changes.",
  input: z.object({}),
  output: z.object({
    watches: z.array(pricedSchema),
    warnings: texts,
    recent_days: z.int(),
    recent_changes: changesSchema.describe('Changes of A+ status in the last `recent_days`, oldest first'),
  }),
  effect: 'read',
  access: 'channel',
  async run(_input, context): Promise<WatchlistResult> {
    const { services, scope, settings, asOf } = context;
    const entries = await entriesOf(services.store, scope.channel);
    const since = services.now() - RECENT_DAYS * DAY_MS;
    return {
      entries,
      quotes: await quotesOf(
        services,
        entries.map(({ asset }) => asset),
        { asOf, signal: context.signal, patienceMs: QUOTE_PATIENCE_MS },
      ),
      offered: await offeredTo(context),
      threshold: settings.aPlusThreshold,
      recentChanges: (await services.store.history.changes<Alert>(scope.channel, { since })).filter(isStatusChange),
      recentDays: RECENT_DAYS,
      today: asOf ?? dateOf(services.now()),
      warnings: entries.length > 0 ? await hindrances(context) : [],
    };
  },
  json: ({ entries, quotes, threshold, warnings, recentChanges, recentDays }) => ({
    watches: entries.map((entry) => {
      const quote = quotes.get(entry.asset.id);
      return {
        ...entryJson(entry, threshold),
        price: quote?.price ?? null,
        currency: quote?.currency ?? null,
        price_date: quote?.date ?? null,
        day_change: rounded(quote && !isUnconfirmed(quote) ? quote.change : undefined),
      };
    }),
    warnings,
    recent_days: recentDays,
    recent_changes: recentChanges.map(alertJson),
  }),
  card: watchlistCard,
  facts: watchlistFacts,
  assets: () => [],
});
