import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { type FailureCode, UserError } from '../lib/errors.ts';
import { threadEntry } from './thread-entry.ts';

/** A third of the default, which would stay resident for as long as a thread lives. */
const YOUNG_MB = 16;

export type Progress = (text: string) => void;

/** An error loses its class between threads, so one that is meant for the user travels as data. */
type Message<T> = { progress: string } | { result: T } | { refusal: string; code: FailureCode };

/** Starts a module under `src` in a thread of its own. */
export const startThread = (script: string, workerData?: unknown): Worker =>
  new Worker(threadEntry(script), {
    workerData,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MB },
  });

/** Runs a script that calls `serveThread`, where it cannot hold up a command. */
export function inThread<T>(script: string, job: unknown, progress?: Progress, signal?: AbortSignal): Promise<T> {
  const worker = startThread(script, job);
  const stop = (): void => void worker.terminate();
  signal?.addEventListener('abort', stop);
  return new Promise<T>((resolve, reject) => {
    worker.on('message', (message: Message<T>) => {
      if ('progress' in message) progress?.(message.progress);
      else if ('result' in message) resolve(message.result);
      else reject(new UserError(message.refusal, message.code));
    });
    worker.on('error', reject);
    worker.on('exit', (code) => reject(new Error(`${script} exited with ${code}.`)));
  }).finally(() => signal?.removeEventListener('abort', stop));
}

/** `buffersOf` names the parts of the result that are handed over, and not copied. */
export async function serveThread<Job, T>(
  work: (job: Job, progress: Progress) => T | Promise<T>,
  buffersOf: (result: T) => ArrayBuffer[] = () => [],
): Promise<void> {
  // Commands go first on a busy machine. Only on Linux is the priority the thread's own, and not the process's.
  if (process.platform === 'linux') setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
  const send = (message: Message<T>, buffers?: ArrayBuffer[]): void => parentPort?.postMessage(message, buffers);
  try {
    const result = await work(workerData as Job, (progress) => send({ progress }));
    send({ result }, buffersOf(result));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    send({ refusal: error.message, code: error.code });
  }
}
