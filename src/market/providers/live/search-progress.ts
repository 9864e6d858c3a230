import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../../../runtime/log.ts';
import type { Macro, Snapshot, Universe } from '../../provider.ts';

/** What a search has read so far. The search fills it in as it goes. */
export interface Findings {
  macro?: Macro;
  snapshots: Snapshot[];
}

const noFindings = (): Findings => ({ snapshots: [] });

/** A search that has shown nothing for this long is not coming from the cache. */
const PREVIEW_AFTER_MS = 300;

function universeOf(all: readonly (Findings | undefined)[]): Universe | undefined {
  const macro = all.findLast((each) => each?.macro)?.macro;
  const byId = new Map(all.flatMap((each) => each?.snapshots ?? []).map((each) => [each.asset.id, each]));
  if (!macro || byId.size === 0) return undefined;
  const origin = { provider: 'live', fallback: true, warnings: [] };
  return { asOf: macro.asOf, snapshots: [...byId.values()], macro, origin, version: `unfinished:${byId.size}` };
}

/** Lets a user see into a running search, whoever began it. */
export class SearchProgress {
  readonly #running: Map<string, Findings> = new Map();
  readonly #log: Log;

  constructor(log: Log) {
    this.#log = log;
  }

  async run<T>(key: string, search: (findings: Findings) => Promise<T>): Promise<T> {
    const findings = noFindings();
    this.#running.set(key, findings);
    try {
      return await search(findings);
    } finally {
      if (this.#running.get(key) === findings) this.#running.delete(key);
    }
  }

  /**
   * Returns a function that gives what the search has read so far. Listing a whole market takes longer than a user
   * likes to wait, so `preview` reads a few well-known assets meanwhile. It is stopped once `result` has settled.
   */
  follow(
    key: string,
    result: Promise<unknown>,
    preview?: (findings: Findings, signal: AbortSignal) => Promise<unknown>,
  ): () => Universe | undefined {
    const early = noFindings();
    const done = new AbortController();
    const { signal } = done;
    void Promise.allSettled([result]).then(() => done.abort());
    sleep(PREVIEW_AFTER_MS, undefined, { signal })
      .then(() => preview?.(early, signal))
      .catch((err: unknown) => signal.aborted || this.#log.info({ err }, 'the preview of a search failed'));
    return () => (signal.aborted ? undefined : universeOf([early, this.#running.get(key)]));
  }
}
