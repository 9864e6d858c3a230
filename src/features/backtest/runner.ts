import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { SharedRuns } from '../../market/http/shared-runs.ts';
import { inThread, type Progress } from '../../runtime/thread.ts';
import type { FolderJob } from './folder.ts';
import type { Study } from './result.ts';

const STUDIES_KEPT = 8;

export const stopped = (): UserError => new UserError('The backtest stopped: the bot is shutting down.', 'unavailable');

async function inWorker(job: FolderJob, closed: AbortSignal, progress: Progress): Promise<Study> {
  if (closed.aborted) throw stopped();
  return inThread<Study>('features/backtest/worker.js', job, progress, closed).catch((error: unknown) => {
    throw closed.aborted ? stopped() : error;
  });
}

/** Runs one study of a folder at a time, off the main thread. Identical requests share a run, and then its result. */
export class Runner {
  readonly #closed: AbortSignal;
  readonly #runs: SharedRuns<Study> = new SharedRuns();
  readonly #done: LRUCache<string, Study> = new LRUCache({ max: STUDIES_KEPT });
  readonly #inTurn: LimitFunction = pLimit(1);

  constructor(closed: AbortSignal) {
    this.#closed = closed;
  }

  /** `stamp` changes whenever the files do. */
  async run(job: FolderJob, stamp: string, progress: Progress = () => undefined): Promise<Study> {
    const key = JSON.stringify([job, stamp]);
    const done = this.#done.get(key);
    if (done) return done;
    const ahead = this.#runs.has(key) ? 0 : this.#runs.size;
    if (ahead >= LIMITS.queuedBacktests)
      throw new UserError(`${LIMITS.queuedBacktests} backtests are in hand. Try again in a minute.`, 'unavailable');
    if (ahead > 0) progress('Waiting for another backtest');
    return this.#runs.join(key, { progress }, (shared) =>
      this.#inTurn(async () => {
        const study = await inWorker(job, this.#closed, shared.progress);
        this.#done.set(key, study);
        return study;
      }),
    );
  }
}
