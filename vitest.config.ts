import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig, type TestProjectConfiguration } from 'vitest/config';
import { SlowFirst } from './tests/support/sequencer.ts';

const pathOf = (name: string): string => resolve(import.meta.dirname, name);

const FILES = readdirSync(pathOf('tests'), { recursive: true, encoding: 'utf8' })
  .map((name) => `tests/${name.replaceAll('\\', '/')}`)
  .filter((name) => name.endsWith('.test.ts'));

const common = {
  alias: [{ find: './thread-entry.ts', replacement: pathOf('tests/support/thread-entry.ts') }],
  setupFiles: ['tests/support/setup.ts'],
  testTimeout: 60_000,
  hookTimeout: 120_000,
  restoreMocks: true,
  unstubEnvs: true,
  unstubGlobals: true,
};

/** `npm test` leaves out these folders, and `npm run test:all` runs everything. */
const SLOW = /^tests\/(faults|fuzz|limits|real-data|release|slow)\//;
const SERVER_ONLY = /^tests\/postgres\//;
/** The suites that lean on the database run again on a server, where one is given. */
const ON_BOTH_ENGINES =
  /^tests\/((features\/|slow\/)?(alerts|portfolio|store)\/(?!sqlite\.)|(jobs|commands|release)\/|faults\/trial\.)/;

/**
 * Files share processes, because loading the app and the SDKs takes longer than most of their tests. A mocked module
 * would leak into later files, so a file that mocks one gets a process of its own.
 */
function projectsOf(name: string, files: string[], env: Record<string, string> = {}): TestProjectConfiguration[] {
  const mocking = files.filter((file) => /\bvi\.(mock|doMock)\(/.test(readFileSync(pathOf(file), 'utf8')));
  const sharing = files.filter((file) => !mocking.includes(file));
  return [
    { test: { ...common, env, name, include: sharing, isolate: false } },
    { test: { ...common, env, name: `${name}-mocking`, include: mocking } },
  ];
}

const onSqlite = FILES.filter((file) => !SERVER_ONLY.test(file));
const slow = onSqlite.filter((file) => SLOW.test(file));
const fast = onSqlite.filter((file) => !SLOW.test(file));
const onPostgres = FILES.filter((file) => SERVER_ONLY.test(file) || ON_BOTH_ENGINES.test(file));

export default defineConfig({
  test: {
    globalSetup: ['tests/support/global-setup.ts'],
    // Many tests wait on a child process or a socket, so one more worker than cores keeps the cores busy.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowFirst },
    projects: [
      ...projectsOf('fast', fast),
      ...projectsOf('slow', slow),
      ...(process.env.TEST_POSTGRES_URL ? projectsOf('postgres', onPostgres, { TEST_ON_POSTGRES: '1' }) : []),
    ],
    coverage: { include: ['{src,commands}/**/*.ts'], reporter: ['text-summary', 'html'] },
  },
});
