import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { nativeModuleError } from '../../src/store/native-module.ts';
import { ensureBuild } from '../support/build.ts';
import { aplus, ROOT } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

it('names a missing or damaged native module and its remedy, and blames no setting', { timeout: 120_000 }, async () => {
  ensureBuild();
  const root = scratchFolder();
  const driver = 'node_modules/better-sqlite3';
  for (const name of ['package.json', 'dist/bin', `${driver}/package.json`, `${driver}/lib`])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => each !== 'better-sqlite3'))
    symlinkSync(join(ROOT, 'node_modules', name), join(root, 'node_modules', name));

  const missing = await aplus('score AAPL', { root });
  expect(missing.stderr).toMatch(/better-sqlite3, was not built .* "npm rebuild better-sqlite3/);
  expect(missing.stderr).not.toContain('DISCOVERY_DATABASE_URL');

  mkdirSync(join(root, driver, 'build'));
  writeFileSync(join(root, driver, 'build/better_sqlite3.node'), 'not a library');
  expect((await aplus('score AAPL', { root })).stderr).toMatch(/built for another system.* "npm rebuild/);
});

it('tells a module built for another Node from a fault of the database', () => {
  const mismatch = new Error(
    'The module was compiled against a different Node.js version using NODE_MODULE_VERSION 108.',
  );
  expect(nativeModuleError(mismatch)?.message).toContain('another version of Node');
  expect(nativeModuleError(new Error('unable to open database file'))).toBeUndefined();
});

it("mounts the example's data folder where the container looks for it", () => {
  const folder = /DISCOVERY_DATA_DIR=(.*)/.exec(read('.env.example'))[1];
  expect(read('Dockerfile')).toContain('WORKDIR /app');
  expect(read('deploy/compose.yaml')).toContain(`- ${posix.join('..', folder)}:${posix.join('/app', folder)}:ro`);
});

it('documents backups to folders that the containers can write', () => {
  const folderOf = (tool) => new RegExp(`${tool} .*aplus backup (/\\w+)/`).exec(read('docs/deployment.md'))[1];
  expect(read('deploy/compose.yaml')).toContain(`- data:${folderOf('docker compose')}\n`);
  expect(read('deploy/kubernetes/deployment.yaml')).toContain(`mountPath: ${folderOf('kubectl')} }`);
});
