import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from './services.ts';

export interface Job {
  name: string;
  everyMinutes: number;
  run(signal: AbortSignal): Promise<unknown>;
}

/** How often the clock is looked at, and so how soon a failed job is tried again. */
const LOOK_EVERY_MS = 30_000;

/** Runs a job if its last finished run is long enough ago. That time is stored, so downtime is caught up at once. */
export async function runIfDue({ store, now }: Services, job: Job, signal: AbortSignal): Promise<void> {
  const key = `job:${job.name}`;
  const last = await store.states.get(key);
  const started = now();
  if (last !== undefined && Math.abs(started - Number(last)) < job.everyMinutes * 60_000) return;
  await job.run(signal);
  await store.states.move(key, last, String(started));
}

/** Keeps each job running on its own, until `signal` ends them. */
export async function runSchedule(services: Services, jobs: readonly Job[], signal: AbortSignal): Promise<void> {
  const keep = async (job: Job): Promise<void> => {
    while (!signal.aborted) {
      await runIfDue(services, job, signal).catch((err: unknown) => {
        if (!signal.aborted) services.log.error({ err, job: job.name }, 'a scheduled job failed');
      });
      await sleep(LOOK_EVERY_MS, undefined, { signal }).catch(() => undefined);
    }
  };
  await Promise.all(jobs.map(keep));
}
