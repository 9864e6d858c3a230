import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openServices } from '../../src/app.ts';
import { loadConfig } from '../../src/config.ts';
import { TERMINAL } from '../../src/scope.ts';

/** Settings that keep a test off the network and out of the user's database. */
export const TEST_ENV = {
  DISCOVERY_DATA_PROVIDERS: 'starter',
  DISCOVERY_DATABASE_URL: ':memory:',
  DISCOVERY_LOG_LEVEL: 'silent',
};

export const filesEnv = (folder) => ({ DISCOVERY_DATA_PROVIDERS: 'files', DISCOVERY_DATA_DIR: folder });

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'aplus-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function testServices(env = {}, outside = {}) {
  const services = await openServices(loadConfig({ ...TEST_ENV, ...env }), outside);
  onTestFinished(() => services.close());
  return services;
}

export const toolContext = (services, more = {}) => ({
  services,
  scope: TERMINAL,
  settings: services.config.settings,
  said: '',
  ...more,
});
