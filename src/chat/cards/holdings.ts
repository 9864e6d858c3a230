import { plural } from '../../lib/format.ts';
import { labelOf } from '../../portfolio/holdings.ts';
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
  const unresolved: Row[] = holdings
    .filter(({ asset }) => !asset)
    .map((holding) => ({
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
      rows: holdings.flatMap(({ asset, quantity }) =>
        asset
          ? [[{ text: asset.symbol }, { text: String(quantity) }, { text: clipped(shortName(asset.name), 20) }]]
          : [],
      ),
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
      { heading: action === 'import' ? 'Kept, but not matched to a known asset' : undefined, rows: unresolved },
      {
        heading: 'Skipped',
        rows: bullets(skippedRemarks(result)),
      },
    ],
    buttons: action === 'delete' ? [] : [{ label: 'Show', command: '/portfolio show' }],
  });
}
