import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from '../core/services.ts';
import { keysOf, noteFailure } from '../features/alerts/job-status.ts';
import { isFuture, MINUTE_MS } from '../lib/dates.ts';
import { asRequest, newRequestId } from '../runtime/log.ts';

export interface Job {
  name: string;
  everyMinutes: number;
  run(signal: AbortSignal): Promise<unknown>;
  /** Whether its last run left work undone, so that the next should not wait a whole period. */
  fellShort?(): Promise<boolean>;
}

/** How soon a failed job is tried again. */
const RETRY_MS = 30_000;
/** How soon a job that fell short is run again. */
const REPEAT_MS = 5 * MINUTE_MS;

/** Whether a job's last finished run is long enough ago. That time is stored, so downtime is caught up at once. */
export async function isDue({ store, now }: Services, job: Job): Promise<boolean> {
  const last = await store.states.get(keysOf(job.name).begun);
  if (last === undefined || isFuture(Number(last), now())) return true;
  const age = now() - Number(last);
  return age >= job.everyMinutes * MINUTE_MS || (age >= REPEAT_MS && (await job.fellShort?.()) === true);
}

export async function runIfDue(services: Services, job: Job, signal: AbortSignal): Promise<void> {
  const { states } = services.store;
  const started = services.now();
  if (!(await isDue(services, job))) return;
  await asRequest(`${job.name}-${newRequestId()}`, () => job.run(signal));
  const { begun, finished } = keysOf(job.name);
  await states.set(finished, String(services.now()));
  await states.set(begun, String(started));
}

/** Decides whether this process runs a job that is due, since replicas may share the jobs. */
export interface Scheduler {
  lookEveryMs: number;
  tryRun(job: Job, signal: AbortSignal): Promise<void>;
}

/** For a process that has the database to itself. */
const soleScheduler = (services: Services): Scheduler => ({
  lookEveryMs: RETRY_MS,
  tryRun: (job, signal) => runIfDue(services, job, signal),
});

/** Keeps each job running on its own, until `signal` ends them. */
export async function runSchedule(
  services: Services,
  jobs: readonly Job[],
  signal: AbortSignal,
  scheduler: Scheduler = soleScheduler(services),
): Promise<void> {
  const keep = async (job: Job): Promise<void> => {
    while (!signal.aborted) {
      const pause = await scheduler.tryRun(job, signal).then(
        () => scheduler.lookEveryMs,
        (err: unknown) => {
          if (signal.aborted) return 0;
          services.log.error({ err, job: job.name }, 'a scheduled job failed');
          // If the database is what failed, the log is the only record.
          noteFailure(services, job.name, err).catch(() => undefined);
          return RETRY_MS;
        },
      );
      await sleep(pause, undefined, { signal }).catch(() => undefined);
    }
  };
  await Promise.all(jobs.map(keep));
}
