import { WebSocketServer } from 'ws';
import { APPLICATION, BOT, TOKEN } from './world.ts';

const PRIVILEGED_INTENTS = (1 << 1) | (1 << 8) | (1 << 15);
const [GUILDS, GUILD_MESSAGES, DIRECT_MESSAGES] = [1 << 0, 1 << 9, 1 << 12];
const REPLAYED = 200;

/** Discord's gateway. A session outlives a broken socket, and is sent what it missed when it resumes. */
export function fakeGateway(server, world, url, violations) {
  const sockets = new WebSocketServer({ server });
  const sessions = new Map();
  let waiting = [];
  const owns = ({ shard: [index, count] }, guild) =>
    (guild ? Number((BigInt(guild) >> 22n) % BigInt(count)) : 0) === index;

  function send(session, t, d) {
    const frame = { s: ++session.sequence, text: JSON.stringify({ op: 0, t, s: session.sequence, d }) };
    if (session.sent.push(frame) > REPLAYED) session.sent.shift();
    session.socket?.send(frame.text);
  }

  function isReady() {
    const live = [...sessions.values()].filter(({ socket }) => socket);
    return live.length > 0 && new Set(live.map(({ shard }) => shard[0])).size >= live[0].shard[1];
  }

  function identify(socket, { intents, shard = [0, 1] }) {
    if (intents & PRIVILEGED_INTENTS) {
      violations.push('a privileged intent was asked for');
      return socket.close(4014);
    }
    world.loginsLeft--;
    const session = { id: world.nextId(), socket, shard, intents, sequence: 0, sent: [] };
    sessions.set(session.id, session);
    const guilds = [...world.guilds.values()].filter(({ id }) => owns(session, id));
    send(session, 'READY', {
      v: 10,
      user: BOT,
      application: { id: APPLICATION, flags: 0 },
      session_id: session.id,
      resume_gateway_url: url,
      shard,
      guilds: guilds.map(({ id }) => ({ id, unavailable: true })),
    });
    for (const guild of guilds) send(session, 'GUILD_CREATE', world.wireGuild(guild));
  }

  function resume(socket, { session_id, seq }) {
    const session = sessions.get(session_id);
    if (!session) return socket.send(JSON.stringify({ op: 9, d: false }));
    session.socket = socket;
    for (const { s, text } of session.sent) if (s > seq) socket.send(text);
    send(session, 'RESUMED', {});
  }

  sockets.on('connection', (socket) => {
    socket.on('error', () => socket.terminate());
    socket.on('close', (code) => {
      const session = [...sessions.values()].find((each) => each.socket === socket);
      if (session) session.socket = undefined;
      if (session && code === 1000) sessions.delete(session.id);
    });
    socket.on('message', (data) => {
      const { op, d } = JSON.parse(String(data));
      if (op === 1) socket.send(JSON.stringify({ op: 11 }));
      if (op !== 2 && op !== 6) return;
      if (d.token !== TOKEN) return socket.close(4004);
      (op === 2 ? identify : resume)(socket, d);
      if (!isReady()) return;
      for (const resolve of waiting) resolve();
      waiting = [];
    });
    socket.send(JSON.stringify({ op: 10, d: { heartbeat_interval: 41_250 } }));
  });

  function drop() {
    for (const session of sessions.values()) session.socket = undefined;
    for (const socket of sockets.clients) socket.terminate();
  }

  return {
    /** Returns how many sessions it went to. */
    dispatch(type, data, guild?) {
      const intent = type === 'MESSAGE_CREATE' ? (guild ? GUILD_MESSAGES : DIRECT_MESSAGES) : GUILDS;
      const wants = (session) => type === 'INTERACTION_CREATE' || session.intents & intent;
      const receivers = [...sessions.values()].filter((session) => owns(session, guild) && wants(session));
      for (const session of receivers) send(session, type, data);
      return receivers.length;
    },
    ready: () => new Promise<void>((resolve) => (isReady() ? resolve() : waiting.push(resolve))),
    connections: () => sockets.clients.size,
    drop,
    close() {
      drop();
      sockets.close();
    },
  };
}
