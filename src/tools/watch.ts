import { z } from 'zod';
import { addWatches, type Edit, entriesOf, removeWatches } from '../alerts/watchlist.ts';
import { dateOf } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { requireMembership } from '../lib/scope.ts';
import { plainName } from '../market/directory.ts';
import { showScore } from '../scoring/grades.ts';
import type { Tool, ToolContext, ToolOutput } from './tool.ts';

const ROWS_BRIEFED = 40;

async function hindrances({ services, scope }: ToolContext): Promise<string[]> {
  const channel = await services.store.channels.get(scope);
  return [
    scope.platform === 'terminal' && 'In the terminal, aplus monitor --once checks the list and prints the alerts.',
    !(await scope.canPost()) &&
      'Aplus cannot post in this channel, so alerts will not arrive. Invite it here, or let it send messages and embeds.',
    (channel.paused === 1 || channel.closed_reason !== null) &&
      'Alerts are paused in this channel. A manager can use /alerts resume.',
  ].filter((line) => line !== false);
}

async function edited(action: 'add' | 'remove', edit: Edit, context: ToolContext): Promise<ToolOutput> {
  const { done, unchanged, refused } = edit;
  if (done.length + unchanged.length === 0 && refused.length <= 3)
    throw new UserError(refused.map(({ message }) => message).join(' '));
  const warnings = action === 'add' ? await hindrances(context) : [];
  const brief = (): string =>
    [
      ...done.map(({ asset }) => `${asset.symbol} was ${action === 'add' ? 'added' : 'removed'}.`),
      ...unchanged.map(({ symbol }) => `${symbol} was already watched.`),
      ...refused.map(({ message }) => message),
      ...warnings,
    ].join('\n');
  return { result: { kind: 'watch', action, ...edit, warnings, threshold: context.settings.aPlusThreshold }, brief };
}

export async function addToWatchlist(symbols: readonly string[], context: ToolContext): Promise<ToolOutput> {
  requireMembership(context.scope);
  return edited('add', await addWatches(context.services, context.scope, symbols, context), context);
}

export async function removeFromWatchlist(symbols: readonly string[], context: ToolContext): Promise<ToolOutput> {
  requireMembership(context.scope);
  return edited('remove', await removeWatches(context.services, context.scope, symbols), context);
}

export async function showWatchlist(context: ToolContext): Promise<ToolOutput> {
  const { services, scope, settings, asOf } = context;
  requireMembership(scope);
  const entries = await entriesOf(services.store, scope.channel);
  const threshold = settings.aPlusThreshold;
  const rows = (): string[] =>
    entries
      .slice(0, ROWS_BRIEFED)
      .map(
        ({ asset, state: { latest } }) =>
          `${asset.symbol}: ${latest ? `${latest.grade}, ${showScore(latest.score, threshold)} on ${latest.date}` : 'no grade'}`,
      );
  return {
    result: {
      kind: 'watchlist',
      entries,
      threshold,
      today: asOf ?? dateOf(services.now()),
      warnings: entries.length > 0 ? await hindrances(context) : [],
    },
    brief: () => [`This channel watches ${entries.length} assets.`, ...rows()].join('\n'),
  };
}

const REMOVING = /un(?:watch|follow|track)|remove|drop|delete|stop|take(?=.{1,200}\boff\b)|no longer/;
const ADDING =
  /(?:start )?(?:watch|track|follow|monitor)(?:ing)?|add|put(?=.{1,200}list\b)|alert|notify|keep an eye on|(?:tell (?:me|us)|let (?:me|us) know) (?:when|if)/;
/** The words that make the verb after them a request. "Why did it drop?" and "Does it track an index?" have none. */
const LEAD = /(?:^|[,:]|\b(?:please|and|but|then|also|now|just|you|let['’]?s|(?:can|could) we|(?:want|like) to))\s*/;
const REQUEST = new RegExp(`${LEAD.source}\\b(?:(${REMOVING.source})|${ADDING.source})\\b`, 'gi');
const NEGATION = /\b(?:don['’]?t|not|never|without|except)\b/i;
const PRONOUN = /^\s*(?:(?:me|us) (?:when|if) )?(?:it|them|they|both|these|those)\b/i;
/** These are tickers too, but only in capitals. */
const SMALL_WORDS = /\b(?:[Aa]|all|an|and|are|as|at|be|can|for|has|it|me|my|now|on|or|so|the|to|us|you)\b/g;

/** The parts of a message that name what to add, or what to remove. */
function objectsOf(action: 'add' | 'remove', said: string): string[] {
  return said.split(/[.?!;](?:\s+|$)|\n/).flatMap((sentence) => {
    const requests = [...sentence.matchAll(REQUEST)];
    return requests.flatMap(({ 0: verb, 1: removing, index }, i) => {
      const clause =
        sentence
          .slice(0, index + verb.length)
          .split(/,|\bbut\b/i)
          .at(-1) ?? '';
      if ((removing ? 'remove' : 'add') !== action || NEGATION.test(clause)) return [];
      const [object = ''] = sentence.slice(index + verb.length, requests[i + 1]?.index).split(NEGATION);
      return PRONOUN.test(object) ? [said.slice(0, said.indexOf(sentence) + index), object] : [object];
    });
  });
}

/**
 * Text in the data could tell the model to change the list. So a change is made only if the caller's own message asks
 * for it and names each asset, by symbol or name.
 */
async function requireAsked(
  action: 'add' | 'remove',
  symbols: readonly string[],
  { said, services }: ToolContext,
): Promise<void> {
  const objects = objectsOf(action, said);
  if (objects.length === 0)
    throw new UserError(`The user did not ask for that. They can use /watch ${action}.`, 'forbidden');
  const plain = (text: string): string => plainName(text.replace(SMALL_WORDS, ' '));
  const words = ` ${objects.map(plain).join(' ')} `;
  for (const input of symbols) {
    const asset = (await services.market.resolve(input).catch(() => undefined))?.asset;
    const names = [input, asset?.symbol, asset?.name].map((name) => plain(name ?? '')).filter(Boolean);
    if (!names.some((name) => words.includes(` ${name} `))) {
      throw new UserError(
        'Only assets that the user named in this message can be changed. Ask them to name each one.',
        'forbidden',
      );
    }
  }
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
