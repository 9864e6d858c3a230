import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { LIMITS } from '../lib/limits.ts';

const SLICE_MS = 5;
const SIDE_BY_SIDE = 16;

/** A queue that resumes one caller in each iteration of the event loop. */
function lane(): () => Promise<void> {
  let last: Promise<void> = Promise.resolve();
  return () => {
    last = last.then(() => yieldToEventLoop());
    return last;
  };
}

/**
 * The queue of chat commands. Those served from the cache never wait for I/O, so many at once would otherwise run back
 * to back, and new events would miss their deadline to be acknowledged.
 */
export const yieldInOrder: () => Promise<void> = lane();

const loaded: WeakSet<Promise<unknown>> = new WeakSet();

/** Awaits a load that many share. Those who had to wait for it resume one at a time, and not all in the turn that it ends. */
export async function whenLoaded<T>(loading: Promise<T>): Promise<T> {
  if (loaded.has(loading)) return loading;
  const value = await loading;
  loaded.add(loading);
  await yieldInOrder();
  return value;
}

/** Gives `fallback` if `work` takes longer than `ms`. The work itself goes on. */
export function withTimeout<T>(work: Promise<T>, ms: number, fallback: T): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<T>((resolve) => {
    timer = setTimeout(resolve, ms, fallback);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

const slowLane = lane();
let sliceStart = Number.NEGATIVE_INFINITY;

/** Waits for a slice of time. Long work has a queue of its own, so a command never stands in line behind it. */
export async function nextSlice(): Promise<void> {
  await slowLane();
  sliceStart = performance.now();
}

/** Long work calls this between its steps. It waits only when the slice is used up. */
export async function pause(): Promise<void> {
  if (performance.now() - sliceStart >= SLICE_MS) await nextSlice();
}

/** Work that yields wherever it may be paused, so that it can run either at once or in slices. */
export type Steps<T> = Generator<void, T, void>;

export function* mapInSteps<T, U>(items: readonly T[], each: (item: T) => U): Steps<U[]> {
  const results: U[] = [];
  for (const item of items) {
    yield;
    results.push(each(item));
  }
  return results;
}

export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function runWithPauses<T>(steps: Steps<T>): Promise<T> {
  for (;;) {
    await pause();
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export const mapWithPauses = <T, U>(items: readonly T[], each: (item: T) => U): Promise<U[]> =>
  runWithPauses(mapInSteps(items, each));

/** For steps that may wait on the network. A few run side by side, and the results keep the items' order. */
export const mapSideBySide = <T, U>(items: readonly T[], each: (item: T) => Promise<U>): Promise<U[]> =>
  pLimit(SIDE_BY_SIDE).map(items, (item) => pause().then(() => each(item)));

const heavyLimit: LimitFunction = pLimit(LIMITS.heavyAtOnce);

/**
 * Runs a long computation when fewer than `heavyAtOnce` others do, which bounds their memory and keeps the queue for
 * slices short. `work` must not wait on the network, nor call this function itself.
 */
export const asHeavyWork = <T>(work: () => Promise<T>): Promise<T> => heavyLimit(() => nextSlice().then(work));
