import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../commands/index.ts';
import { SETTING_NAMES } from '../src/config.ts';
import { showBytes } from '../src/input/files.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { aplus, ROOT } from './support/cli.ts';
import { filesEnv, scratchFolder } from './support/context.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

it('states every limit, setting and command', () => {
  const stated = Object.fromEntries(
    [...read('docs/limits.md').matchAll(/^\| `(\w+)` \| (.+?) \|/gm)].map(([, name, value]) => [name, value]),
  );
  expect(stated).toEqual(
    Object.fromEntries(
      Object.entries(LIMITS).map(([name, value]) => [
        name,
        name.endsWith('Bytes') ? showBytes(value) : value.toLocaleString('en'),
      ]),
    ),
  );
  for (const name of SETTING_NAMES) expect(read('docs/configuration.md')).toContain(`\`${name}\``);
  for (const [, name] of read('.env.example').matchAll(/^# (\w+)=/gm)) expect(SETTING_NAMES).toContain(name);
  for (const { name } of COMMANDS) expect(read('docs/commands.md')).toContain(`| \`/${name}`);
});

it('links only to files that exist', () => {
  const pages = [
    ...readdirSync(ROOT).filter((name) => name.endsWith('.md')),
    ...readdirSync(join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, link]) => join(dirname(page), link)),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !existsSync(join(ROOT, link)))).toEqual([]);
});

it('adds commodities, a command and a card with just the blocks on the extending page', async () => {
  const root = scratchFolder();
  for (const name of ['package.json', 'scripts', 'tsconfig.json', 'src', 'commands', 'prompts', 'data'])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  for (const [, language, name, block] of read('docs/extending.md').matchAll(
    /```(\w+) title="(.+?)"\n([\s\S]*?)```/g,
  )) {
    const side = (sign) =>
      block
        .split('\n')
        .filter((line) => line.startsWith(sign))
        .map((line) => line.slice(1))
        .join('\n');
    mkdirSync(dirname(join(root, name)), { recursive: true });
    const before = language === 'diff' ? readFileSync(join(root, name), 'utf8') : undefined;
    if (before) expect(before, name).toContain(side('-'));
    writeFileSync(join(root, name), before?.replace(side('-'), side('+')) ?? block);
  }
  execFileSync('npm', ['run', '-s', 'build'], { cwd: root, stdio: 'inherit' });

  expect(JSON.parse((await aplus('providers --json', { root })).stdout)).toEqual({ providers: ['starter'] });

  const { stdout } = await aplus('discover commodity max_storage_cost=2% --json', {
    root,
    cwd: root,
    env: filesEnv('my-data'),
  });
  // Liquidity earns 1 and storage 0.5, so fundamental is 0.8; a curve of 2% on a scale to 10% is 0.8 too.
  expect(JSON.parse(stdout)).toMatchObject({
    total_screened: 2,
    near_misses: [
      {
        candidate: { symbol: 'METAL', asset_type: 'commodity' },
        fundamental_score: 0.8,
        quality_score: 0.8,
        final_grade: 'B+',
      },
    ],
  });
});
