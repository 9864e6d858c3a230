import { setTimeout as sleep } from 'node:timers/promises';
import { GRACE_MS } from '../alerts/readiness.ts';
import { type JobStatus, jobStatuses } from '../jobs/status.ts';
import { showAge } from '../lib/format.ts';
import type { Services } from '../services.ts';
import { obstacleIn } from '../store/access.ts';

const DATABASE_MS = 2000;

/** What the database says of the install. */
interface Condition {
  jobs: JobStatus[];

  /** Why the bot is not doing its work. It needs no token to read, so it names no user, address or error. */
  problem?: string;
}

/** Gives undefined if the database does not answer in time. */
export type ReadCondition = () => Promise<Condition | undefined>;

/** Gives undefined if the database fails, or does not answer in time. */
export const readInTime = <T>({ log }: Services, read: () => Promise<T>): Promise<T | undefined> =>
  Promise.race([
    read().catch((err: unknown) => void log.warn({ err }, 'the database could not be read')),
    sleep(DATABASE_MS, undefined, { ref: false }),
  ]);

export function watchCondition(services: Services): ReadCondition {
  const { store, config, now } = services;
  const startedAt = now();

  function stoppedChecks(jobs: readonly JobStatus[]): string | undefined {
    const monitor = jobs.find(({ name }) => name === 'monitor');
    // After downtime every job is late, and a process that has just started has yet to catch up.
    if (!monitor?.late || now() - startedAt <= GRACE_MS) return undefined;
    return `Checks have stopped: none has finished for ${showAge(now() - (monitor.finishedAt ?? startedAt))}.`;
  }

  async function read(): Promise<Condition> {
    const obstacle = await obstacleIn(store.db, config.database);
    const jobs = await jobStatuses(services);
    return { jobs, problem: obstacle?.text ?? stoppedChecks(jobs) };
  }

  return () => readInTime(services, read);
}
