import { parentPort, Worker, workerData } from 'node:worker_threads';
import { packageFile } from './paths.ts';
import { type FailureCode, UserError } from './scoring/errors.ts';

export type Progress = (text: string) => void;

/** An error loses its class between threads, so one that is meant for the user travels as data. */
type Message<T> = { progress: string } | { result: T } | { refusal: string; code: FailureCode };

/** Runs `script`, a module under `src` that calls `serveThread`, where it cannot hold up a command. */
export function inThread<T>(script: string, job: unknown, progress?: Progress, signal?: AbortSignal): Promise<T> {
  // Node cannot run the source, so the thread starts from the build even where its caller does not.
  const worker = new Worker(packageFile('dist', 'src', script), { workerData: job, execArgv: [] });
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

export function serveThread<Job, T>(work: (job: Job, progress: Progress) => T): void {
  const send = (message: Message<T>): void => parentPort?.postMessage(message);
  try {
    send({ result: work(workerData as Job, (progress) => send({ progress })) });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    send({ refusal: error.message, code: error.code });
  }
}
