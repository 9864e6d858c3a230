import type { Config } from '../../config.ts';
import type { Services } from '../../core/services.ts';
import { HOUR_MS, isFuture, MINUTE_MS } from '../../lib/dates.ts';
import { scrub } from '../../runtime/log.ts';
import { causeOf } from '../../store/engine.ts';
import { LAST_CHECK } from './last-check.ts';

/** How long a run may take before it counts as late. */
export const GRACE_MS = 15 * MINUTE_MS;
/** A run may wait this long for its next reply, as it can behind a vendor's rate limit, and still count as working. */
const STALL_MS = HOUR_MS;
const CAUSE_CHARACTERS = 200;

export type JobName = 'monitor' | 'prices' | 'feeds' | 'refresh' | 'digests' | 'prune';

/** How many minutes lie between the runs of each job. */
export const periodsOf = (config: Config): Record<JobName, number> => ({
  monitor: config.DISCOVERY_MONITOR_MINUTES,
  prices: 5,
  feeds: config.DISCOVERY_MONITOR_MINUTES,
  refresh: 30,
  digests: 1,
  prune: 60,
});

/** The keys in the table of states. `begun` is when the last finished run began, and decides when the next is due. */
export const keysOf = (name: string): Record<'begun' | 'finished' | 'advanced' | 'failure', string> => ({
  begun: `job:${name}`,
  finished: `job-finished:${name}`,
  advanced: `job-advanced:${name}`,
  failure: `job-failure:${name}`,
});

interface Failure {
  at: number;
  cause: string;
}

export interface JobStatus {
  name: string;
  everyMinutes: number;
  /** It lies in the future if the job has not run since the clock was set back. */
  finishedAt?: number;
  /** The latest failure, if no run has finished since. */
  failure?: Failure;
  /** Whether it is past due, with no run under way that is getting anywhere. */
  late: boolean;
}

export function noteFailure({ store, config, now }: Services, name: string, error: unknown): Promise<void> {
  const failure: Failure = { at: now(), cause: scrub(causeOf(error), config.secrets).slice(0, CAUSE_CHARACTERS) };
  return store.states.set(keysOf(name).failure, JSON.stringify(failure));
}

/** Records that a run has begun, and returns a function by which it says that it has got further. */
export async function recordProgress({ store, now, log }: Services, name: JobName): Promise<() => void> {
  let noted = now();
  const note = (): Promise<void> => store.states.set(keysOf(name).advanced, String(noted));
  await note();
  return () => {
    if (Math.abs(now() - noted) < MINUTE_MS) return;
    noted = now();
    note().catch((err: unknown) => log.warn({ err, job: name }, "a job's progress could not be recorded"));
  };
}

/** All of this is stored, so every replica and `aplus doctor` see the same. */
export async function jobStatuses({ store, config, now }: Services): Promise<JobStatus[]> {
  const periods = Object.entries(periodsOf(config));
  const stored = await store.states.getAll([LAST_CHECK, ...periods.flatMap(([name]) => Object.values(keysOf(name)))]);
  const timeOf = (key: string): number => Number(stored.get(key) ?? 0);
  const past = (time: number): number => (isFuture(time, now()) ? 0 : time);
  return periods.map(([name, everyMinutes]) => {
    const keys = keysOf(name);
    // Release 0.1.0 stored only when a run began, and so does aplus monitor --once.
    const times = [keys.finished, keys.begun, ...(name === 'monitor' ? [LAST_CHECK] : [])].map(timeOf);
    const finishedAt = Math.max(...times.map(past));
    const failed = JSON.parse(stored.get(keys.failure) ?? 'null') as Failure | null;
    const failure = failed && past(failed.at) > finishedAt ? failed : undefined;
    // A job that fails again and again also makes progress each time, which must not count.
    const advancing = !failure && past(timeOf(keys.advanced)) > Math.max(finishedAt, now() - STALL_MS);
    const late = !advancing && now() - finishedAt > everyMinutes * MINUTE_MS + GRACE_MS;
    return { name, everyMinutes, finishedAt: finishedAt || Math.max(...times) || undefined, failure, late };
  });
}
