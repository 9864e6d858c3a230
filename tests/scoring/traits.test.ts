import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { TYPE_NAMES } from '../../src/scoring/registry.ts';

const ROOT = join(import.meta.dirname, '../..');
const NAMES = TYPE_NAMES.join('|');

/** A type's own modules, vendors that map their own words, and migrations, which know only the types of their day. */
const MAY_NAME = new RegExp(
  `^src/((scoring|market)/assets/(${NAMES.replaceAll('_', '-')})\\b|market/vendors/|store/migrate-)`,
);
const NAME = `'(${NAMES})'`;
const COMPARISON = new RegExp(`[=!]== ${NAME}|${NAME} [=!]==|(case |includes\\(|has\\()${NAME}|\\[${NAME}[,\\]]`);

it("compares a type's name nowhere but in its own modules", () => {
  const paths = ['src', 'commands']
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`))
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.ts'));
  const comparing = paths.filter((path) => COMPARISON.test(readFileSync(join(ROOT, path), 'utf8')));
  expect(comparing).toContain('src/market/assets/etf.ts');
  expect(comparing.filter((path) => !MAY_NAME.test(path))).toEqual([]);
});
