import { UserError } from '../lib/errors.ts';

/** The codes for a full disk. SQLite reports a quota, or a log index that cannot grow, as an I/O error. */
const CODES: ReadonlySet<string> = new Set([
  'SQLITE_FULL',
  'SQLITE_IOERR_WRITE',
  'SQLITE_IOERR_SHMSIZE',
  '53100',
  'ENOSPC',
  'EDQUOT',
]);

const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

export const isDiskFull = (error: unknown): boolean => CODES.has(codeOf(error));

/** PostgreSQL's code is what a standby answers, and a database that an administrator has made read-only. */
export const isReadOnly = (error: unknown): boolean => /^(SQLITE_READONLY|25006$)/.test(codeOf(error));

/** Whether another process kept SQLite's lock for longer than a statement waits. */
export const isLocked = (error: unknown): boolean => codeOf(error).startsWith('SQLITE_BUSY');

export const DISK_FULL = "the bot's disk is full or cannot be written";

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

/**
 * PostgreSQL could not be reached, or the connection to it was lost. This is no `UserError`, since the market would take
 * one for a vendor's outage.
 */
export class DatabaseDown extends Error {
  override readonly name: string = 'DatabaseDown';
}

/** Whether SQLite found that its file is not a sound database. */
export const isDamaged = (error: unknown): boolean => /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error));

function adviceOn(error: unknown): string | undefined {
  if (isDiskFull(error))
    return `That could not be saved, because ${DISK_FULL}. What was saved before is safe. Whoever runs this bot must free some space.`;
  // A connection can be lost after a write has gone through, so nothing is promised about the change.
  if (error instanceof DatabaseDown)
    return "The bot's database is down or cannot be reached. Try again in a few minutes. If you were changing something, first look whether it was saved.";
  if (isLocked(error))
    return "That could not be saved, because another process has locked the bot's database. What was saved before is safe. Try again in a minute.";
  if (isReadOnly(error))
    return "That could not be saved, because the bot's database is read-only. What was saved before is safe. Whoever runs this bot must run aplus doctor.";
  if (isDamaged(error)) return "The bot's database is damaged. Whoever runs this bot must run aplus doctor.";
  return undefined;
}

/** What users are told when the database has failed. It is undefined for any other error. */
export function databaseFailure(error: unknown): UserError | undefined {
  const advice = adviceOn(error);
  return advice ? new UserError(advice, 'unavailable') : undefined;
}
