import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

const alias = [
  { find: './thread-entry.ts', replacement: resolve(import.meta.dirname, 'tests/support/thread-entry.ts') },
];

const common = { alias, setupFiles: ['tests/support/setup.ts'], testTimeout: 60_000, hookTimeout: 120_000 };

const sqlite = { ...common, name: 'sqlite', include: ['tests/**/*.test.ts'], exclude: ['tests/postgres/**'] };

/** The suites that lean on the database run again on a server, where one is given. */
const postgres = {
  ...common,
  name: 'postgres',
  include: ['tests/{postgres,store,alerts,portfolio,commands,release}/**/*.test.ts'],
  exclude: ['tests/store/sqlite.test.ts'],
  env: { TEST_ON_POSTGRES: '1' },
};

export default defineConfig({
  test: {
    globalSetup: ['tests/support/global-setup.ts'],
    projects: [sqlite, ...(process.env.TEST_POSTGRES_URL ? [postgres] : [])].map((test) => ({ test })),
  },
});
