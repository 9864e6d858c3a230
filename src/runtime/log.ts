import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { createRequire } from 'node:module';
import type { Logger, pino } from 'pino';
import { currentCipher } from './privacy.ts';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

type Write = (fields: Record<string, unknown>, message: string) => void;

export type Log = Readonly<Record<Exclude<LogLevel, 'silent'>, Write>>;

/** Credentials that arrive at run time inside addresses, and so inside error messages. */
const RUNTIME_SECRETS =
  /((?:crumb|api_?key|token|ticket|password)=|\/(?:webhooks|interactions)\/\d+\/|hooks\.slack\.com\/)[^\s"&\\]+/gi;

const ADDRESS_PASSWORD = /(:\/\/[^\s:/@"]*:)[^\s/@"]+@/g;

const requestIds: AsyncLocalStorage<string> = new AsyncLocalStorage();

export const newRequestId = (): string => randomUUID().slice(0, 8);

/** Every line that `work` logs, however deep, has this id in its `request` field. */
export const asRequest = <T>(id: string, work: () => T): T => requestIds.run(id, work);

export function scrub(text: string, secrets: readonly string[]): string {
  return secrets
    .reduce((line, secret) => line.replaceAll(secret, '[hidden]'), text)
    .replace(RUNTIME_SECRETS, '$1[hidden]')
    .replace(ADDRESS_PASSWORD, '$1[hidden]@');
}

/** SDK errors carry whole requests, with users' data in them. Only these parts are safe. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  return { type: error.name, message: error.message, stack: error.stack };
}

/** In private work any text may name a holding, even an error's message. Its type and place still help to find it. */
function withoutText({ provider, status, attempt, err }: Record<string, unknown>): Record<string, unknown> {
  const frames = err instanceof Error ? err.stack?.split('\n').filter((line) => /^\s+at /.test(line)) : undefined;
  return { provider, status, attempt, error: err instanceof Error ? err.name : undefined, stack: frames?.join('\n') };
}

interface Sink {
  write(line: string, done: (error?: Error | null) => void): void;
  writableLength?: number;
}

/** Lines wait in memory for a slow reader up to this size, and later ones are dropped. */
const BACKLOG_BYTES = 1_000_000;

/** JSON lines on stderr. pino loads with the first line, which most one-off commands never write. */
export function createLog(level: LogLevel, secrets: readonly string[], sink: Sink = process.stderr): Log {
  let logger: Logger | undefined;
  let failed = false;
  function write(line: string): void {
    if ((sink.writableLength ?? 0) > BACKLOG_BYTES) return;
    // A disk that filled up may have kept half of a line, which would spoil the next one.
    const start = failed ? '\n' : '';
    failed = false;
    sink.write(start + scrub(line, secrets), (error) => {
      failed = Boolean(error);
    });
  }
  const writer =
    (method: keyof Log): Write =>
    (fields, message) => {
      if (LOG_LEVELS.indexOf(method) < LOG_LEVELS.indexOf(level)) return;
      logger ??= (createRequire(import.meta.url)('pino') as typeof pino)(
        { level, serializers: { err: describeError } },
        { write },
      );
      logger[method]({ request: requestIds.getStore(), ...(currentCipher() ? withoutText(fields) : fields) }, message);
    };
  return { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') };
}
