import { UserError } from '../../lib/errors.ts';
import { listed, plural } from '../../lib/format.ts';
import type { RowCounts } from '../../store/copy.ts';
import type { Run } from './program.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** How long a stopped copy may wait for a database that does not answer. */
const STOP_MS = 3000;

/** Gives `work` a signal in place of the process being killed, so that it can undo its work and remove its drafts. */
export async function stoppable<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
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
export function copyArguments({ words }: Run, usage: string): { place: string; replace: boolean } {
  const [place, extra] = words.filter((word) => word !== '--replace');
  if (!place || place.startsWith('-') || extra) throw new UserError(`Usage: aplus ${usage} [--replace]`);
  return { place, replace: words.includes('--replace') };
}

export function reportCopy({ json, stdout }: Run, rows: RowCounts, target: string, advice: readonly string[]): void {
  const what = listed([
    plural(rows.watches, 'watched asset'),
    plural(rows.portfolios, 'portfolio'),
    plural(rows.outbox, 'unsent message'),
    'all else',
  ]);
  stdout.write(`${json ? JSON.stringify({ rows }) : [`Copied ${what} to ${target}.`, ...advice].join('\n')}\n`);
}
