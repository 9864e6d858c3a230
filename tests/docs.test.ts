import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES } from '../scripts/reference/pages.ts';
import { SETTING_NAMES } from '../src/config.ts';
import { ROOT } from './support/cli.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

it.each(Object.entries(PAGES))('has a current reference/%s, which npm run reference writes', (name, write) => {
  expect(read(`docs/reference/${name}`)).toBe(write());
});

it('offers only real settings in .env.example', () => {
  for (const [, name] of read('.env.example').matchAll(/^# (\w+)=/gm)) expect(SETTING_NAMES).toContain(name);
});

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it('links only to files and headings that exist', () => {
  const pages = [
    ...readdirSync(ROOT),
    ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
  ].filter((name) => name.endsWith('.md'));
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)/g)].map(([, file, anchor]) => ({
      page,
      file: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(10);
  const broken = links.filter(
    ({ file, anchor }) => !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(broken.map(({ page, file, anchor }) => `${page}: ${file}#${anchor}`)).toEqual([]);
});
