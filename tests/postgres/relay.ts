import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** What PostgreSQL sends each session as it shuts down: an ErrorResponse with the code 57P01. */
function farewell() {
  const body = Buffer.from('SFATAL\0C57P01\0Mterminating connection due to administrator command\0\0');
  const head = Buffer.from('E\0\0\0\0');
  head.writeInt32BE(body.length + 4, 1);
  return Buffer.concat([head, body]);
}

/** Stands between the bot and a database on loopback, so that a test can take it away without disturbing other tests. */
export async function postgresRelay(database) {
  const { hostname, port } = new URL(database);
  const sessions = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    const session = { near, far: connect({ host: hostname, port: Number(port), noDelay: true }), silent: false };
    sessions.add(session);
    for (const [from, to] of [
      [near, session.far],
      [session.far, near],
    ]) {
      from.on('data', (bytes) => session.silent || to.write(bytes));
      from.on('error', () => undefined).on('close', () => session.silent || to.end());
    }
    near.on('close', () => sessions.delete(session));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = Object.assign(new URL(database), { host: `127.0.0.1:${server.address().port}` });

  /** The server's side of each session ends, and the bot's side hears nothing more. New connections work. */
  function failOverSilently() {
    for (const session of sessions) {
      session.silent = true;
      session.far.destroy();
    }
  }

  /** Sessions are ended, and connections are refused until `start`. */
  function stop() {
    server.close();
    failOverSilently();
    for (const { near } of sessions) near.end(farewell());
  }
  onTestFinished(stop);

  const start = () => once(server.listen(Number(url.port), '127.0.0.1'), 'listening');
  return { url: url.href, stop, start, failOverSilently };
}
