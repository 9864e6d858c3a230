import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, it, vi } from 'vitest';
import { jwt, servedApi } from '../surfaces/rest/set-up.ts';

// Node keeps this time by a clock that a test cannot move.
vi.mock('../../src/lib/limits.ts', async (original) => ({
  LIMITS: { ...(await original()).LIMITS, apiReceiveSeconds: 1 },
}));

it('gives up on a request whose body never ends', async () => {
  const { services } = await servedApi();
  const socket = connect(services.config.DISCOVERY_API_PORT, '127.0.0.1');
  const head = [
    'POST /api/v1/discovery/grade HTTP/1.1',
    'Host: localhost',
    `Authorization: Bearer ${jwt()}`,
    'Content-Type: application/json',
    'Content-Length: 100',
  ];
  socket.write(`${head.join('\r\n')}\r\n\r\n{`);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408/);
});
