import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { SlowFirst } from './tests/support/sequencer.ts';

const pathOf = (name: string): string => resolve(import.meta.dirname, name);

/** A mocked module would leak into later files, so each of these files gets a process of its own. */
const MOCKING = readdirSync(pathOf('tests'), { recursive: true, encoding: 'utf8' })
  .map((name) => `tests/${name.replaceAll('\\', '/')}`)
  .filter((name) => name.endsWith('.test.ts') && /\bvi\.(mock|doMock)\(/.test(readFileSync(pathOf(name), 'utf8')));

const common = {
  alias: [{ find: './thread-entry.ts', replacement: pathOf('tests/support/thread-entry.ts') }],
  setupFiles: ['tests/support/setup.ts'],
  testTimeout: 60_000,
  hookTimeout: 120_000,
  restoreMocks: true,
  unstubEnvs: true,
  unstubGlobals: true,
};

/** These files share processes, because loading the app and the SDKs takes longer than most of their tests. */
const sqlite = {
  ...common,
  name: 'sqlite',
  include: ['tests/**/*.test.ts'],
  exclude: ['tests/postgres/**', ...MOCKING],
  isolate: false,
};

const mocking = { ...common, name: 'mocking', include: MOCKING, exclude: ['tests/postgres/**'] };

/** The suites that lean on the database run again on a server, where one is given. */
const postgres = {
  ...common,
  name: 'postgres',
  include: [
    'tests/{postgres,store,features/alerts,jobs,features/portfolio,commands,release}/**/*.test.ts',
    'tests/faults/trial.test.ts',
  ],
  exclude: ['tests/store/sqlite.test.ts'],
  env: { TEST_ON_POSTGRES: '1' },
};

export default defineConfig({
  test: {
    globalSetup: ['tests/support/global-setup.ts'],
    // Many tests wait on a child process or a socket, so one more worker than cores keeps the cores busy.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowFirst },
    projects: [sqlite, mocking, ...(process.env.TEST_POSTGRES_URL ? [postgres] : [])].map((test) => ({ test })),
    coverage: { include: ['{src,commands}/**/*.ts'], reporter: ['text-summary', 'html'] },
  },
});
