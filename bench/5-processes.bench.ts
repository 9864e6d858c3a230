import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from '../tests/support/cli.ts';
import { benchEnv } from './support/app.ts';
import { median, p95, report, shown, spread, timed } from './support/measure.ts';

const CLI = join(ROOT, 'dist/bin/aplus.js');
const node = (args, env) => execFileSync(process.execPath, args, { env, cwd: tmpdir(), encoding: 'utf8' });

it('starts, scores and ends', async () => {
  const env = { ...benchEnv(), DISCOVERY_DATA_PROVIDERS: 'starter' };
  const [bare, ours] = [[], []];
  node([CLI, 'score', 'AAPL'], env);
  for (let i = 0; i < 40; i++) {
    bare.push(await timed(() => node(['-e', '0'], env)));
    ours.push(await timed(() => expect(node([CLI, 'score', 'AAPL'], env)).toContain('AAPL: ')));
  }
  const ratio = median(ours) / median(bare);
  report(
    '`aplus score AAPL`, whole process, from the starter table',
    `${spread(ours, 'ms')}; \`node -e 0\` ${shown(median(bare))} ms: ${shown(ratio)} times`,
    '8 times',
    ratio <= 8,
  );
});

it('backtests every stock', async () => {
  const seconds = [];
  for (let i = 0; i < 5; i++) {
    const run = () =>
      expect(JSON.parse(node([CLI, 'backtest', 'stock', '--json'], benchEnv())).universe.assets).toBeGreaterThan(500);
    seconds.push((await timed(run)) / 1000);
  }
  report('Backtest of 503 stocks, monthly, whole process', spread(seconds, 's'), '20 s', p95(seconds) <= 20);
});
