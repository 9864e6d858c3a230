import { setImmediate as yieldToEventLoop } from 'node:timers/promises';

let last: Promise<void> = Promise.resolve();

/**
 * Resumes one caller in each iteration of the event loop. Commands served from the cache never wait for I/O, so many at
 * once would otherwise run back to back, and new events would miss their deadline to be acknowledged.
 */
export function yieldInOrder(): Promise<void> {
  last = last.then(() => yieldToEventLoop());
  return last;
}
