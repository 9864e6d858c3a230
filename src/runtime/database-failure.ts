import { UserError } from '../lib/errors.ts';
import { diskFullError, isDiskFull, isLocked, isReadOnly } from './disk-full.ts';

/**
 * PostgreSQL could not be reached, or the connection to it was lost. This is no `UserError`, since the market would take
 * one for a vendor's outage.
 */
export class DatabaseDown extends Error {
  override readonly name: string = 'DatabaseDown';
}

/** Whether SQLite found that its file is not a sound database. */
export const isDamaged = (error: unknown): boolean =>
  error instanceof Error && 'code' in error && /^SQLITE_(CORRUPT|NOTADB)/.test(String(error.code));

function adviceOn(error: unknown): string | undefined {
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
  if (isDiskFull(error)) return diskFullError();
  const advice = adviceOn(error);
  return advice ? new UserError(advice, 'unavailable') : undefined;
}
