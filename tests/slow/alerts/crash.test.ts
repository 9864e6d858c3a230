import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { AFTER_FALL, watchingBot } from '../../features/alerts/watching-bot.ts';
import { ensureBuild } from '../../support/build.ts';
import { aplus } from '../../support/cli.ts';
import { TEST_ENV } from '../../support/context.ts';
import { answer, PLATFORMS } from '../../support/platforms.ts';

const MONITOR = ['monitor', '--once', '--as-of', AFTER_FALL];

/** Resolves with the signal that ended the monitor. */
async function monitorKilled(point, env) {
  const [guard, script] = ['../../support/loopback-only.js', 'die-at.js'].map((path) =>
    resolve(import.meta.dirname, path),
  );
  ensureBuild();
  const child = spawn(process.execPath, ['--import', guard, script, ...point.split(' '), ...MONITOR], {
    cwd: tmpdir(),
    env: { ...TEST_ENV, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  return (await once(child, 'close'))[1];
}

describe.each(PLATFORMS)('on %s', (platform, make) => {
  it.each([
    ['while reading', 'after Market.read', [], 0],
    ['in the transaction, with the status moved', 'after Watches.compareAndSetState', [], 0],
    ['in the transaction, with the message queued', 'after Outbox.add', [], 0],
    ['after the commit', 'before Outbox.begin', [0], 0],
    ['after the attempt is recorded', 'after Outbox.begin', [1], 0],
    ['after the platform accepted the message', 'before Outbox.remove', [1], 1],
  ])('loses no alert and no watch to a SIGKILL %s', async (_, point, attemptsLeftBehind, shown) => {
    const bot = await watchingBot(make);
    await bot.stop();

    expect(await monitorKilled(point, { ...bot.fake.env, ...bot.env })).toBe('SIGKILL');

    await bot.start();
    expect((await bot.outboxSender.waiting(2)).map(({ attempts }) => attempts)).toEqual(attemptsLeftBehind);
    expect(bot.alerts()).toHaveLength(shown);
    bot.time = Date.now() + 30_000;
    await bot.check();
    expect(await bot.deliver()).toBe(true);
    expect(bot.alerts()).toHaveLength(platform === 'Slack' ? shown + 1 : 1);
    expect(await bot.services.store.db.selectFrom('changes').selectAll().execute()).toHaveLength(1);
    await answer(bot.fake.command('watch list'), '1 asset watched, 0 with A+ status');
  });

  it('delivers from aplus monitor --once what a killed run left behind', async () => {
    const bot = await watchingBot(make);
    await bot.stop();
    const env = { ...bot.fake.env, ...bot.env };
    expect(await monitorKilled('before Outbox.begin', env)).toBe('SIGKILL');

    expect(await aplus(MONITOR, { env })).toMatchObject({ code: 0, stdout: 'Checked 1 asset: no change.\n' });
    expect(bot.alerts()).toHaveLength(1);
  });
});
