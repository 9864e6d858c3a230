import { DiscordAPIError, type RateLimitData, REST, type RESTOptions } from 'discord.js';
import type { Config } from '../../config.ts';

/**
 * Node's own fetch, because the SDK's copy of undici cannot upload once Bolt has loaded another. The body is read
 * here so that the SDK's timeout covers it.
 */
const makeRequest: RESTOptions['makeRequest'] = async (url, init) => {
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

export const waitOf = ({ retryAfter, timeToReset }: RateLimitData): number =>
  Math.ceil(Math.max(retryAfter, timeToReset));

export function restOptions({ DISCORD_API_URL }: Config): Partial<RESTOptions> {
  return {
    ...(DISCORD_API_URL && { api: DISCORD_API_URL.replace(/\/v\d+$/, '') }),
    makeRequest,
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

export const codeOf = (error: unknown): number | undefined =>
  error instanceof DiscordAPIError ? Number(error.code) : undefined;

export const isBadToken = (error: unknown): boolean => error instanceof DiscordAPIError && error.status === 401;

/** Whether Discord refused the message itself, as malformed, too large or stopped by a server's filter. */
export const isBadMessage = (error: unknown): boolean =>
  error instanceof DiscordAPIError && [400, 413].includes(error.status);

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
