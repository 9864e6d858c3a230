import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { UserError } from '../lib/errors.ts';

const SUBJECT = "SQLite's native module, better-sqlite3,";
const BINARY = 'build/Release/better_sqlite3.node';
/** Unlike `npm rebuild`, this runs whatever npm's version and its rules on install scripts. */
const BUILD = 'npm run install';

const driverFolder = (): string => dirname(createRequire(import.meta.url).resolve('better-sqlite3/package.json'));

/** The build runs in a copy, so that processes that start together, or are stopped, never leave half of a binary. */
function buildIn(folder: string): void {
  mkdirSync(dirname(join(folder, BINARY)), { recursive: true });
  const draft = mkdtempSync(join(folder, 'build', 'draft-'));
  try {
    process.stderr.write(`${SUBJECT} is being set up. This happens once, and may take a few minutes.\n`);
    for (const name of readdirSync(folder).filter((each) => each !== 'build'))
      cpSync(join(folder, name), join(draft, name), { recursive: true });
    execSync(BUILD, { cwd: draft, stdio: 'ignore' });
    renameSync(join(draft, BINARY), join(folder, BINARY));
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** npm 12 does not run the install scripts of a package's dependencies, so the driver may need building on first use. */
export function buildDriver(): void {
  const folder = driverFolder();
  try {
    buildIn(folder);
  } catch (error) {
    const remedy = /^(EACCES|EPERM|EROFS)$/.test((error as NodeJS.ErrnoException).code ?? '')
      ? `As a user who may write to ${folder}, run "${BUILD}" there`
      : `It needs a download from GitHub or else Python 3, make and a C++ compiler. To see what failed, run "${BUILD}" in ${folder}`;
    throw new UserError(`${SUBJECT} could not be built. ${remedy}.`, 'unavailable');
  }
}

function faultOf({ code, message }: NodeJS.ErrnoException): string | undefined {
  if (/NODE_MODULE_VERSION|did not self-register/.test(message))
    return `was built for another version of Node than this one, ${process.version}`;
  return code === 'ERR_DLOPEN_FAILED' ? 'is damaged, or was built for another system' : undefined;
}

/** Explains a failure to load SQLite's driver, which no setting can mend. Any other error gives undefined. */
export function nativeModuleError(error: unknown): UserError | undefined {
  if (!(error instanceof Error)) return undefined;
  if (/Cannot find (package|module) 'better-sqlite3'/.test(error.message))
    return new UserError(`${SUBJECT} is not installed. Install Aplus again.`, 'unavailable');
  const fault = faultOf(error);
  if (!fault) return undefined;
  const remedy = `Run "${BUILD}" in ${driverFolder()}`;
  return new UserError(`${SUBJECT} ${fault}. ${remedy}. The database is untouched.`, 'unavailable');
}
