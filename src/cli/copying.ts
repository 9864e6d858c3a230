import { UserError } from '../lib/errors.ts';
import { listed, plural } from '../lib/format.ts';
import type { RowCounts } from '../store/copy.ts';
import type { Run } from './program.ts';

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
