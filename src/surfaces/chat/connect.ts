import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../lib/errors.ts';
import type { Log } from '../../runtime/log.ts';
import type { Adapter } from './adapter.ts';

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
