import { groupBy } from '../../lib/collections.ts';
import { plural, quoted } from '../../lib/format.ts';
import type { Change } from '../../portfolio/import/changes.ts';
import type { ReadAs, Skipped } from '../../portfolio/import/positions.ts';
import { someOf } from '../../portfolio/import/some-of.ts';
import type { HoldingsResult } from '../../tools/results.ts';

const MOST_ALIKE = 3;

function readAsLine({ kind, format, quantityColumn }: ReadAs): string {
  if (kind === 'transactions') {
    return 'Read as a list of transactions, and added up. Check the quantities: it cannot show what you held before it starts.';
  }
  if (format === 'ofx') return 'Read as the positions of an OFX statement.';
  return `Read as a list of positions${quantityColumn ? `, with the quantities under ${quoted(quantityColumn)}` : ''}.`;
}

function changeLine(title: string, changes: readonly Change[], show: (change: Change) => string): string[] {
  return changes.length > 0 ? [`${title}: ${someOf(changes.map(show))}.`] : [];
}

/** What the file was read as, and what it changed. */
export function importSummary({ readAs, replaced, changes = [], doubts = [] }: HoldingsResult): string[] {
  if (!readAs) return [];
  const opening = [readAsLine(readAs)];
  if (doubts.length > 0) opening.push('Enter what is in doubt with /portfolio add, or import a longer history.');
  if (!replaced) return opening;
  const added = changes.filter(({ before }) => before === 0);
  const removed = changes.filter(({ after }) => after === 0);
  const changed = changes.filter(({ before, after }) => before > 0 && after > 0);
  return [
    ...opening,
    `They replace the ${plural(replaced, 'holding')} that you had.${changes.length === 0 ? ' No quantity changed.' : ''}`,
    ...changeLine('New', added, ({ symbol }) => symbol),
    ...changeLine('Changed', changed, ({ symbol, before, after }) => `${symbol} from ${before} to ${after}`),
    ...changeLine('Gone', removed, ({ symbol }) => symbol),
  ];
}

export const rowRemark = ({ line, label, reason }: Skipped): string =>
  `Line ${line}${label ? `, ${label}` : ''}: ${reason}`;

/** A history has many rows that move nothing, so those with one reason share a line. */
export function skippedRemarks({ skipped = [], readAs }: HoldingsResult): string[] {
  if (readAs?.kind !== 'transactions') return skipped.map(rowRemark);
  return [...groupBy(skipped, ({ reason }) => reason)].flatMap(([reason, rows]) =>
    rows.length > MOST_ALIKE
      ? [`${plural(rows.length, 'row')}, from line ${rows[0]?.line}: ${reason}`]
      : rows.map(rowRemark),
  );
}
