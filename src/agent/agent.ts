import type { Services } from '../core/services.ts';
import { DatabaseDown, whyUnwritable } from '../runtime/database-failure.ts';
import type { Analysis, Analyst, Words } from './analyst.ts';
import { answer } from './answer.ts';
import { comment } from './comment.ts';
import { type Model, NoAnalysis, type TimedModel } from './model.ts';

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

/** All calls share one allowance of time, which runs only while the model does. A tool has its own limits. */
export function timed(model: Model, seconds: number): TimedModel {
  let leftMs = seconds * 1000;
  return async (request) => {
    const controller = new AbortController();
    const started = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => {
          reject(new NoAnalysis('the model took too long'));
          controller.abort();
        },
        Math.max(0, leftMs),
      );
    });
    try {
      return await Promise.race([model({ ...request, signal: controller.signal }), late]);
    } finally {
      clearTimeout(timer);
      leftMs -= performance.now() - started;
    }
  };
}

/** Turns any failure into a line for the user. */
async function settle({ log }: Services, work: Promise<Words>): Promise<Analysis> {
  try {
    return { kind: 'text', ...(await work) };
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
  }
}

export function createAnalyst(model: Model, services: Services): Analyst {
  const forRequest = (): TimedModel => timed(metered(model, services), services.config.OPENAI_TIMEOUT_SECONDS);
  return {
    comment: (agent, first, context) => settle(services, comment(forRequest(), agent, first, context)),
    answer: (context, show) => settle(services, answer(forRequest(), context, show)),
  };
}
