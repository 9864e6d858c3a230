import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { startAplus } from './cli.ts';
import { eventually } from './platforms.ts';

export const SECRET = 'a made-up secret, for tests and nothing else';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** The built command as a server, once `/readyz` answers with `status`. `get` asks its health port. */
export async function runningServer(env, args = [], { status = 200, ...options } = {}) {
  const port = await freePort();
  const bot = startAplus(args, { env: { DISCOVERY_HEALTH_PORT: port, ...env }, ...options });
  onTestFinished(() => void bot.child.kill('SIGKILL'));
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  await eventually(async () => expect((await get('/readyz')).status, bot.output.stderr).toBe(status));
  return { ...bot, get };
}
