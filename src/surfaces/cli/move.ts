import { UserError } from '../../lib/errors.ts';
import { restore } from '../../store/backup.ts';
import { isPostgres, showLocation } from '../../store/engine.ts';
import { requireUnused } from '../../store/in-use.ts';
import { copyArguments, reportCopy, stoppable } from './copying.ts';
import type { Program } from './program.ts';

export const run: Program = async (call) => {
  const { place, replace } = copyArguments(call, 'move postgres://USER@HOST/DATABASE');
  const { database, keyFile, PORTFOLIO_ENCRYPTION_KEY } = call.config();
  if (!isPostgres(place)) throw new UserError('The target must be a postgres:// address.');
  if (isPostgres(database)) {
    throw new UserError(
      'DISCOVERY_DATABASE_URL is already PostgreSQL. Point it at the SQLite file until that is moved.',
    );
  }
  // What a running bot stored after the copy would stay behind.
  await requireUnused(database);
  const { rows } = await stoppable((signal) => restore(database, place, replace, signal));
  const needsKey = rows.portfolios > 0 && !PORTFOLIO_ENCRYPTION_KEY;
  reportCopy(call, rows, showLocation(place), [
    `Now set DISCOVERY_DATABASE_URL to that address. ${database} is unchanged.`,
    ...(needsKey ? [`Set PORTFOLIO_ENCRYPTION_KEY to the text in ${keyFile}, or no portfolio will open.`] : []),
  ]);
  return 0;
};
