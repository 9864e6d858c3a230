import { restore } from '../../store/backup.ts';
import { showLocation } from '../../store/engine.ts';
import { copyArguments, reportCopy, stoppable } from './copying.ts';
import type { Program } from './program.ts';

export const run: Program = async (call) => {
  const { place, replace } = copyArguments(call, 'restore FILE');
  const { database } = call.config();
  const { rows, damagedFile } = await stoppable((signal) => restore(place, database, replace, signal));
  const advice = [
    ...(damagedFile ? [`The damaged database is kept as ${damagedFile}.`] : []),
    ...(rows.portfolios > 0 ? ['Run aplus doctor to check that your key opens the portfolios.'] : []),
  ];
  reportCopy(call, rows, showLocation(database), advice);
  return 0;
};
