import { existsSync, statSync } from 'node:fs';
import { UserError } from '../../lib/errors.ts';
import { count, listed, plural } from '../../lib/format.ts';
import { backUp, restore } from '../../store/backup.ts';
import type { RowCounts } from '../../store/copy.ts';
import { isPostgres, showLocation } from '../../store/engine.ts';
import { requireUnused } from '../../store/in-use.ts';
import type { Program, Run } from './program.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long a stopped copy may wait for a database that does not answer. */
const STOP_MS = 3000;

/** Gives `work` a signal in place of the process being killed, so that it can undo its work and remove its drafts. */
async function stoppable<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stopping = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const stop = (name: string): void => {
    stopping.abort(new UserError(`Stopped by ${name}. Nothing was changed.`));
    timer ??= setTimeout(() => process.exit(1), STOP_MS);
  };
  for (const name of SIGNALS) process.on(name, stop);
  try {
    return await work(stopping.signal);
  } finally {
    clearTimeout(timer);
    for (const name of SIGNALS) process.off(name, stop);
  }
}

/** Parses the arguments of `restore` and `move`. */
function copyArguments({ words }: Run, usage: string): { place: string; replace: boolean } {
  const [place, extra] = words.filter((word) => word !== '--replace');
  if (!place || place.startsWith('-') || extra) throw new UserError(`Usage: aplus ${usage} [--replace]`);
  return { place, replace: words.includes('--replace') };
}

function reportCopy({ json, stdout }: Run, rows: RowCounts, target: string, advice: readonly string[]): void {
  const what = listed([
    plural(rows.watches, 'watched asset'),
    plural(rows.portfolios, 'portfolio'),
    plural(rows.outbox, 'unsent message'),
    'all else',
  ]);
  stdout.write(`${json ? JSON.stringify({ rows }) : [`Copied ${what} to ${target}.`, ...advice].join('\n')}\n`);
}

export const runBackup: Program = async ({ words: [file, extra], json, config, stdout }) => {
  if (!file || file.startsWith('-') || extra) throw new UserError('Usage: aplus backup FILE');
  const { database, keyFile, PORTFOLIO_ENCRYPTION_KEY } = config();
  await stoppable((signal) => backUp(database, file, signal));
  const bytes = statSync(file).size;
  const key = PORTFOLIO_ENCRYPTION_KEY ? 'PORTFOLIO_ENCRYPTION_KEY' : existsSync(keyFile) && keyFile;
  const note = key ? ` Its portfolios open only with ${key}, so keep a copy of that elsewhere.` : '';
  stdout.write(json ? `${JSON.stringify({ file, bytes })}\n` : `Wrote ${file} (${count(bytes)} bytes).${note}\n`);
  return 0;
};

export const runRestore: Program = async (call) => {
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

export const runMove: Program = async (call) => {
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
