import type { Context } from '../core/operation.ts';
import type { Performed } from '../core/perform.ts';
import { resultOf } from '../core/perform.ts';
import { score } from '../features/score/score.ts';
import { HOUR_MS } from '../lib/dates.ts';
import { hashOf } from '../lib/hash.ts';
import { LIMITS } from '../lib/limits.ts';
import type { Words } from './analyst.ts';
import { runCall, specOf } from './calls.ts';
import { commentaryOf } from './commentary.ts';
import { FactBook } from './fact-book.ts';
import { converse, tell } from './loop.ts';
import type { TimedModel, ToolCall } from './model.ts';
import { loadPrompt } from './prompts.ts';
import { takeQuota } from './quota.ts';
import type { Tool } from './tools.ts';
import { isPrivateTool } from './tools.ts';

/** An analysis, with the further tool results that it rests on. */
interface Saved extends Words {
  lookups: { call: ToolCall; hash: string }[];
}

/** An analysis must change nothing, and other tools would exceed its token budget. */
const TOOLS_FOR_COMMENTS: readonly string[] = ['score', 'regime', 'explain_method'];

const TASK =
  'The user already sees a card made from the facts below. Say what matters most in it, in two to four sentences. Call a tool only if the facts are not enough.';

/** Under one asset's card, a text that names only another would be read as being about the first. */
function strayed(text: string, first: Performed, book: FactBook): string | undefined {
  const result = resultOf(score, first);
  if (!result) return undefined;
  const { symbol } = result.assessment.snapshot.asset;
  const wandered = book.assets.some((asset) => asset.symbol !== symbol && text.includes(asset.symbol));
  const words: string[] = text.match(/\w+(?:[.-]\w+)*/g) ?? [];
  const named = words.some((word) => word === symbol || word.startsWith(`${symbol}.`) || word.startsWith(`${symbol}-`));
  return wandered && !named ? `The card is about ${symbol}. Write about ${symbol}, and name it.` : undefined;
}

async function stillHolds(
  { lookups }: Saved,
  first: Performed,
  tools: readonly Tool[],
  context: Context,
): Promise<boolean> {
  const book = new FactBook();
  book.add(first);
  for (const { call, hash } of lookups)
    if (hashOf(tell(await runCall(call, tools, context), book, '')) !== hash) return false;
  return true;
}

/** Analyses a command's result. All who get the same facts share one analysis, so nothing of the caller goes into it. */
export async function comment(model: TimedModel, agent: string, first: Performed, context: Context): Promise<Words> {
  const { store, config } = context.services;
  const { instructions, tools: listed } = loadPrompt(agent);
  const tools = listed.filter((tool) => !isPrivateTool(tool) && TOOLS_FOR_COMMENTS.includes(tool.name));
  const book = new FactBook();
  const facts = book.add(first);
  const key = `analysis:2:${hashOf([config.OPENAI_BASE_URL, config.OPENAI_MODEL, config.OPENAI_FACTS_ONLY, instructions, tools.map(specOf), facts])}`;
  const saved = (await store.cache.get<Saved>(key))?.value;
  if (saved && (await stillHolds(saved, first, tools, context))) return { text: saved.text };

  await takeQuota(context);
  const lookups: Saved['lookups'] = [];
  const draft = await converse(
    model,
    {
      instructions,
      tools,
      earlier: [],
      question: { role: 'user', text: `${TASK}\n${facts}`, holdsFacts: true },
      said: '',
      book,
      turns: LIMITS.modelTurnsPerCommand,
      inputTokens: LIMITS.modelInputTokensPerCommand,
      onOutcome(call, { kind }, told) {
        if (kind !== 'invalid') lookups.push({ call, hash: hashOf(told) });
      },
      objection: (text) => strayed(text, first, book),
    },
    context,
  );
  const { source: _, ...words } = await commentaryOf(model, draft, { book, said: '' }, context);
  // A review that failed may work the next time.
  if (words.unreviewed) return words;
  await store.cache.set(key, { text: words.text, lookups } satisfies Saved, config.DISCOVERY_CACHE_TTL_HOURS * HOUR_MS);
  return words;
}
