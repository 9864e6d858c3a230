import { existsSync, readFileSync } from 'node:fs';

const THREAD_TIME = '/proc/thread-self/schedstat';

/** In milliseconds. Linux counts the main thread alone. Elsewhere, the process's other threads are included. */
export const processorTime = existsSync(THREAD_TIME)
  ? () => Number.parseInt(readFileSync(THREAD_TIME, 'utf8'), 10) / 1e6
  : () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1000;

/** The longest turn of the event loop, by the clock and in processor time, which other programs' load does not add to. */
export async function longestTurn(work) {
  const now = () => ({ clock: performance.now(), processor: processorTime() });
  const longest = { clock: 0, processor: 0 };
  let last = now();
  const tick = () => {
    const next = now();
    for (const key of ['clock', 'processor']) longest[key] = Math.max(longest[key], next[key] - last[key]);
    last = next;
  };
  const timer = setInterval(tick, 1);
  const result = await work().finally(() => clearInterval(timer));
  tick();
  return { ...longest, result };
}
