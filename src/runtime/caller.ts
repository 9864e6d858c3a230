import { AsyncLocalStorage } from 'node:async_hooks';

/** One command or REST request. Two from the same space are different callers. */
export interface Caller {
  readonly space: string;
}

const callers: AsyncLocalStorage<Caller> = new AsyncLocalStorage();

/** Whatever `work` asks of a data vendor, however deep, counts towards this space's share of the vendor's rate. */
export const asCaller = <T>(space: string, work: () => T): T => callers.run({ space }, work);

/** Undefined in a job, which nobody has asked for. */
export const currentCaller = (): Caller | undefined => callers.getStore();
