import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ROOT: string = dirname(createRequire(import.meta.url).resolve('aplus-bot/package.json'));

/** A file that ships with the package, found alike from the source and from the build. */
export const packageFile = (...parts: string[]): string => join(ROOT, ...parts);

export const packageVersion = (): string =>
  (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
