import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { startAplus } from '../support/cli.ts';

/** Waits between retries pass this much faster than they would. */
const CLOCK_SPEED = 20;
/** Only a bot that is stuck takes this long over one step. */
const STUCK_MS = 120_000;

/** The built bot as a child process, started again whenever it dies at one of its `points`. */
export function superviseBot({ root, env, time, onKill, onSent }) {
  const clockAt = (at) => ({ at, since: Date.now(), speed: CLOCK_SPEED });
  const orders = { number: 0, clock: clockAt(time), disk: 'free', points: [], holdsRemoval: false };
  let stopped = false;
  let crash: string | undefined;
  const bot = {
    /** The present process. */
    life: undefined,
    /** Of the processes that have ended. */
    log: '',
    now: () => orders.clock.at + (Date.now() - orders.clock.since) * CLOCK_SPEED,
    armed: () => orders.points,
    async until(what, holds) {
      for (const giveUp = Date.now() + STUCK_MS; !(await holds()); await sleep(20)) {
        if (crash) throw new Error(`The bot ended by itself:\n${crash}`);
        if (Date.now() > giveUp) throw new Error(`Stuck before ${what}:\n${bot.life.output.stderr.slice(-3000)}`);
      }
    },
    async order({ time, ...changes }) {
      Object.assign(orders, changes, time && { clock: clockAt(time) });
      const number = ++orders.number;
      bot.life.child.stdin.write(`${JSON.stringify(orders)}\n`);
      await bot.until('taking orders', () => bot.life.obeyed >= number);
    },
    async kill(point) {
      const { life } = bot;
      life.point ??= point;
      life.child.kill('SIGKILL');
      await bot.until('starting again', () => bot.life !== life && bot.life.obeyed >= 0);
    },
    async stop() {
      stopped = true;
      bot.life.child.kill('SIGKILL');
      await bot.life.ended;
    },
  };

  function start() {
    const started = startAplus([root, JSON.stringify(orders)], {
      env,
      script: resolve(import.meta.dirname, 'launch.js'),
    });
    const life = { ...started, obeyed: -1, working: 0, answered: { discord: 0, slack: 0 }, point: undefined };
    bot.life = life;
    // Orders that a dying process misses go to the next one as it starts.
    life.child.stdin.on('error', () => undefined);
    createInterface({ input: life.child.stdout }).on('line', (line) => {
      const [event, detail] = JSON.parse(line);
      if (event === 'obeyed') life.obeyed = detail;
      else if (event === 'dying') life.point = detail;
      else if (event === 'sent') {
        orders.holdsRemoval = false;
        onSent();
      } else life.working += event === 'began' ? 1 : -1;
      if (event === 'ended') life.answered[detail]++;
    });
    life.ended.then(async ({ signal, stderr }) => {
      bot.log += stderr;
      if (stopped) return;
      if (signal !== 'SIGKILL' || !life.point) {
        crash = stderr.slice(-3000) || String(signal);
        return;
      }
      orders.points = orders.points.filter((point) => point !== life.point);
      await onKill(life.point);
      if (!stopped) start();
    });
  }

  start();
  return bot;
}
