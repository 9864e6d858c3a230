import { mapWithPauses } from '../../../runtime/event-loop.ts';
import { has, holdsQuantities } from './columns.ts';
import { actionCellsOf, actionIn, isTrade } from './history/actions.ts';
import type { SheetRow } from './rows.ts';
import { assetCellOf, cellOf, type Section } from './sections.ts';

export type SectionKind = 'positions' | 'transactions' | 'other';

const KIND_OF_FUND = /^exchange.traded/i;

export const isNegative = (cell: string): boolean => /^[$€£]?[-−(].*[1-9]|[1-9].*-$/.test(cell);

/** Whether one asset has units with both signs in one account, so that it was bought and sold. */
function hasBothSigns(section: Section): boolean {
  const signs = new Map<string, boolean>();
  return section.rows.some((row) => {
    const asset = assetCellOf(section, row);
    const key = `${cellOf(section, row, 'account')} ${asset}`;
    const negative = isNegative(cellOf(section, row, 'quantity'));
    if (!signs.has(key)) signs.set(key, negative);
    return asset !== '' && signs.get(key) !== negative;
  });
}

/** Whether a row has the signs of a trade. A short position has a minus on both its units and its value. */
function isSignedMove(section: Section, row: SheetRow): boolean {
  const leaves = isNegative(cellOf(section, row, 'quantity'));
  const isShort = leaves && isNegative(cellOf(section, row, 'value'));
  const pays = (['total', 'amount', 'value'] as const).some((each) => isNegative(cellOf(section, row, each)));
  return assetCellOf(section, row) !== '' && (leaves || pays) && !isShort;
}

/** A table is a list of positions only if it has assets and quantities, and nothing in it speaks of transactions. */
export async function kindOf(section: Section): Promise<SectionKind> {
  const { columns, title, rows } = section;
  if (title) {
    if (!holdsQuantities(columns) || /summary/i.test(title)) return 'other';
    if (/posi[tcz]i|holdings/i.test(title)) return 'positions';
    return /trades|transa[ck]ti|transfers|corporate actions/i.test(title) ? 'transactions' : 'other';
  }
  if (has(columns, 'fromAsset') && has(columns, 'toAsset')) return 'transactions';
  const isDated = has(columns, 'date', 'tradeDate');
  const stated = rows.some(
    (row) => !/^(long|short|hold)?$/i.test(cellOf(section, row, 'side') || cellOf(section, row, 'action')),
  );
  const actions = (
    await mapWithPauses(rows, (row) =>
      actionCellsOf(section, row).flatMap((cell) => (KIND_OF_FUND.test(cell) ? [] : (actionIn(cell) ?? []))),
    )
  ).flat();
  // "Dividend" can be a kind of holding too, so a Type column needs a plainer word or dates.
  const acts = stated || actions.some((each) => isTrade(each) || (isDated && each !== 'payout'));
  if (!holdsQuantities(columns)) return acts || has(columns, 'trade', 'tradeDate') ? 'transactions' : 'other';
  if (has(columns, 'closed')) return 'positions';
  const isValued = has(columns, 'lastPrice', 'marketValue');
  // A tracker's lots have trade dates and sides too, but stand beside today's price.
  if (has(columns, 'lastPrice') && (!acts || actions.every(isTrade))) return 'positions';
  if (acts) return isValued && !isDated && actions.every(isTrade) ? 'positions' : 'transactions';
  if ((isDated || !isValued) && hasBothSigns(section)) return 'transactions';
  if (isDated && !isValued && rows.some((row) => isSignedMove(section, row))) return 'transactions';
  if (isValued || has(columns, 'totalCost', 'unitCost'))
    return has(columns, 'trade') && !isValued ? 'transactions' : 'positions';
  const onlyPayouts = isDated && actions.length === rows.length && actions.every((each) => each === 'payout');
  return has(columns, 'trade', 'tradeDate', 'paid') || onlyPayouts ? 'transactions' : 'positions';
}
