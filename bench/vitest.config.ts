import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// Vitest only hosts the benchmarks, so that they can use the tests' fakes. What is timed is the build, run by Node.
export default defineConfig({
  test: {
    root: resolve(import.meta.dirname, '..'),
    include: ['bench/*.bench.ts'],
    globalSetup: ['bench/support/build.ts', 'bench/support/set-up.ts'],
    setupFiles: ['tests/support/setup.ts'],
    server: { deps: { external: [/\/dist\/(src|commands)\//] } },
    fileParallelism: false,
    testTimeout: 3_600_000,
    reporters: ['dot'],
  },
});
