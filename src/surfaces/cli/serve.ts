import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import type { App } from '../../app.ts';
import { runBackground } from '../../jobs/background.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { connect } from '../chat/adapter.ts';
import { sendersFor } from '../chat/senders.ts';
import { runTerminal } from '../terminal/terminal.ts';
import type { Program, Run } from './program.ts';

/** Resolves on the first SIGTERM or SIGINT. A second one ends the process at once, as it would with no handler. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGTERM', stop).off('SIGINT', stop);
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop);
  });
}

async function serve(app: App, { stdout, stderr, asOf }: Run): Promise<number> {
  const { log } = app.services;
  // On a machine with memory to spare, V8 lets garbage grow to three times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=20');
  setFlagsFromString('--optimize-for-size');
  // The SDKs reject promises of their own on a bad connection, and one platform must not take the other down.
  process.on('unhandledRejection', (err) => log.error({ err }, 'unhandled rejection'));
  // A one-off command ends when its output fails. A server can do without its log, and prints nothing else.
  for (const stream of [stdout, stderr]) stream.removeAllListeners('error').on('error', () => undefined);
  const stopping = new AbortController();
  const stopped = stopRequested();
  const adapters = await app.adapters();
  const say = (line: string): void => void stderr.write(`${line}\n`);
  const { DISCOVERY_API_PORT, DISCOVERY_HEALTH_PORT } = app.services.config;
  const web =
    (DISCOVERY_API_PORT ?? DISCOVERY_HEALTH_PORT)
      ? await (await import('../rest/listen.ts')).listen(app.services, { adapters, stopping: stopping.signal, asOf })
      : undefined;
  for (const line of web?.lines ?? []) say(line);
  const connections = Promise.all(adapters.map((adapter) => connect(adapter, log, say, stopping.signal)));
  const background = runBackground(app.services, sendersFor(adapters, app.services), stopping.signal, asOf);
  const allRefused = await Promise.race([
    stopped,
    connections.then(async (up) => (up.length === 0 || up.includes(true) || DISCOVERY_API_PORT ? await stopped : true)),
  ]);

  stopping.abort();
  const finished = Promise.allSettled([background, web?.close(), ...adapters.map((adapter) => adapter.stop())]);
  if (!(await Promise.race([finished, sleep(LIMITS.shutdownSeconds * 1000, false, { ref: false })]))) {
    log.warn({}, 'stopping with work still in hand');
  }
  // A socket that an SDK failed to close must not keep a stopped bot alive.
  setTimeout(() => process.exit(), 2000).unref();
  if (allRefused) throw new UserError('No platform accepted its token. Run aplus doctor.');
  return 0;
}

export const run: Program = async (call) => {
  const app = await call.app();
  if (app.services.config.serves) return serve(app, call);
  return (await runTerminal(app.chat, process.stdin, call, call.json)) ? 0 : 1;
};
