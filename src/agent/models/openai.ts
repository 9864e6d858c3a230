import { setTimeout as sleep } from 'node:timers/promises';
import type { APIError, OpenAI } from 'openai';
import type { Config } from '../../config.ts';
import { type Model, type ModelReply, type ModelRequest, NoAnalysis } from '../model.ts';
import { callChat } from './chat-completions.ts';
import { callResponses } from './responses.ts';

const OPENAI_URL = 'https://api.openai.com/v1';
const RETRY_PAUSE_MS = 500;

/** Each option is given, since the SDK fills the missing ones from `process.env`. */
async function connect(config: Config, fetchFn: typeof fetch | undefined): Promise<OpenAI> {
  const sdk = await import('openai');
  const key = config.OPENAI_API_KEY;
  return new sdk.OpenAI({
    baseURL: config.OPENAI_BASE_URL ?? OPENAI_URL,
    // The SDK insists on a key. For a server that needs none, the header is taken off again.
    apiKey: key ?? 'none',
    defaultHeaders: key ? {} : { Authorization: null },
    adminAPIKey: null,
    organization: null,
    project: null,
    webhookSecret: null,
    logLevel: 'off',
    // Its own retries would include `insufficient_quota`, and their pauses outlast an abort.
    maxRetries: 0,
    fetch: fetchFn,
  });
}

const outOfQuota = ({ status, code, type }: APIError): boolean =>
  status === 402 || code === 'insufficient_quota' || type === 'insufficient_quota';

const mayPass = (error: APIError): boolean =>
  !outOfQuota(error) && (error.status === undefined || error.status === 429 || error.status >= 500);

function causeOf(error: APIError): string {
  const { status } = error;
  if (outOfQuota(error)) return 'the model is out of quota';
  if (status === undefined) return 'the model could not be reached';
  if (status === 401 || status === 403) return 'the model refused the key; check OPENAI_API_KEY';
  if (status === 404) return 'the model was not found; check OPENAI_MODEL and OPENAI_BASE_URL';
  if (status === 429) return 'the model is busy; try again in a minute';
  return status >= 500
    ? 'the model is unavailable'
    : 'the model rejected the request; check OPENAI_MODEL and OPENAI_API';
}

/** OpenAI, or any server that speaks one of its two APIs. The SDK loads with the first call. */
export function openAiModel(config: Config, fetchFn?: typeof fetch): Model {
  const api = config.OPENAI_API ?? (config.OPENAI_BASE_URL ? 'chat' : 'responses');
  const call = api === 'chat' ? callChat : callResponses;
  let client: Promise<OpenAI> | undefined;

  async function attempt(request: ModelRequest, retries: number): Promise<ModelReply> {
    client ??= connect(config, fetchFn);
    try {
      return await call(await client, config, request);
    } catch (error) {
      if (error instanceof NoAnalysis || request.signal.aborted) throw error;
      if (!(error instanceof (await import('openai')).APIError)) {
        throw new NoAnalysis("the model's reply could not be read; check OPENAI_BASE_URL", { cause: error });
      }
      if (retries === 0 || !mayPass(error)) throw new NoAnalysis(causeOf(error), { cause: error });
      await sleep(RETRY_PAUSE_MS, undefined, { signal: request.signal });
      return attempt(request, retries - 1);
    }
  }
  return (request) => attempt(request, 1);
}
