import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { nativeModuleError } from '../../../src/store/native-module.ts';
import { ensureBuild } from '../../support/build.ts';
import { aplus, ROOT } from '../../support/cli.ts';
import { scratchFolder } from '../../support/scratch.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const DRIVER = 'node_modules/better-sqlite3';
const BINARY = 'build/Release/better_sqlite3.node';

/** An install in which npm ran no script. The driver's own script would compile for minutes, so `install` replaces it. */
function installWithoutScripts(install) {
  ensureBuild();
  const root = scratchFolder();
  for (const name of ['package.json', 'dist/bin', `${DRIVER}/lib`])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  const manifest = { ...JSON.parse(read(`${DRIVER}/package.json`)), scripts: { install } };
  writeFileSync(join(root, DRIVER, 'package.json'), JSON.stringify(manifest));
  symlinkSync(join(ROOT, 'data'), join(root, 'data'));
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((each) => each !== 'better-sqlite3'))
    symlinkSync(join(ROOT, 'node_modules', name), join(root, 'node_modules', name));
  const env = { npm_config_ignore_scripts: 'true', npm_config_update_notifier: 'false' };
  return { folder: join(root, DRIVER), score: () => aplus('score AAPL', { root, env }) };
}

const COPY_BINARY = `mkdir -p build/Release && cp "${join(ROOT, DRIVER, BINARY)}" build/Release`;

it('builds the native module on first use, also for two commands at once', { timeout: 120_000 }, async () => {
  const { folder, score } = installWithoutScripts(COPY_BINARY);
  const graded = { code: 0, stdout: expect.stringContaining('AAPL: A-') };
  expect(await Promise.all([score(), score()])).toMatchObject([graded, graded]);
  expect(readdirSync(join(folder, 'build'))).toEqual(['Release']);
  expect(await score()).toMatchObject({ ...graded, stderr: '' });
});

it('says what a failed build needs, and blames no setting', { timeout: 120_000 }, async () => {
  const { code, stderr } = await installWithoutScripts('exit 1').score();
  expect([code, stderr]).toEqual([1, expect.stringMatching(/could not be built.*C\+\+ compiler/)]);
  expect(stderr).not.toContain('DISCOVERY_DATABASE_URL');
});

it('gives a command that mends a damaged native module', { timeout: 120_000 }, async () => {
  const { folder, score } = installWithoutScripts(COPY_BINARY);
  mkdirSync(join(folder, 'build/Release'), { recursive: true });
  writeFileSync(join(folder, BINARY), 'not a library');
  const [, command, cwd] = /built for another system. Run "(.*)" in (.*?)\. The/.exec((await score()).stderr);
  execSync(`${command} --ignore-scripts`, { cwd, stdio: 'ignore' });
  expect((await score()).stdout).toContain('AAPL: A-');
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
  const folderOf = (tool) => new RegExp(`${tool} .*aplus backup (/\\w+)/`).exec(read('docs/running.md'))[1];
  expect(read('deploy/compose.yaml')).toContain(`- data:${folderOf('docker compose')}\n`);
  expect(read('deploy/kubernetes/deployment.yaml')).toContain(`mountPath: ${folderOf('kubectl')} }`);
});
