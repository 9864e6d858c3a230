import { createRequire } from 'node:module';
import { UserError } from '../lib/errors.ts';

/** The folder whose `node_modules` holds the driver, which is where npm can rebuild it. */
function installFolder(): string {
  return createRequire(import.meta.url)
    .resolve('better-sqlite3')
    .replace(/[\\/]node_modules[\\/]better-sqlite3[\\/].*/, '');
}

function faultOf({ code, message }: NodeJS.ErrnoException): string | undefined {
  if (message.includes('Could not locate the bindings file')) return 'was not built when Aplus was installed';
  if (/NODE_MODULE_VERSION|did not self-register/.test(message))
    return `was built for another version of Node than this one, ${process.version}`;
  return code === 'ERR_DLOPEN_FAILED' ? 'is damaged, or was built for another system' : undefined;
}

/** Explains a failure to load SQLite's driver, which no setting can mend. Any other error gives undefined. */
export function nativeModuleError(error: unknown): UserError | undefined {
  if (!(error instanceof Error)) return undefined;
  const subject = "SQLite's native module, better-sqlite3,";
  if (/Cannot find (package|module) 'better-sqlite3'/.test(error.message))
    return new UserError(`${subject} is not installed. Install Aplus again.`, 'unavailable');
  const fault = faultOf(error);
  if (!fault) return undefined;
  const remedy = `Run "npm rebuild better-sqlite3 --ignore-scripts=false" in ${installFolder()}`;
  return new UserError(`${subject} ${fault}. ${remedy}. The database is untouched.`, 'unavailable');
}
