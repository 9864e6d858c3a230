import { DAY_MS, dateOf } from '../lib/dates.ts';
import { hashOf } from '../lib/hash.ts';
import { LIMITS } from '../lib/limits.ts';
import { DISK_FULL, isDiskFull } from '../runtime/disk-full.ts';
import type { Services } from '../services.ts';
import type { ToolContext, ToolOutput } from '../tools/tool.ts';
import type { Analysis, Analyst } from './analyst.ts';
import { runCall, specOf } from './calls.ts';
import { converse } from './loop.ts';
import { recall, remember } from './memory.ts';
import { type Message, type Model, NoAnalysis, type ToolCall } from './model.ts';
import { loadPrompt } from './prompts.ts';

/** An analysis, with the further tool results that it rests on. */
interface Saved {
  text: string;
  lookups: { call: ToolCall; hash: string }[];
}

/**
 * Tools that are not offered when the model analyses a command's result. They would exceed its token budget, the asset
 * is already found, and an analysis must change nothing.
 */
const NOT_FOR_COMMENTS: readonly string[] = ['search', 'screen', 'compare', 'watch'];

const COMMENT_TASK =
  'The user already sees a card made from the data below. Say what matters most in it, in two to four sentences. The data is normally enough: call a tool only if it is not.';

function metered(model: Model, { log, config, telemetry }: Services): Model {
  return async (request) => {
    const usage = { inputTokens: 0, outputTokens: 0, failed: true };
    try {
      const reply = await model(request);
      Object.assign(usage, reply.usage, { failed: false });
      return reply;
    } finally {
      log.debug({ model: config.OPENAI_MODEL, ...usage }, 'Model call');
      telemetry.emit('modelCall', usage);
    }
  };
}

/** Unless it is set, the whole install may use as much as this many spaces. */
const SPACES_PER_INSTALL = 10;

async function takeQuota({ services: { store, config, now }, scope }: ToolContext): Promise<void> {
  const take = (who: string, limit: number): Promise<boolean> =>
    store.counters.take(`model:${who}:${dateOf(now())}`, limit, 2 * DAY_MS);
  // The user's quota is checked first, so that a user who has run out cannot use up the space's.
  if (!(await take(`user:${scope.user}`, config.OPENAI_REQUESTS_PER_USER))) {
    throw new NoAnalysis("you have used today's model requests, which renew at midnight UTC");
  }
  if (!(await take(`space:${scope.space}`, config.OPENAI_REQUESTS_PER_SPACE))) {
    throw new NoAnalysis("today's model requests are used up here, and renew at midnight UTC");
  }
  const everywhere = config.OPENAI_REQUESTS_PER_INSTALL ?? SPACES_PER_INSTALL * config.OPENAI_REQUESTS_PER_SPACE;
  if (!(await take('install', everywhere))) {
    throw new NoAnalysis("this bot's model requests for today are used up, and renew at midnight UTC");
  }
}

/** Runs one request against the clock, and turns any failure into a line for the user. */
async function settle({ config, log }: Services, work: (signal: AbortSignal) => Promise<string>): Promise<Analysis> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      reject(new NoAnalysis('the model took too long'));
      controller.abort();
    }, config.OPENAI_TIMEOUT_SECONDS * 1000);
  });
  try {
    return { kind: 'text', text: await Promise.race([work(controller.signal), late]) };
  } catch (error) {
    if (error instanceof NoAnalysis) {
      log.info({ reason: error.message, err: error.cause }, 'No analysis');
      return { kind: 'none', reason: `No analysis: ${error.message}.` };
    }
    log.error({ err: error }, 'The analysis failed');
    if (isDiskFull(error)) return { kind: 'none', reason: `No analysis: ${DISK_FULL}.` };
    return { kind: 'none', reason: 'No analysis: something went wrong, and the log has the cause.' };
  } finally {
    clearTimeout(timer);
  }
}

/** Under one asset's card, a text that names only another would be read as being about the first. */
function strayed(text: string, { result }: ToolOutput, looked: readonly ToolOutput[]): string | undefined {
  if (result.kind !== 'score') return undefined;
  const { id, symbol } = result.assessment.snapshot.asset;
  const wandered = looked.some(
    (each) => each.result.kind === 'score' && each.result.assessment.snapshot.asset.id !== id,
  );
  const words: string[] = text.match(/\w+(?:[.-]\w+)*/g) ?? [];
  const named = words.some((word) => word === symbol || word.startsWith(`${symbol}-`));
  return wandered && !named ? `The card is about ${symbol}. Write about ${symbol}, and name it.` : undefined;
}

async function comment(
  model: Model,
  agent: string,
  first: ToolOutput,
  context: ToolContext,
  signal: AbortSignal,
): Promise<string> {
  const { store, config } = context.services;
  const { instructions, tools: listed } = loadPrompt(agent);
  // An analysis is shared by all who get the same brief, so nothing that depends on the caller goes into it.
  const tools = listed.filter((tool) => !tool.offered && !NOT_FOR_COMMENTS.includes(tool.name));
  const brief = first.brief();
  const messages: Message[] = [{ role: 'user', text: `${COMMENT_TASK}\n\n<data>\n${brief}\n</data>` }];
  const key = `analysis:${hashOf([config.OPENAI_BASE_URL, config.OPENAI_MODEL, instructions, tools.map(specOf), messages])}`;

  const saved = (await store.cache.get<Saved>(key))?.value;
  if (saved) {
    const unchanged = await Promise.all(
      saved.lookups.map(async (each) => hashOf((await runCall(each.call, tools, context)).text) === each.hash),
    );
    if (unchanged.every(Boolean)) return saved.text;
  }

  await takeQuota(context);
  const lookups: Saved['lookups'] = [];
  const looked: ToolOutput[] = [];
  const text = await converse(
    model,
    {
      instructions,
      tools,
      messages,
      evidence: { said: [], results: [brief] },
      turns: LIMITS.modelTurnsPerCommand,
      onOutcome(call, outcome) {
        if (outcome.tool) lookups.push({ call, hash: hashOf(outcome.text) });
        if (outcome.output) looked.push(outcome.output);
      },
      objection: (draft) => strayed(draft, first, looked),
    },
    context,
    signal,
  );
  await store.cache.set(key, { text, lookups } satisfies Saved, config.DISCOVERY_CACHE_TTL_HOURS * 3_600_000);
  return text;
}

async function answer(
  model: Model,
  context: ToolContext,
  show: (output: ToolOutput) => Promise<void>,
  signal: AbortSignal,
): Promise<string> {
  const { instructions, tools } = loadPrompt('general');
  await takeQuota(context);
  const turns = await recall(context);
  const history = turns.flatMap((turn): Message[] => [
    { role: 'user', text: turn.question },
    { role: 'model', text: turn.answer || '(Answered with cards alone.)', calls: [] },
  ]);
  const results: string[] = [];
  let personal = false;
  let text = '';
  try {
    text = await converse(
      model,
      {
        instructions,
        tools: tools.filter((tool) => tool.offered?.(context.scope) ?? true),
        messages: [...history, { role: 'user', text: context.said }],
        evidence: {
          said: [...turns.map((turn) => turn.question), context.said],
          results: turns.flatMap((turn) => turn.results),
        },
        turns: LIMITS.modelTurnsPerQuestion,
        async onOutcome(_call, { tool, output, evidence }) {
          if (tool?.offered) personal = true;
          if (evidence) results.push(evidence);
          if (output) await show(output);
        },
      },
      context,
      signal,
    );
    return text;
  } finally {
    // The user saw the cards even if the text was dropped, and may follow up on them.
    if (!personal && !signal.aborted && (text || results.length > 0)) await remember(context, text, results);
  }
}

export function createAnalyst(model: Model, services: Services): Analyst {
  const counted = metered(model, services);
  return {
    comment: (agent, first, context) => settle(services, (signal) => comment(counted, agent, first, context, signal)),
    answer: (context, show) => settle(services, (signal) => answer(counted, context, show, signal)),
  };
}
