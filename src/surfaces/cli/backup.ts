import { existsSync, statSync } from 'node:fs';
import { UserError } from '../../lib/errors.ts';
import { count } from '../../lib/format.ts';
import { backUp } from '../../store/backup.ts';
import { stoppable } from './copying.ts';
import type { Program } from './program.ts';

export const run: Program = async ({ words: [file, extra], json, config, stdout }) => {
  if (!file || file.startsWith('-') || extra) throw new UserError('Usage: aplus backup FILE');
  const { database, keyFile, PORTFOLIO_ENCRYPTION_KEY } = config();
  await stoppable((signal) => backUp(database, file, signal));
  const bytes = statSync(file).size;
  const key = PORTFOLIO_ENCRYPTION_KEY ? 'PORTFOLIO_ENCRYPTION_KEY' : existsSync(keyFile) && keyFile;
  const note = key ? ` Its portfolios open only with ${key}, so keep a copy of that elsewhere.` : '';
  stdout.write(json ? `${JSON.stringify({ file, bytes })}\n` : `Wrote ${file} (${count(bytes)} bytes).${note}\n`);
  return 0;
};
