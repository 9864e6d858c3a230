import { setTimeout as sleep } from 'node:timers/promises';
import type { Delivery } from '../../features/alerts/outbox-sender.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { UserError } from '../../lib/errors.ts';
import type { Log } from '../../runtime/log.ts';
import type { Page } from './pages.ts';

const FIRST_PAUSE_MS = 2000;
/** Discord resets a token after 1,000 logins in a day. These pauses allow fewer than 300. */
const LONGEST_PAUSE_MS = 300_000;

/** Tries until it is connected (true), or the platform refuses the token or `signal` ends it (false). */
export async function connect(
  adapter: Adapter,
  log: Log,
  say: (line: string) => void,
  signal: AbortSignal,
): Promise<boolean> {
  for (let pause = FIRST_PAUSE_MS; !signal.aborted; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      for (const line of await adapter.start()) say(line);
      return true;
    } catch (error) {
      if (error instanceof UserError && error.code === 'forbidden') {
        say(error.message);
        return false;
      }
      log.warn({ err: error, platform: adapter.platform, retryInMs: pause }, 'could not connect');
      await sleep(pause, undefined, { signal }).catch(() => undefined);
    }
  }
  return false;
}

/** Where the reply to one command is sent. */
export interface ReplyTarget {
  /** Set where a card replaces another, whose chart would otherwise vanish until the new one is drawn. */
  waitsForChart?: boolean;
  /** Calls come at most every two seconds, and never once a page is shown. A reply target may drop them. */
  progress(text: string): Promise<void>;
  /** The first call posts the page, and later ones replace it. A reply target may drop one that is not `final`. */
  show(page: Page, final: boolean): Promise<void>;
  /** Shows an error to the caller alone, in place of any progress shown. */
  fail(page: Page): Promise<void>;
}

/** A message that the bot sends on its own. */
export interface Post {
  /** As in `Scope.channel`. */
  channel: string;
  page: Page;
  /** The same for every attempt at one message; at most 25 characters. */
  nonce: string;
  /** The id of the one role or group that this message pings. */
  mention?: string;
  /** One plain line for the push notification. */
  summary?: string;
}

/**
 * `refused`: the platform did not take this message, though it may take another. It is `permanent` only where the
 * error's code is known to mean that.
 */
export type Posted = Delivery | { kind: 'refused'; reason: string; permanent: boolean };

export type { Diagnostic };

/** What a platform tells the app, besides commands. Spaces are named as in `Scope.space`. */
export interface SpaceEvents {
  joined(space: string): Promise<void>;
  removed(space: string): Promise<void>;
}

/** One chat platform. */
export interface Adapter {
  readonly platform: 'discord' | 'slack';
  /**
   * Connects, and returns lines for the operator. A bad token rejects with a UserError whose code is `forbidden`, and
   * must not be tried again; anything else may be. Once connected, it reconnects by itself.
   */
  start(): Promise<string[]>;
  /** Disconnects once the running commands have finished. */
  stop(): Promise<void>;
  connected(): boolean;
  /** Makes one attempt to post. It uses REST alone, so it needs no `start`, and it never rejects. */
  post(post: Post): Promise<Posted>;
  /** Checks the set-up over REST alone, and changes nothing. */
  check(): Promise<Diagnostic[]>;
  fits(page: Page): boolean;
}
