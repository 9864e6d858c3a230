import { isOutage } from '../market.ts';
import { largeMoves } from '../prices/evidence.ts';
import type { AssetLoader } from './loader.ts';
import type { Outlook, Step } from './source.ts';

/** Like `Promise.all`, but it waits for every promise to settle before it throws, so no request is left running. */
export async function together<T extends readonly unknown[]>(...work: { [K in keyof T]: Promise<T[K]> }): Promise<T> {
  await Promise.allSettled(work);
  return Promise.all(work) as Promise<T>;
}

/** Takes every step, each as soon as it can start, since a user is waiting. */
export async function loadAll(loader: AssetLoader, steps: readonly Step[]): Promise<void> {
  const started = new Map<Step['load'] | undefined, Promise<void>>();
  for (const { load, after, early } of steps) {
    if (!early) started.set(load, started.get(after)?.then(() => load(loader)) ?? load(loader));
  }
  // Where several steps fail, the outage of prices is the one to report.
  const prices = started.get(steps.find(({ gives }) => gives === 'prices')?.load);
  await together(...(prices ? [prices] : []), ...started.values());
}

/** Takes one step after another, to spare requests, and returns false as soon as the asset drops out of the search. */
export async function loadInTurn(loader: AssetLoader, steps: readonly Step[], outlook?: Outlook): Promise<boolean> {
  const done = new Set<Step['load']>();
  for (const { load, early, lacks, rulesOut } of steps) {
    if (!done.has(load) && (!early || (outlook && early(outlook, loader)))) {
      await load(loader);
      done.add(load);
    }
    if (lacks?.(loader) || (outlook && rulesOut?.(outlook, loader))) return false;
  }
  return true;
}

/** Takes the steps that prices need without a grade. */
export async function loadPrices(loader: AssetLoader, steps: readonly Step[]): Promise<void> {
  const take = async (part: Step['gives']): Promise<void> => {
    for (const { load, gives } of steps) if (gives === part) await load(loader);
  };
  await take('prices');
  if (!loader.history || largeMoves(loader.history.value.closes).length === 0) return;
  await take('evidence').catch((error: unknown) => {
    if (!isOutage(error)) throw error;
  });
}
