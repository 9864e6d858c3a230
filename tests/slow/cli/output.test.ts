import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createLog } from '../../../src/runtime/log.ts';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { ensureBuild } from '../../support/build.ts';
import { ROOT, startAplus } from '../../support/cli.ts';
import { scratchFolder, TEST_ENV } from '../../support/context.ts';
import { answer, platformFake } from '../../support/platforms.ts';

const COMMAND = ['--import', join(ROOT, 'tests/support/loopback-only.js'), join(ROOT, 'dist/bin/aplus.js')];

async function expectToServe(start) {
  const fake = await platformFake(fakeDiscord);
  const child = start({ ...fake.env, DISCOVERY_LOG_LEVEL: 'info' });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = once(child, 'exit');
  const work = async () => {
    await fake.ready();
    for (const symbol of ['AAPL', 'VOO']) await answer(fake.direct(`/score ${symbol}`), symbol);
    return 'answered';
  };
  expect(await Promise.race([work(), ended])).toBe('answered');
  child.kill('SIGTERM');
  expect(await ended).toEqual([0, null]);
}

it('goes on serving when the reader of its log has gone', () =>
  expectToServe((env) => {
    const { child } = startAplus([], { env });
    child.stdout.destroy();
    child.stderr.destroy();
    return child;
  }));

describe.skipIf(!existsSync('/dev/full'))('with its output on a full disk', () => {
  function onFullDisk(env = {}) {
    ensureBuild();
    const full = openSync('/dev/full', 'r+');
    onTestFinished(() => closeSync(full));
    return { full, options: { cwd: scratchFolder(), env: { ...TEST_ENV, ...env } } };
  }

  it('goes on serving', () =>
    expectToServe((env) => {
      const { full, options } = onFullDisk(env);
      return spawn(process.execPath, COMMAND, { ...options, stdio: ['ignore', full, full] });
    }));

  it('fails a one-off command, and says that its answer was not written', () => {
    const { full, options } = onFullDisk();
    const run = spawnSync(process.execPath, [...COMMAND, '--version'], { ...options, stdio: ['ignore', full, 'pipe'] });
    expect([run.status, String(run.stderr)]).toEqual([1, expect.stringMatching(/Cannot write the output.*no space/)]);
  });
});

it('logs again on a line of its own after a write was cut short', () => {
  let [file, room] = ['', 10];
  const log = createLog('info', [], {
    write(line, done) {
      file += line.slice(0, room);
      done?.(line.length > room ? new Error('no space') : null);
    },
  });
  log.info({}, 'cut short');
  room = 1000;
  log.info({}, 'one');
  log.info({}, 'two');
  const whole = file.split('\n').slice(1, -1);
  expect(whole.map((line) => JSON.parse(line).msg)).toEqual(['one', 'two']);
});

it('does not fill the memory with lines that a stalled reader never takes', () => {
  const stalled = new Writable({ write() {} });
  const log = createLog('info', [], stalled);
  for (let i = 0; i < 300; i++) log.info({}, 'x'.repeat(10_000));
  expect(stalled.writableLength).toBeLessThan(1_100_000);
});
