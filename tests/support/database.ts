import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './scratch.ts';

export const ON_POSTGRES = Boolean(process.env.TEST_ON_POSTGRES);

export async function askPostgres(text, url = process.env.TEST_POSTGRES_URL) {
  const client = new (await import('pg')).default.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

export const scratchFile = () => join(scratchFolder(), 'aplus.db');

/** An empty database of the kind under test, which several processes can open. It is gone when the test ends. */
export async function scratchDatabase() {
  if (!ON_POSTGRES) return scratchFile();
  const name = `test_${randomBytes(6).toString('hex')}`;
  await askPostgres(`create database ${name}`);
  onTestFinished(() => askPostgres(`drop database ${name} with (force)`));
  return new URL(`/${name}`, process.env.TEST_POSTGRES_URL).href;
}
