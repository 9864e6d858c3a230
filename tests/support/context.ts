import { onTestFinished } from 'vitest';
import { openServices } from '../../src/app.ts';
import { loadConfig } from '../../src/config.ts';
import { PERMISSIONS } from '../../src/core/operation.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { shareTables } from './data-sets.ts';
import { ON_POSTGRES, scratchDatabase } from './database.ts';

/** Settings that keep a test off the network and out of the user's database. */
export const TEST_ENV = {
  DISCOVERY_DATA_PROVIDERS: 'starter',
  DISCOVERY_DATABASE_URL: ':memory:',
  DISCOVERY_LOG_LEVEL: 'silent',
};

export const filesEnv = (folder) => ({ DISCOVERY_DATA_PROVIDERS: 'files', DISCOVERY_DATA_DIR: folder });

export { scratchFolder } from './scratch.ts';

export async function testConfig(env = {}) {
  const server = ON_POSTGRES &&
    !env.DISCOVERY_DATABASE_URL && {
      PORTFOLIO_ENCRYPTION_KEY: 'a made-up key for tests',
      DISCOVERY_DATABASE_URL: await scratchDatabase(),
    };
  return loadConfig({ ...TEST_ENV, ...server, ...env });
}

export async function testServices(env = {}, outside = {}) {
  const services = await openServices(await testConfig(env), outside);
  shareTables(services);
  onTestFinished(() => services.close());
  return services;
}

export const testContext = (services, more = {}) => ({
  services,
  scope: TERMINAL,
  settings: services.config.settings,
  consent: 'confirmed',
  permissions: PERMISSIONS,
  ...more,
});
