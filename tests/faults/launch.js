// Serves as `aplus` does, from the build in ROOT, under the trial's orders:
//
//   node launch.js ROOT ORDERS
//
// Orders are JSON: the `clock`, the state of the `disk`, the `points` to die at, and `holdsRemoval`, which gives the
// trial time to stop the database just after a message was sent. New ones come as lines on stdin.
// What happens here goes to stdout, a line each.
import { writeSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import timers from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { setDisk } from './disk.js';

const [root, first] = process.argv.slice(2);
let orders = JSON.parse(first);
const isPostgres = process.env.DISCOVERY_DATABASE_URL.startsWith('postgres');
const tell = (event, detail) => writeSync(1, `${JSON.stringify([event, detail])}\n`);
const load = (path) => import(pathToFileURL(join(root, 'dist/src', `${path}.js`)));

// The scheduler looks at the clock twice a minute, or every 2 seconds on PostgreSQL. That is too seldom for days that
// last seconds.
const sleep = timers.setTimeout;
timers.setTimeout = (ms, ...rest) => sleep(ms === 30_000 || (ms === 2000 && isPostgres) ? 200 : ms, ...rest);
syncBuiltinESMExports();

function reach(point) {
  if (!orders.points.includes(point)) return;
  tell('dying', point);
  process.kill(process.pid, 'SIGKILL');
}

async function wrap(path, target, around) {
  const [owner, method] = target.split('.');
  const { prototype } = (await load(path))[owner];
  const original = prototype[method];
  prototype[method] = function (...given) {
    return around(() => original.apply(this, given), ...given);
  };
}

for (const [path, target] of [
  ['market/market', 'Market.read'],
  ['store/cache', 'Cache.set'],
  ['store/watches', 'Watches.add'],
  ['store/watches', 'Watches.remove'],
  ['store/watches', 'Watches.compareAndSetState'],
  ['store/portfolios', 'Portfolios.compareAndSet'],
  ['store/outbox', 'Outbox.add'],
  ['store/outbox', 'Outbox.begin'],
  ['store/outbox', 'Outbox.remove'],
]) {
  await wrap(path, target, async (call, subject) => {
    if (subject.length === 0) return call();
    reach(`before ${target}`);
    const result = await call();
    reach(`after ${target}`);
    return result;
  });
}

// Discord would hide a repeat by its nonce, so it is a message to Slack whose removal is held.
const slackMessages = new Set();
await wrap('store/outbox', 'Outbox.begin', (call, { id, channel }) => {
  if (channel.startsWith('slack:')) slackMessages.add(id);
  return call();
});
await wrap('store/outbox', 'Outbox.remove', async (call, id) => {
  if (orders.holdsRemoval && slackMessages.has(id)) {
    orders.holdsRemoval = false;
    tell('sent');
    await sleep(500);
  }
  return call();
});

await wrap('surfaces/chat/messenger', 'Messenger.command', (call, _event, { scope }) => {
  tell('began', scope.platform);
  return call().finally(() => tell('ended', scope.platform));
});

const [{ openApp }, { loadConfig }, { run }] = await Promise.all(['app', 'config', 'surfaces/cli/serve'].map(load));
const app = await openApp(loadConfig(process.env), {
  now: () => orders.clock.at + (Date.now() - orders.clock.since) * orders.clock.speed,
  pace: 0.001,
});

async function obey(next) {
  if (!isPostgres) await setDisk(app.services.store.db, next.disk);
  orders = next;
  tell('obeyed', next.number);
}

await obey(orders);
void run({ app: async () => app, stdout: process.stdout, stderr: process.stderr });
for await (const line of createInterface({ input: process.stdin })) await obey(JSON.parse(line));
// The trial is gone, and must leave no bot behind.
process.exit(1);
