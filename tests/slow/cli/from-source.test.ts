import { execFile } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { ROOT } from '../../support/cli.ts';
import { filesEnv, scratchFolder, TEST_ENV } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

it('runs a backtest, which needs a thread, from the source where there is no build', async () => {
  const root = scratchFolder();
  for (const name of ['package.json', 'tsconfig.json', 'src', 'commands', 'prompts', 'data'])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  const guard = join(ROOT, 'tests/support/loopback-only.js');
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', guard, '--import', 'tsx', 'src/cli.ts', 'backtest', '--json'],
    { cwd: root, env: { ...TEST_ENV, ...filesEnv(syntheticMarket({ stocks: { ONE: {}, TWO: {} } })) } },
  );
  expect(JSON.parse(stdout).universe.assets).toBe(2);
});
