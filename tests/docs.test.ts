import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../commands/index.ts';
import { SETTING_NAMES } from '../src/config.ts';
import { showBytes } from '../src/input/files.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { ROOT } from './support/cli.ts';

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
