import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from '../../core/services.ts';
import { type Health, healthOf } from '../../features/alerts/health.ts';

const DATABASE_MS = 2000;

/** Gives undefined if the database does not answer in time. */
export type ReadCondition = () => Promise<Health | undefined>;

/** Gives undefined if the database fails, or does not answer in time. */
export const readInTime = <T>({ log }: Services, read: () => Promise<T>): Promise<T | undefined> =>
  Promise.race([
    read().catch((err: unknown) => void log.warn({ err }, 'the database could not be read')),
    sleep(DATABASE_MS, undefined, { ref: false }),
  ]);

export function watchCondition(services: Services): ReadCondition {
  const startedAt = services.now();
  return () => readInTime(services, () => healthOf(services, { startedAt }));
}
