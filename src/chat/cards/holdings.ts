import { plural } from '../../lib/format.ts';
import { type Holding, labelOf } from '../../portfolio/holdings.ts';
import type { HoldingsResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Row } from '../card.ts';
import { clipped, shortName } from './common.ts';
import { importSummary, rowRemark, skippedRemarks } from './import.ts';

export function holdingsCard(result: HoldingsResult): Card {
  const { action, holdings, notes = [], doubts = [], csv } = result;
  const amount = plural(holdings.length, 'holding');
  const titles = {
    import: `Imported ${amount}${doubts.length > 0 ? `, and left out ${doubts.length} in doubt` : ''}`,
    add: 'Added to your portfolio',
    remove: notes.length > 0 ? 'Removed from your portfolio' : `Removed ${amount}`,
    undo: holdings.length > 0 ? `Undone: you have ${amount}` : 'Undone: your portfolio is empty',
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
