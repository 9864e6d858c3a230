import { isReadOnly } from '../runtime/disk-full.ts';
import { causeOf, isPostgres } from './engine.ts';

const CHECK = 'Check DISCOVERY_DATABASE_URL';

function codeOf(error: unknown): string {
  const { code, cause } = (error ?? {}) as { code?: string; cause?: unknown };
  return code ?? (cause ? codeOf(cause) : '');
}

/** The user in the address, as SQL names it. */
function roleIn(location: string): string {
  const name = /\/\/([\w.-]+)[:@]/.exec(location)?.[1] ?? 'USER';
  return /^([a-z_][a-z\d_]*|USER)$/.test(name) ? name : `"${name}"`;
}

/** What to do about a database that cannot be opened, as a sentence without its full stop. */
export function openingAdvice(error: unknown, location: string): string {
  const code = codeOf(error);
  if (!isPostgres(location))
    return isReadOnly(error) || /^(EACCES|EROFS|SQLITE_CANTOPEN)/.test(code)
      ? `${CHECK}, and that this user may write to the file and its folder`
      : CHECK;
  // Since PostgreSQL 15, only a database's owner may create tables in it by default.
  if (code === '42501' && /schema public/.test(causeOf(error)))
    return `As an administrator of that database, run: GRANT CREATE ON SCHEMA public TO ${roleIn(location)}; Then try again`;
  if (/CERT|SIGNATURE/.test(code))
    return `${CHECK}: its sslrootcert must name the authority of the server's certificate`;
  return /^(ECONNREFUSED|ETIMEDOUT|57P03)$/.test(code) ? `${CHECK}, and that the server is running` : CHECK;
}
