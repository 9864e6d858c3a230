import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { fakeMarket } from '../fakes/market/market.ts';
import { aplus, ROOT } from '../support/cli.ts';
import { scratchFolder } from '../support/context.ts';
import { END, syntheticMarket } from '../support/synthetic-market.ts';

const BUILD_MS = 300_000;
const PAGES = ['docs/extending.md', 'tests/fixtures/additions.md'];

/** The lines of a diff that one side has. */
const sideOf = (diff, sign) =>
  diff
    .split('\n')
    .filter((line) => line.startsWith(sign) || line.startsWith(' '))
    .map((line) => line.slice(1))
    .join('\n');

function buildExtendedCopy() {
  const root = scratchFolder();
  for (const name of ['package.json', 'scripts', 'tsconfig.json', 'src', 'commands', 'prompts', 'data'])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  const page = PAGES.map((name) => readFileSync(join(ROOT, name), 'utf8')).join('\n');
  for (const [, language, name, block] of page.matchAll(/```(\w+) title="(.+?)"\n([\s\S]*?)```/g)) {
    const before = language === 'diff' ? readFileSync(join(root, name), 'utf8') : undefined;
    if (before) expect(before, name).toContain(sideOf(block, '-'));
    writeFileSync(join(root, name), before?.replace(sideOf(block, '-'), sideOf(block, '+')) ?? block);
  }
  execFileSync('npm', ['run', '-s', 'build'], { cwd: root, stdio: 'inherit' });
  return root;
}

/** Sets the command's clock going from the evening of the fake market's last day. */
const CLOCK = `const now = Date.now, shift = Date.parse('${END}T23:00Z') - now(); Date.now = () => now() + shift;`;

it('adds an operation, a type and a view with just the blocks on the pages', { timeout: BUILD_MS }, async () => {
  const root = buildExtendedCopy();
  const share = (dividend_yield) => ({ market_cap: 5e8, dividend_yield });
  const market = await fakeMarket(syntheticMarket({ stocks: { 'BAC-PL': share(0.04), 'WFC-PL': share(0.06) } }));
  onTestFinished(() => market.close());
  writeFileSync(join(root, 'clock.cjs'), CLOCK);
  const env = { ...market.env, DISCOVERY_DATABASE_URL: join(root, 'aplus.db'), NODE_OPTIONS: '--require ./clock.cjs' };
  const text = async (command) => {
    const { stdout, stderr, code } = await aplus(command, { root, cwd: root, env });
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  };
  const json = async (command) => JSON.parse(await text(`${command} --json`));

  expect((await json('providers')).providers).toContain('yahoo');

  // A yield of 4% against a target of 5% earns 0.8, and half of the size that is asked for earns 0.5.
  const score = await json('score BAC-PL');
  expect(score).toMatchObject({
    asset_type: 'preferred',
    provisional: false,
    component_scores: { fundamental_score: 0.8, quality_score: 0.5 },
  });
  expect((await json('discover preferred')).total_screened).toBe(2);

  expect(await text('score BAC-PL view=sources')).toContain('prices from Yahoo Finance');
  expect(await text('score BAC-PL view=performance')).toContain('S&P 500');
  expect(await text('score BAC-PL view=peers')).toMatch(/Yield +4%/);

  await text('portfolio add BAC-PL 10');
  const portfolio = await json('portfolio show');
  expect(portfolio.holdings).toMatchObject([{ symbol: 'BAC-PL', asset_type: 'preferred', grade: score.grade }]);
  expect(portfolio.total_value).toBeGreaterThan(1000);
  expect(portfolio.exposure.by_type).toEqual([{ name: 'Preferred shares', weight: 1 }]);
});
