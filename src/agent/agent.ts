import type { Services } from '../core/services.ts';
import { DatabaseDown, whyUnwritable } from '../runtime/database-failure.ts';
import type { Analysis, Analyst, Words } from './analyst.ts';
import { answer } from './answer.ts';
import { comment } from './comment.ts';
import { type Model, NoAnalysis } from './model.ts';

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

/** Runs one request against the clock, and turns any failure into a line for the user. */
async function settle({ config, log }: Services, work: (signal: AbortSignal) => Promise<Words>): Promise<Analysis> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      reject(new NoAnalysis('the model took too long'));
      controller.abort();
    }, config.OPENAI_TIMEOUT_SECONDS * 1000);
  });
  try {
    return { kind: 'text', ...(await Promise.race([work(controller.signal), late])) };
  } catch (error) {
    if (error instanceof NoAnalysis) {
      log.info({ reason: error.message, err: error.cause }, 'No analysis');
      return { kind: 'none', reason: `No analysis: ${error.message}.` };
    }
    log.error({ err: error }, 'The analysis failed');
    const unwritable = whyUnwritable(error);
    if (unwritable) return { kind: 'none', reason: `No analysis: ${unwritable}.` };
    if (error instanceof DatabaseDown) return { kind: 'none', reason: "No analysis: the bot's database is down." };
    return { kind: 'none', reason: 'No analysis: something went wrong, and the log has the cause.' };
  } finally {
    clearTimeout(timer);
  }
}

export function createAnalyst(model: Model, services: Services): Analyst {
  const counted = metered(model, services);
  return {
    comment: (agent, first, context) => settle(services, (signal) => comment(counted, agent, first, context, signal)),
    answer: (context, show) => settle(services, (signal) => answer(counted, context, show, signal)),
  };
}
