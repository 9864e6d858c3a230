import { DiscordAPIError, type RateLimitData, REST, type RESTOptions } from 'discord.js';
import type { Config } from '../../config.ts';

/**
 * Node's own fetch, because the SDK's copy of undici cannot upload once Bolt has loaded another. The body is read
 * here so that the SDK's timeout covers it.
 */
const send: RESTOptions['makeRequest'] = async (url, init) => {
  try {
    const response = await fetch(url, init as RequestInit);
    const body = await response.arrayBuffer();
    const { status, statusText, headers } = response;
    // A proxy's page of HTML is no proof that Discord got the message.
    const garbled = status === 200 && !headers.get('content-type')?.includes('json');
    const reply = garbled
      ? new Response(null, { status: 502, statusText: 'The reply was not JSON' })
      : new Response(body.byteLength > 0 ? body : null, { status, statusText, headers });
    return reply as Awaited<ReturnType<RESTOptions['makeRequest']>>;
  } catch (error) {
    // The SDK knows a broken connection by this code, which fetch does not set.
    if (!(error instanceof TypeError)) throw error;
    throw Object.assign(new Error(`The connection to Discord failed: ${error.cause ?? error}`), { code: 'ECONNRESET' });
  }
};

/** Discord blocks an address after 10,000 refusals in 10 minutes. At this pace a client causes about 600. */
const REFUSED_TOKEN_PAUSE_MS = 1000;

class TokenRefused extends Error {
  constructor() {
    super('Discord refused the token (401)');
  }
}

/**
 * The SDK forgets its token for good at the first 401 that it sees, so it is shown none. Until the token works again,
 * one request a pause goes out, and the others fail here.
 */
function keepingToken(): RESTOptions['makeRequest'] {
  let nextTry: number | undefined;
  return async (url, init) => {
    if (!new Headers(init.headers as Record<string, string>).has('authorization')) return send(url, init);
    if (nextTry !== undefined) {
      if (performance.now() < nextTry) throw new TokenRefused();
      nextTry = performance.now() + REFUSED_TOKEN_PAUSE_MS;
    }
    const response = await send(url, init);
    nextTry = response.status === 401 ? performance.now() + REFUSED_TOKEN_PAUSE_MS : undefined;
    if (nextTry !== undefined) throw new TokenRefused();
    return response;
  };
}

export const waitOf = ({ retryAfter, timeToReset }: RateLimitData): number =>
  Math.ceil(Math.max(retryAfter, timeToReset));

export function restOptions({ DISCORD_API_URL }: Config): Partial<RESTOptions> {
  return {
    ...(DISCORD_API_URL && { api: DISCORD_API_URL.replace(/\/v\d+$/, '') }),
    makeRequest: keepingToken(),
    timeout: 10_000,
    rejectOnRateLimit: (limit) => waitOf(limit) > 60_000,
    // The SDK keeps a queue for each interaction, by default for an hour.
    handlerSweepInterval: 5000,
  };
}

export const tokenOf = (config: Config): string => config.DISCORD_TOKEN ?? '';

/** REST clients with different time-outs and retries. `bot` and `posts` share Discord's 50 requests a second. */
export interface Api {
  acknowledgements: REST;
  /** Answers to interactions need no token, and do not count towards the 50. */
  webhooks: REST;
  bot: REST;
  /** This client makes one attempt, and waits only for its own rate limit. */
  posts: REST;
}

export function openApi(config: Config): Api {
  const open = (options: Partial<RESTOptions>): REST => new REST({ ...restOptions(config), ...options });
  return {
    acknowledgements: open({ retries: 0, timeout: 3000, rejectOnRateLimit: (limit) => waitOf(limit) > 2000 }),
    webhooks: open({ globalRequestsPerSecond: Number.POSITIVE_INFINITY }),
    bot: open({ globalRequestsPerSecond: 15 }).setToken(tokenOf(config)),
    posts: open({
      globalRequestsPerSecond: 30,
      retries: 0,
      rejectOnRateLimit: (limit) => !limit.global || waitOf(limit) > 1500,
    }).setToken(tokenOf(config)),
  };
}

/** Discord's own error code. A proxy's refusal has none, and 0 stands for any error at all. */
export const codeOf = (error: unknown): number | undefined =>
  (error instanceof DiscordAPIError && Number(error.code)) || undefined;

export const isBadToken = (error: unknown): boolean => error instanceof TokenRefused;

/** Whether the message itself was refused, as malformed, too large or stopped by a server's filter. */
export const isBadMessage = (error: unknown): boolean =>
  error instanceof DiscordAPIError && (error.status === 413 || (error.status === 400 && codeOf(error) !== undefined));

export const reasonOf = (error: unknown): string => {
  if (error instanceof DiscordAPIError && !codeOf(error)) return `Discord answered HTTP ${error.status}`;
  return error instanceof Error ? error.message : String(error);
};
