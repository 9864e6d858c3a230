import { expect, it } from 'vitest';
import { Runner } from '../../../src/features/backtest/runner.ts';
import { LIMITS } from '../../../src/lib/limits.ts';
import { DEFAULT_SETTINGS } from '../../../src/scoring/settings.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, syntheticMarket, writeMarket } from '../../support/synthetic-market.ts';
import { NOISY, THREE } from './markets.ts';

const jobOn = (path) => ({ path, type: 'stock', settings: DEFAULT_SETTINGS, closedBy: END });

it('shares a run between identical requests, and starts another only after it', async () => {
  const [runner, job] = [new Runner(new AbortController().signal), jobOn(syntheticMarket({ stocks: THREE }))];
  const heard = [];
  const run = (who, more = {}) => runner.run({ ...job, ...more }, '', (text) => heard.push(`${who}: ${text}`));
  const [first, same, other] = await Promise.all([run('a'), run('b'), run('c', { from: '2023-01-01' })]);

  expect(same).toBe(first);
  expect(other.from).toBe('2023-01-31');
  expect(heard).toEqual([
    'c: Waiting for another backtest',
    'a: Reading the files on stocks',
    'b: Reading the files on stocks',
    'a: Graded 0 of 3 stocks',
    'b: Graded 0 of 3 stocks',
    'c: Reading the files on stocks',
    'c: Graded 0 of 3 stocks',
  ]);
  expect(await run('d')).toBe(first);
});

it('refuses past its queue, and on shutdown stops the run in hand and those that wait', async () => {
  const closing = new AbortController();
  const [runner, job] = [new Runner(closing.signal), jobOn(syntheticMarket({ stocks: THREE }))];
  const runs = Array.from({ length: LIMITS.queuedBacktests + 1 }, (_, i) =>
    runner.run(job, `${i}`).catch((error) => error.message),
  );
  expect(await runs.pop()).toContain('Try again in a minute');
  await new Promise(setImmediate);
  closing.abort();
  for (const message of await Promise.all(runs)) expect(message).toContain('shutting down');
});

it('answers other commands while it runs, and runs again when the files change', async () => {
  const folder = syntheticMarket({ stocks: THREE });
  const { say } = await testApp(filesEnv(folder));
  const backtest = say('/backtest');
  await new Promise(setImmediate);
  expect((await Promise.race([backtest, say('/help')])).operation).toBe('help');
  expect((await backtest).json.universe.assets).toBe(3);
  writeMarket(folder, { stocks: NOISY });
  expect((await say('/backtest')).json.universe.assets).toBe(4);
});
