import { yieldInOrder } from '../../runtime/event-loop.ts';

const SLICE_MS = 4;
let resumed = 0;

/** Lets other commands run, once the reader has had the event loop for a slice of time. */
export async function pause(): Promise<void> {
  if (performance.now() - resumed < SLICE_MS) return;
  await yieldInOrder();
  resumed = performance.now();
}

export async function mapWithPauses<T, U>(items: readonly T[], each: (item: T) => U): Promise<U[]> {
  const results: U[] = [];
  for (const item of items) {
    await pause();
    results.push(each(item));
  }
  return results;
}
