import { setTimeout as sleep } from 'node:timers/promises';
import { type Logger, LogLevel, webApi } from '@slack/bolt';
import type { Services } from '../../core/services.ts';
import type { Log } from '../../runtime/log.ts';

export type Client = webApi.WebClient;

export const TIMEOUT_MS = 10_000;
const ATTEMPTS = 4;
const LONGEST_WAIT_MS = 60_000;
const PAUSE_MS = 300;

export const NO_UNFURLS = { unfurl_links: false, unfurl_media: false } as const;

/** The bot may not post there, and will not until someone changes that. */
const CLOSED: ReadonlySet<string | undefined> = new Set([
  'not_in_channel',
  'channel_not_found',
  'is_archived',
  'account_inactive',
  'token_revoked',
  'team_access_not_granted',
  'no_permission',
  'ekm_access_denied',
  'messages_tab_disabled',
  'user_disabled',
  'user_not_found',
  'user_not_visible',
  'restricted_action',
  'restricted_action_read_only_channel',
  'restricted_action_thread_only_channel',
]);
const BAD_MESSAGE: ReadonlySet<string | undefined> = new Set([
  'invalid_blocks',
  'invalid_blocks_format',
  'msg_blocks_too_long',
  'msg_too_long',
]);
const BAD_TOKEN: ReadonlySet<string | undefined> = new Set([
  'invalid_auth',
  'not_authed',
  'account_inactive',
  'token_revoked',
  'token_expired',
  'not_allowed_token_type',
  'missing_scope',
  'team_disabled',
]);

/** Slack's error code, if there is one. The SDK puts the whole body of a non-JSON reply in the same field. */
export function codeOf(error: unknown): string | undefined {
  const code = error instanceof webApi.WebAPIPlatformError ? error.data.error : undefined;
  return code && /^\w{1,80}$/.test(code) ? code : undefined;
}

export const isClosed = (error: unknown): boolean => CLOSED.has(codeOf(error));
export const isBadMessage = (error: unknown): boolean => BAD_MESSAGE.has(codeOf(error));
export const isUninstalled = (error: unknown): boolean =>
  ['account_inactive', 'token_revoked'].includes(codeOf(error) ?? '');
export const isBadToken = (error: unknown): boolean => BAD_TOKEN.has(codeOf(error));

export const reasonOf = (error: unknown): string =>
  codeOf(error) ?? (error instanceof Error ? error.message.slice(0, 200) : 'the connection closed');

export const retryAfterMs = (error: unknown): number | undefined =>
  error instanceof webApi.WebAPIRateLimitedError ? error.retryAfter * 1000 : undefined;

/** Which failures, besides a rate limit, are worth another attempt. */
export const RETRY = {
  nothing: (): boolean => false,
  /** For posting a message. One that got no answer may have been posted, and Slack has no idempotency key. */
  serverError: (error: unknown): boolean => error instanceof webApi.WebAPIHTTPError && error.statusCode >= 500,
  /** For a call that is safe to repeat. */
  anyFault: (error: unknown): boolean => codeOf(error) === undefined,
} as const;

export async function retrying<T>(again: (error: unknown) => boolean, call: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await call();
    } catch (error) {
      const wait = retryAfterMs(error) ?? (again(error) ? PAUSE_MS * attempt : undefined);
      if (wait === undefined || wait > LONGEST_WAIT_MS || attempt === ATTEMPTS) throw error;
      await sleep(wait);
    }
  }
}

/** The SDK's debug lines hold whole messages, so they are dropped. Its errors reach us too, and we judge them. */
export function sdkLogger(log: Log): Logger {
  const to =
    (level: keyof Log) =>
    (...parts: unknown[]): void =>
      log[level]({ platform: 'slack' }, parts.map(String).join(' '));
  const ignore = (): void => undefined;
  return {
    debug: ignore,
    info: to('debug'),
    warn: to('warn'),
    error: to('warn'),
    setLevel: ignore,
    setName: ignore,
    getLevel: () => LogLevel.INFO,
  };
}

/** Sets a time-out and turns off retries. By default the SDK waits for ever, and retries for half an hour. */
export const clientOptions = ({ config, log }: Services): webApi.WebClientOptions => ({
  slackApiUrl: config.SLACK_API_URL ?? 'https://slack.com/api/',
  logger: sdkLogger(log),
  timeout: TIMEOUT_MS,
  retryConfig: { retries: 0 },
  rejectRateLimitedCalls: true,
});

export const clientOf = (services: Services, token: string | undefined): Client =>
  new webApi.WebClient(token, clientOptions(services));

/** The id of the bot's direct conversation with a user. */
export const openDirect = async (client: Client, user: string): Promise<string> =>
  (await client.conversations.open({ users: user })).channel?.id ?? user;

/** Posts to an address that Slack gave us, and fails as the Web API does. Bolt's `respond` has no timeout. */
export async function postTo(url: string, type: string, body: string | Uint8Array<ArrayBuffer>): Promise<void> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': type },
    body,
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const text = await response.text();
  if (response.status === 429) {
    throw new webApi.WebAPIRateLimitedError(Number(response.headers.get('retry-after')) || 1);
  }
  if (!response.ok) throw new webApi.WebAPIHTTPError(response.status, response.statusText, {}, text);
}

/** Uses a `response_url` once. */
export const respond = (url: string, body: object): Promise<void> =>
  retrying(RETRY.nothing, () => postTo(url, 'application/json', JSON.stringify({ ...body, ...NO_UNFURLS })));
