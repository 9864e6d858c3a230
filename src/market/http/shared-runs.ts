import type { FetchOptions } from '../provider.ts';
import { Urgency, urgencyOf } from './urgency.ts';

interface Run<T> {
  callers: Set<FetchOptions>;
  stop: AbortController;
  urgency: Urgency;
  result: Promise<T>;
}

export type SharedOptions<O = FetchOptions> = O & Required<Pick<FetchOptions, 'signal' | 'urgency' | 'progress'>>;

/**
 * Lets callers that want the same slow work share one run of it. The run takes the priority of its most urgent caller,
 * and ends when its last caller has left.
 */
export class SharedRuns<T> {
  readonly #runs: Map<string, Run<T>> = new Map();

  get size(): number {
    return this.#runs.size;
  }

  has(key: string): boolean {
    return this.#runs.has(key);
  }

  /** `work` gets the first caller's options, with a signal and progress reports that stand for all callers. */
  join<O extends FetchOptions>(key: string, options: O, work: (shared: SharedOptions<O>) => Promise<T>): Promise<T> {
    const running = this.#runs.get(key);
    const callers = (running?.callers ?? new Set<FetchOptions>()).add(options);
    const stop = running?.stop ?? new AbortController();
    const progress = (text: string): void => {
      for (const caller of callers) caller.progress?.(text);
    };
    const urgency = running?.urgency ?? new Urgency('idle');
    const start = (): Promise<T> =>
      work({ ...options, signal: stop.signal, progress, urgency }).finally(() => this.#runs.delete(key));
    const result = urgency.serve(urgencyOf(options), () => running?.result ?? start());
    this.#runs.set(key, { callers, stop, urgency, result });

    const leave = (): void => {
      callers.delete(options);
      if (callers.size === 0) stop.abort();
    };
    if (options.signal?.aborted) leave();
    options.signal?.addEventListener('abort', leave);
    return result.finally(() => options.signal?.removeEventListener('abort', leave));
  }
}

export const whenAborted = (signal?: AbortSignal): Promise<undefined> =>
  new Promise((resolve) =>
    signal?.aborted ? resolve(undefined) : signal?.addEventListener('abort', () => resolve(undefined), { once: true }),
  );
