import { z } from 'zod';
import type { Context, Tool, ToolOutput } from '../../core/operation.ts';
import { requireMembership } from '../../core/scope.ts';
import { DAY_MS, dateOf } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { requireAsked } from '../../tools/watch-request.ts';
import { type Alert, isStatusChange } from './alert.ts';
import { addWatches, type Edit, entriesOf, removeWatches } from './watchlist.ts';

const RECENT_DAYS = 7;

async function hindrances({ services, scope }: Context): Promise<string[]> {
  const channel = await services.store.channels.get(scope);
  return [
    scope.platform === 'terminal' && 'In the terminal, aplus monitor --once checks the list and prints the alerts.',
    !(await scope.canPost()) &&
      'Aplus cannot post in this channel, so alerts will not arrive. Invite it here, or let it send messages and embeds.',
    (channel.paused === 1 || channel.closed_reason !== null) &&
      'Alerts are paused in this channel. A manager can use /alerts resume.',
  ].filter((line) => line !== false);
}

async function edited(action: 'add' | 'remove', edit: Edit, context: Context): Promise<ToolOutput> {
  const { done, unchanged, refused } = edit;
  if (done.length + unchanged.length === 0 && refused.length <= 3)
    throw new UserError(refused.map(({ message }) => message).join(' '));
  const warnings = action === 'add' ? await hindrances(context) : [];
  return { result: { kind: 'watch', action, ...edit, warnings, threshold: context.settings.aPlusThreshold } };
}

export async function addToWatchlist(symbols: readonly string[], context: Context): Promise<ToolOutput> {
  requireMembership(context.scope);
  return edited('add', await addWatches(context.services, context.scope, symbols, context), context);
}

export async function removeFromWatchlist(symbols: readonly string[], context: Context): Promise<ToolOutput> {
  requireMembership(context.scope);
  return edited('remove', await removeWatches(context.services, context.scope, symbols), context);
}

export async function showWatchlist(context: Context): Promise<ToolOutput> {
  const { services, scope, settings, asOf } = context;
  requireMembership(scope);
  const entries = await entriesOf(services.store, scope.channel);
  const threshold = settings.aPlusThreshold;
  const changes = await services.store.history.changes<Alert>(scope.channel, {
    since: services.now() - RECENT_DAYS * DAY_MS,
  });
  return {
    result: {
      kind: 'watchlist',
      entries,
      threshold,
      recentChanges: changes.filter(isStatusChange),
      recentDays: RECENT_DAYS,
      today: asOf ?? dateOf(services.now()),
      warnings: entries.length > 0 ? await hindrances(context) : [],
    },
  };
}

const schema = z.object({
  action: z.enum(['add', 'remove', 'list']),
  symbols: z.array(z.string()).describe("In the user's own words; empty for list"),
});

export const watchTool: Tool<z.infer<typeof schema>> = {
  name: 'watch',
  description: "Show this channel's watchlist, or change it when the user asks to.",
  schema,
  async run({ action, symbols }, context) {
    if (action === 'list') return showWatchlist(context);
    await requireAsked(action, symbols, context);
    return (action === 'add' ? addToWatchlist : removeFromWatchlist)(symbols, context);
  },
};
