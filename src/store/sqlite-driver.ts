// The driver is imported from here, so that it is built before anything opens a file with it.
import Sqlite from 'better-sqlite3';
import { buildDriver } from './native-module.ts';

try {
  new Sqlite(':memory:').close();
} catch (error) {
  // Any other fault shows again when a database is opened, and is explained there.
  if (error instanceof Error && error.message.includes('Could not locate the bindings file')) buildDriver();
}

export { Sqlite };
