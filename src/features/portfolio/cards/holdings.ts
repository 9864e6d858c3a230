import { bullets, type Card, card, lines, type Row } from '../../../core/card.ts';
import { clipped, shortName } from '../../../core/card-parts.ts';
import { groupBy } from '../../../lib/collections.ts';
import { count, listed, money, plural, quoted, someOf } from '../../../lib/format.ts';
import { accountOf } from '../accounts.ts';
import type { HoldingsResult } from '../changes.ts';
import { type Balance, type Holding, labelOf } from '../holdings.ts';
import type { Change } from '../import/changes.ts';
import type { ReadAs, Skipped } from '../import/positions.ts';

export const balanceRow = ({ label, amount, currency, account, kind }: Balance, withAccount: boolean): Row => ({
  label,
  text: [
    currency ? money(amount, currency) : count(amount),
    kind && 'counted as bonds',
    withAccount && accountOf({ account }),
  ]
    .filter(Boolean)
    .join(' · '),
});

export function holdingsCard(result: HoldingsResult): Card {
  const { action, holdings, notes = [], doubts = [], csv, account, cash = [] } = result;
  const amount = plural(holdings.length, 'holding');
  const titles = {
    import: `Imported ${amount}${account ? ` into ${account}` : ''}${doubts.length > 0 ? `, and left out ${doubts.length} in doubt` : ''}`,
    add: `Added to ${account ?? 'your portfolio'}`,
    remove: notes.length > 0 || account ? `Removed from ${account ?? 'your portfolio'}` : `Removed ${amount}`,
    cash: cash.length > 0 ? 'Your cash is set' : 'You have no cash listed',
    undo: holdings.length + cash.length > 0 ? `Undone: you have ${amount}` : 'Undone: your portfolio is empty',
    export: `Your ${amount}, as CSV`,
    delete: 'Your portfolio is deleted',
  };
  // An import lists what it could not match apart, since that may be a misreading.
  const isApart = ({ asset }: Holding): boolean => action === 'import' && !asset;
  const unresolved: Row[] = holdings.filter(isApart).map((holding) => ({
    label: labelOf(holding),
    text: [holding.quantity, holding.name].filter(Boolean).join(' · '),
  }));
  if (csv !== undefined)
    return card({ title: titles.export, sections: [{ rows: lines(...csv.trimEnd().split('\n')) }] });
  return card({
    title: titles[action],
    tone: doubts.length > 0 ? 'fair' : 'good',
    table: {
      columns: [{ title: 'Holding' }, { title: 'Quantity', align: 'right' }, { title: 'Name' }],
      rows: holdings
        .filter((holding) => !isApart(holding))
        .map((holding) => [
          { text: clipped(labelOf(holding), 20) },
          { text: String(holding.quantity) },
          { text: clipped(shortName(holding.asset?.name ?? holding.name ?? ''), 20) },
        ]),
    },
    sections: [
      {
        rows: lines(
          ...importSummary(result),
          ...notes,
          action === 'undo' && 'To reverse this, use /portfolio undo again.',
        ),
      },
      {
        heading: 'Cash and the like',
        rows: cash.map((each) => balanceRow(each, !account && cash.some((one) => 'account' in one && one.account))),
      },
      { heading: 'In doubt, so left out', rows: bullets(doubts.map(rowRemark)) },
      { heading: 'Kept, but not matched to a known asset', rows: unresolved },
      {
        heading: 'Skipped',
        rows: bullets(skippedRemarks(result)),
      },
    ],
    buttons: action === 'delete' ? [] : [{ label: 'Show', command: '/portfolio show' }],
  });
}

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
function importSummary({
  readAs,
  replaced,
  changes = [],
  doubts = [],
  account,
  otherAccounts = [],
}: HoldingsResult): string[] {
  if (!readAs) return [];
  const opening = [readAsLine(readAs)];
  if (doubts.length > 0) opening.push('Enter what is in doubt with /portfolio add, or import a longer history.');
  if (otherAccounts.length > 0) opening.push(`Kept as they were: ${listed(otherAccounts)}.`);
  if (!replaced) return opening;
  const added = changes.filter(({ before }) => before === 0);
  const removed = changes.filter(({ after }) => after === 0);
  const changed = changes.filter(({ before, after }) => before > 0 && after > 0);
  return [
    ...opening,
    `They replace the ${plural(replaced, 'holding')} that you had${account ? ' there' : ''}.${changes.length === 0 ? ' No quantity changed.' : ''}`,
    ...changeLine('New', added, ({ symbol }) => symbol),
    ...changeLine('Changed', changed, ({ symbol, before, after }) => `${symbol} from ${before} to ${after}`),
    ...changeLine('Gone', removed, ({ symbol }) => symbol),
  ];
}

const rowRemark = ({ line, label, reason }: Skipped): string => `Line ${line}${label ? `, ${label}` : ''}: ${reason}`;

/** A history has many rows that move nothing, so those with one reason share a line. */
function skippedRemarks({ skipped = [], readAs }: HoldingsResult): string[] {
  if (readAs?.kind !== 'transactions') return skipped.map(rowRemark);
  return [...groupBy(skipped, ({ reason }) => reason)].flatMap(([reason, rows]) =>
    rows.length > MOST_ALIKE
      ? [`${plural(rows.length, 'row')}, from line ${rows[0]?.line}: ${reason}`]
      : rows.map(rowRemark),
  );
}
