import type { EventEmitter } from 'node:events';
import type { Log } from './log.ts';

/** `refused` means that the caller's request was at fault, and `failed` that the app or its data was. */
export type Outcome = 'ok' | 'refused' | 'failed';

export interface CommandRun {
  name: string;
  platform: string;
  outcome: Outcome;
  seconds: number;
}

/** What the app reports of its work. The metrics listen, where they are served. */
export type Telemetry = EventEmitter<{
  command: [CommandRun];
  screen: [{ type: string; seconds: number; lookedAt: number; aPlus: number }];
  providerCall: [provider: string];
  providerError: [provider: string];
  /** The outcome of a request, after its retries. */
  providerState: [provider: string, answers: boolean];
  cacheLookup: [cache: string, hit: boolean];
  modelCall: [{ inputTokens: number; outputTokens: number; failed: boolean }];
}>;

export const secondsSince = (started: number): number => (performance.now() - started) / 1000;

/** Only a command's name is logged: its options may be someone's holdings. */
export function noteCommand({ log, telemetry }: { log: Log; telemetry: Telemetry }, run: CommandRun): void {
  const { name, platform, outcome, seconds } = run;
  log.info({ command: name, platform, outcome, ms: Math.round(seconds * 1000) }, 'answered');
  telemetry.emit('command', run);
}
