import { UserError } from '../lib/errors.ts';

/** The codes for a full disk. SQLite reports a quota, or a log index that cannot grow, as an I/O error. */
const CODES: ReadonlySet<unknown> = new Set([
  'SQLITE_FULL',
  'SQLITE_IOERR_WRITE',
  'SQLITE_IOERR_SHMSIZE',
  '53100',
  'ENOSPC',
  'EDQUOT',
]);

export const isDiskFull = (error: unknown): boolean =>
  error instanceof Error && 'code' in error && CODES.has(error.code);

/** PostgreSQL's code is what a standby answers, and a database that an administrator has made read-only. */
export const isReadOnly = (error: unknown): boolean =>
  error instanceof Error && 'code' in error && /^(SQLITE_READONLY|25006$)/.test(String(error.code));

/** Whether another process kept SQLite's lock for longer than a statement waits. */
export const isLocked = (error: unknown): boolean =>
  error instanceof Error && 'code' in error && String(error.code).startsWith('SQLITE_BUSY');

export const DISK_FULL = "the bot's disk is full or cannot be written";

export const diskFullError = (): UserError =>
  new UserError(
    `That could not be saved, because ${DISK_FULL}. What was saved before is safe. Whoever runs this bot must free some space.`,
    'unavailable',
  );

/** Why a database that can be read has refused a write. It is undefined for any other error. */
export function whyUnwritable(error: unknown): string | undefined {
  if (isDiskFull(error)) return DISK_FULL;
  if (isLocked(error)) return "another process has locked the bot's database";
  return isReadOnly(error) ? "the bot's database is read-only" : undefined;
}

/** For a write that an answer can do without. Any failure but a full, locked or read-only database is still thrown. */
export function ignoreDiskFull(error: unknown): void {
  if (!whyUnwritable(error)) throw error;
}
