import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { stockIds } from './support/app.ts';
import { runningBot, someone } from './support/bots.ts';
import { median, report, reportAcknowledgements, shown } from './support/measure.ts';

const COMMANDS = Number(process.env.BENCH_COMMANDS ?? 50_000);

/** Six in ten are `/score`. Like real ones, they mostly name a few popular assets. */
function mixed(symbols, i) {
  const symbol = symbols[i % 50 === 0 ? (i / 50) % symbols.length : i % 29];
  const others = [
    ['discover', { type: ['stock', 'etf', 'crypto'][i % 3] }],
    ['regime', {}],
    ['compare', { symbols: `${symbols[i % 7]} ${symbols[7]}` }],
    ['watch list', {}],
  ];
  return i % 10 < 6 ? ['score', { symbol }] : others[(i % 10) - 6];
}

/** The milliseconds until each of 200 commands, all sent at once, is acknowledged. */
async function burst({ discord, slack }, symbols) {
  const started = performance.now();
  const sent = Array.from({ length: 200 }, (_, i) =>
    (i % 20 < 10 ? discord : slack).command(...mixed(symbols, i), someone()),
  );
  const exchanges = await Promise.all(sent);
  const waiting = new Set(exchanges);
  const times = [];
  while (waiting.size > 0 && performance.now() - started < 10_000) {
    await sleep(2);
    for (const each of waiting)
      if (each.acknowledged() && waiting.delete(each)) times.push(performance.now() - started);
  }
  expect(waiting.size).toBe(0);
  return { times, exchanges };
}

it('acknowledges 200 commands at once, during its first refresh and a backtest', async () => {
  const symbols = await stockIds();
  const times = [];
  // Each burst meets a new bot, and a different part of its refresh.
  for (const delay of [0, 400, 800, 1200, 1600]) {
    const bot = await runningBot();
    const backtest = bot.cardTimes(bot.discord, ['backtest', {}]);
    await sleep(delay);
    expect(bot.hasRefreshed()).toBe(false);
    const sent = await burst(bot, symbols);
    times.push(...sent.times);
    await backtest;
    const answered = (exchange) => exchange.messages().some(({ text }) => !text.startsWith('⏳'));
    await vi.waitFor(() => expect(sent.exchanges.every(answered)).toBe(true), { timeout: 120_000, interval: 500 });
    bot.child.kill('SIGKILL');
  }
  reportAcknowledgements('Acknowledging 200 commands at once, during a refresh and a backtest', times);
});

it('keeps its memory flat', async () => {
  const symbols = await stockIds();
  const bot = await runningBot();
  await bot.refreshed();
  const megabytes = () => (Number(execFileSync('ps', ['-o', 'rss=', '-p', String(bot.child.pid)])) * 1024) / 1e6;
  const [loaded, samples] = [megabytes(), []];
  let next = 0;
  const user = async () => {
    for (let i = next++; i < COMMANDS; i = next++) {
      const command = mixed(symbols, i);
      await bot.cardTimes(
        i % 20 < 10 ? bot.discord : bot.slack,
        command,
        /score|regime|compare/.test(command[0]) ? 2 : 1,
      );
      if (i % (COMMANDS / 100) === 0) samples.push(megabytes());
    }
  };
  await Promise.all([user(), user(), user(), user()]);
  const [early, late, most] = [median(samples.slice(20, 40)), median(samples.slice(80)), Math.max(loaded, ...samples)];
  report(
    `Resident memory, with both platforms and the whole market, over ${COMMANDS.toLocaleString('en')} commands`,
    `${shown(loaded)} MB loaded, ${shown(early)} in the second fifth, ${shown(late)} in the last, ${shown(most)} at most`,
    '300 MB, and flat (5%)',
    most < 300 && late <= early * 1.05,
  );
});
