import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from '../core/services.ts';
import { followKeyFile, keyFault } from '../features/portfolio/key.ts';

const LOOK_EVERY_MS = 20_000;

/** Follows the key file, and logs each new fault of the portfolio key. It is no job, since each process has its own key. */
export async function watchKey(services: Services, signal: AbortSignal): Promise<void> {
  let told: string | undefined;
  while (!signal.aborted) {
    try {
      await followKeyFile(services);
      const fault = await keyFault(services);
      if (fault && fault.text !== told)
        services.log.error({ cause: fault.text, fix: fault.fix }, 'the portfolio key is at fault');
      told = fault?.text;
    } catch (err) {
      services.log.warn({ err }, 'the portfolio key could not be checked');
    }
    await sleep(LOOK_EVERY_MS, undefined, { signal }).catch(() => undefined);
  }
}
