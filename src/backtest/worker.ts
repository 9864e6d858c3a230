import { parentPort, workerData } from 'node:worker_threads';
import { type FailureCode, UserError } from '../scoring/errors.ts';
import { type FolderJob, studyFolder } from './folder.ts';
import type { Study } from './result.ts';

/** An error loses its class between threads, so one that is meant for the user travels as data. */
export type WorkerMessage = { progress: string } | { study: Study } | { refusal: string; code: FailureCode };

const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

try {
  send({ study: studyFolder(workerData as FolderJob, (progress) => send({ progress })) });
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  send({ refusal: error.message, code: error.code });
}
