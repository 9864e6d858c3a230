import { setImmediate as yieldToEventLoop } from 'node:timers/promises';

let last: Promise<void> = Promise.resolve();

/**
 * Lets one caller go on in each turn of the event loop. Warm commands never wait for I/O, so a crowd of them would
 * otherwise run back to back, and the events that arrived meanwhile would miss their time to be acknowledged.
 */
export function yieldInOrder(): Promise<void> {
  last = last.then(() => yieldToEventLoop());
  return last;
}
