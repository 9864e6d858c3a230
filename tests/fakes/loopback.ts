import { once } from 'node:events';
import { createServer } from 'node:http';

/**
 * A server on loopback. `handle(url, request)` returns `{ status, headers, body }`, with a body of text or JSON;
 * nothing, for a 404; or `'hang'`.
 */
export async function loopback(handle) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    requests.push({ url, headers: request.headers });
    const reply = (await handle(url, request)) ?? { status: 404, body: 'Not found' };
    if (reply === 'hang') return;
    const isText = typeof reply.body === 'string' || Buffer.isBuffer(reply.body);
    response.writeHead(reply.status ?? 200, {
      'content-type': isText ? 'text/plain' : 'application/json',
      ...reply.headers,
    });
    response.end(isText ? reply.body : JSON.stringify(reply.body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  function close() {
    server.closeAllConnections();
    server.close();
  }
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}
