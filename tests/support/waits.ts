import { syncBuiltinESMExports } from 'node:module';
import timers from 'node:timers/promises';
import { onTestFinished } from 'vitest';

/** Ends every wait from `node:timers/promises` at once, until the test is over. Returns the lengths that were asked for. */
export function skipWaits() {
  const [waits, wait] = [[], timers.setTimeout];
  const use = (setTimeout) => {
    timers.setTimeout = setTimeout;
    syncBuiltinESMExports();
  };
  use((ms, ...rest) => {
    waits.push(ms);
    return wait(0, ...rest);
  });
  onTestFinished(() => use(wait));
  return waits;
}
