import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { WebSocket, WebSocketServer } from 'ws';
import { Refusal } from './blocks.ts';
import { BOT } from './workspace.ts';

const ACKNOWLEDGE_MS = 3000;
const MOST_CONNECTIONS = 10;
const SENDS = /^(chat\.(postMessage|postEphemeral|update)|response_url)$/;

function argumentsOf(request, bytes) {
  if (request.headers['content-type']?.includes('json')) return JSON.parse(bytes);
  const form = Object.fromEntries(new URLSearchParams(String(bytes)));
  for (const name of ['blocks', 'files', 'view']) if (form[name]) form[name] = JSON.parse(form[name]);
  return form;
}

/** Slack's HTTP and websocket ends, on loopback. */
export async function serve(state, record) {
  const control = { faults: [], loseAcknowledgement: false, offline: false };
  const sockets = new Set();
  const unacknowledged = new Map();
  const redeliveries = [];
  let waiting = [];
  let turn = 0;

  function api(method, request, bytes) {
    const body = argumentsOf(request, bytes);
    const token = body.token ?? request.headers.authorization?.replace('Bearer ', '');
    if (token !== BOT.token && token !== BOT.appToken) throw new Refusal(token ? 'invalid_auth' : 'not_authed');
    const opens = method === 'apps.connections.open';
    if (opens !== (token === BOT.appToken)) throw new Refusal('not_allowed_token_type');
    return opens ? { url: `${base.replace('http', 'ws')}/link` } : state.call(method, body, base);
  }

  function answer(kind, name, request, bytes) {
    try {
      if (kind === 'api') return [200, { ok: true, ...api(name, request, bytes) }];
      if (kind === 'upload') state.upload(name, bytes);
      else state.respond(name, JSON.parse(bytes));
      return [200, { ok: true }];
    } catch (error) {
      const { code, breach } = error instanceof Refusal ? error : new Refusal('invalid_arguments', String(error));
      if (breach) state.violations.push(breach);
      return [kind === 'api' ? 200 : code.endsWith('_url') ? 404 : 400, { ok: false, error: code }];
    }
  }

  /** Without a token that may read files, Slack answers 200 with its login page. */
  function serveFile({ name, data }, request, response) {
    state.downloads.push(name);
    if (request.headers.authorization === `Bearer ${BOT.token}` && state.scopes.has('files:read'))
      response.writeHead(200, { 'content-disposition': 'attachment' }).end(data);
    else response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end('<!DOCTYPE html><h1>Sign in</h1>');
  }

  const http = createServer(async (request, response) => {
    const bytes = await buffer(request).catch(() => undefined);
    if (!bytes) return;
    const [, kind, name] = request.url.split('/');
    const method = kind === 'api' ? name : kind;
    if (record) state.calls.push(method);
    if (control.offline) return response.destroy();
    if (kind === 'files-pri') return serveFile(state.hosted.get(name), request, response);
    const fault = SENDS.test(method) ? control.faults.shift() : undefined;
    if (fault === 'hang') return;
    if (fault === 429) return response.writeHead(429, { 'retry-after': '1' }).end('{"ok":false,"error":"ratelimited"}');
    if (fault === 'bad-message') return response.end('{"ok":false,"error":"msg_blocks_too_long"}');
    if (fault?.status) return response.writeHead(fault.status).end('Refused');
    if (fault === 500) return response.writeHead(500).end('Server error');
    if (fault === 'garbage') return response.writeHead(200, { 'content-type': 'text/html' }).end('<html>Sorry</html>');
    const [status, body] = answer(kind, name, request, bytes);
    if (fault === 'lost-reply') return response.destroy();
    response.writeHead(status, { 'content-type': 'application/json', 'x-oauth-scopes': [...state.scopes].join(',') });
    response.end(JSON.stringify(body));
  });
  await new Promise((resolve) => http.listen(0, '127.0.0.1', resolve));
  const base = `http://127.0.0.1:${http.address().port}`;

  const open = () => [...sockets].filter(({ readyState }) => readyState === WebSocket.OPEN);

  function settle(id) {
    const sent = unacknowledged.get(id);
    clearTimeout(sent?.timer);
    unacknowledged.delete(id);
    return sent;
  }

  /** Connections take turns. An event that is cut off comes again; a command or a press does not. */
  function deliver(envelope, acknowledged, attempt = 0) {
    const live = open();
    if (live.length === 0) throw new Error('No bot is connected to the fake Slack');
    const socket = live[turn++ % live.length];
    const id = `envelope-${state.next()}`;
    const lost = control.loseAcknowledgement;
    control.loseAcknowledgement = false;
    // Only waiting counts, so that a busy machine or a cold module cannot make a bot late.
    const sentAt = performance.nodeTiming.idleTime;
    const timer = setInterval(() => {
      if (performance.nodeTiming.idleTime - sentAt < ACKNOWLEDGE_MS) return;
      settle(id);
      state.violations.push(`${envelope.type} was not acknowledged within 3 s`);
    }, 100);
    unacknowledged.set(id, { socket, timer, envelope, acknowledged, attempt });
    if (lost) sockets.delete(socket);
    return new Promise((resolve) =>
      socket.send(JSON.stringify({ ...envelope, envelope_id: id, retry_attempt: attempt }), () => {
        if (lost) socket.terminate();
        resolve();
      }),
    );
  }

  const websockets = new WebSocketServer({ server: http });
  websockets.on('connection', (socket) => {
    socket.on('error', () => socket.terminate());
    if (open().length >= MOST_CONNECTIONS) {
      state.violations.push('an eleventh connection was opened');
      return socket.close();
    }
    socket.on('message', (data) => {
      const { envelope_id, payload } = JSON.parse(data);
      settle(envelope_id)?.acknowledged(payload);
    });
    socket.on('close', () => {
      sockets.delete(socket);
      for (const [id, sent] of unacknowledged) {
        if (sent.socket === socket && settle(id).envelope.type === 'events_api') redeliveries.push(sent);
      }
    });
    sockets.add(socket);
    socket.send(JSON.stringify({ type: 'hello', num_connections: sockets.size }));
    for (const { envelope, acknowledged, attempt } of redeliveries.splice(0))
      deliver(envelope, acknowledged, attempt + 1);
    // The pong shows that the bot has read the greeting.
    socket.once('pong', () => {
      socket.greeted = true;
      waiting = waiting.filter((wake) => !wake());
    });
    socket.ping();
    // The SDK takes 30 seconds without a ping for a dead connection.
    const pings = setInterval(() => socket.ping(), 10_000);
    socket.on('close', () => clearInterval(pings));
  });

  function drop() {
    for (const socket of sockets) socket.terminate();
    sockets.clear();
  }

  return {
    base,
    control,
    deliver,
    drop,
    ready: (bots = 1) =>
      new Promise((resolve) => {
        const wake = () => {
          const enough = open().filter(({ greeted }) => greeted).length >= bots;
          if (enough) resolve();
          return enough;
        };
        if (!wake()) waiting.push(wake);
      }),
    refresh() {
      for (const socket of open()) socket.send(JSON.stringify({ type: 'disconnect', reason: 'refresh_requested' }));
      sockets.clear();
    },
    async close() {
      for (const id of [...unacknowledged.keys()]) settle(id);
      for (const socket of websockets.clients) socket.terminate();
      websockets.close();
      const closed = new Promise((resolve) => http.close(resolve));
      http.closeAllConnections();
      await closed;
    },
  };
}
