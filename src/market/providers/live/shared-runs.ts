import type { ReadOptions } from '../../provider.ts';

interface Run<T> {
  callers: Set<ReadOptions>;
  stop: AbortController;
  result: Promise<T>;
}

/** Lets callers that want the same slow work share one run of it. The run ends when its last caller has left. */
export class SharedRuns<T> {
  readonly #runs: Map<string, Run<T>> = new Map();

  /** `work` gets the first caller's options, with a signal and progress reports that stand for all callers. */
  join(
    key: string,
    options: ReadOptions,
    work: (shared: ReadOptions & { signal: AbortSignal }) => Promise<T>,
  ): Promise<T> {
    const running = this.#runs.get(key);
    const callers = (running?.callers ?? new Set<ReadOptions>()).add(options);
    const stop = running?.stop ?? new AbortController();
    const progress = (text: string): void => {
      for (const caller of callers) caller.progress?.(text);
    };
    const result =
      running?.result ?? work({ ...options, signal: stop.signal, progress }).finally(() => this.#runs.delete(key));
    this.#runs.set(key, { callers, stop, result });

    const leave = (): void => {
      callers.delete(options);
      if (callers.size === 0) stop.abort();
    };
    if (options.signal?.aborted) leave();
    options.signal?.addEventListener('abort', leave);
    return result.finally(() => options.signal?.removeEventListener('abort', leave));
  }
}
