import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';

const ROOT = join(import.meta.dirname, '..');

/** As in docs/architecture.md, top first. A module may import from its own line and from those below it. */
const LAYERS = [
  'src/cli.ts src/index.ts',
  'src/surfaces/cli/',
  'src/app.ts',
  'src/surfaces/rest/',
  'src/surfaces/mcp/ src/surfaces/discord/ src/surfaces/slack/ src/surfaces/terminal/',
  'src/surfaces/chat/',
  'commands/',
  'src/agent/',
  'src/jobs/',
  'src/features/',
  'src/core/',
  'src/screening/',
  'src/fields/',
  'src/market/',
  'src/config.ts',
  'src/store/',
  'src/input/',
  'src/scoring/',
  'src/runtime/',
  'src/lib/',
].map((line) => line.split(' '));

/** Each of these loads only when its folder does. */
const SDKS = {
  'discord.js': 'src/surfaces/discord/',
  '@slack/': 'src/surfaces/slack/',
  '@modelcontextprotocol/': 'src/surfaces/mcp/',
  openai: 'src/agent/models/',
};

const layerOf = (path) => LAYERS.findIndex((starts) => starts.some((start) => path.startsWith(start)));

const FILES = ['src', 'commands']
  .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`))
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'));

const IMPORTS = FILES.flatMap((from) =>
  [...readFileSync(join(ROOT, from), 'utf8').matchAll(/(?:^import |\bfrom |\bimport\()'([^']+)'/gm)].map(
    ([, name]) => ({
      from,
      to: name.startsWith('.') ? posix.join(posix.dirname(from), name) : name,
    }),
  ),
);

it('has a layer for every module', () => expect(FILES.filter((path) => layerOf(path) < 0)).toEqual([]));

it('has imports that point only down the layers', () => {
  const inner = IMPORTS.filter(({ to }) => layerOf(to) >= 0);
  expect(inner.length).toBeGreaterThan(FILES.length);
  expect(inner.filter(({ from, to }) => layerOf(to) < layerOf(from))).toEqual([]);
});

it.each(Object.entries(SDKS))('keeps %s in %s', (sdk, folder) => {
  expect(IMPORTS.filter(({ from, to }) => to.startsWith(sdk) && !from.startsWith(folder))).toEqual([]);
});
