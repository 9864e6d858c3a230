import type { Dialect, Kysely } from 'kysely';
import type { Schema } from './schema.ts';

/** All that differs between SQLite and PostgreSQL. */
export interface Engine {
  dialect: Dialect;
  /** A query with one row if the table of applied migrations exists. */
  findMigrations: string;
  /** Runs once the database is known not to be from a newer version. Returns the schema that holds the tables. */
  prepare(db: Kysely<Schema>): Promise<string | undefined>;
}

export const isPostgres = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location);

/** Without the user, password and parameters that an address may hold. A password in either place may hold an @. */
export const showLocation = (location: string): string =>
  isPostgres(location)
    ? location
        .replace(/\?\w+=.*/, '')
        .replace(/\/\/.*@/, '//')
        .replace(/\?.*/, '')
    : location;

/** A refused connection to a host with several addresses has a code and no message. */
export const causeOf = (error: unknown): string =>
  error instanceof Error ? error.message || String((error as NodeJS.ErrnoException).code) : String(error);
