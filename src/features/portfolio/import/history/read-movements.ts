import { mapWithPauses } from '../../../../runtime/event-loop.ts';
import { traitsOf } from '../../../../scoring/registry.ts';
import { has } from '../columns.ts';
import { isOrderUnproven, timesOf } from '../dates.ts';
import { identityOf, keyOf, skippedRow } from '../identity.ts';
import { otherThanHolding } from '../non-holdings.ts';
import type { Skipped } from '../positions.ts';
import type { SheetRow } from '../rows.ts';
import { type Reading, requireDistinctColumns, requireHeaderWidth } from '../section-rows.ts';
import { cellOf, type Section } from '../sections.ts';
import { coinCode } from '../symbols.ts';
import { actionIn, actionOf, isTrade, statusIn } from './actions.ts';
import { counterLegs, exchangedFor, type Leg, namedLegs, withLedgerFee } from './coin-legs.ts';
import { conventionsOf, type Entry } from './conventions.ts';
import { effectOf } from './effects.ts';
import type { Movement } from './movement.ts';

function entryOf(section: Section, row: SheetRow, { described }: Reading): Entry {
  const own = identityOf(section, row);
  const action =
    actionOf(section, row) ?? (section.title && /\) split\b/i.test(cellOf(section, row, 'name')) ? 'split' : undefined);
  const other = otherThanHolding(section, row, own);
  // Beside a code, a description may be about the transaction, and is trusted as a name only on a plain trade.
  const { name, ...codes } = own;
  const isName =
    name && (!(own.symbol ?? own.isin) || (isTrade(action) && !isTrade(actionIn(name)) && !name.includes('@')));
  return { row, action, other, asset: { ...described.get(keyOf(own)), ...codes, ...(isName && { name }) } };
}

/** What each row of a table of transactions does, oldest first as far as the order of the rows shows it. */
export async function movementsOf(
  section: Section,
  reading: Reading,
): Promise<{ movements: Movement[]; skipped: Skipped[] }> {
  requireDistinctColumns(section, reading.name);
  const { columns, rows } = section;
  const entries = await mapWithPauses(rows, (row) => entryOf(section, row, reading));
  const conventions = conventionsOf(section, entries, reading);
  const dated = (['tradeDate', 'date', 'acquired'] as const).find((each) => has(columns, each)) ?? 'paid';
  const times = await timesOf(section, dated);
  const isDayUnsure = isOrderUnproven(section, dated);
  const hasOrders = rows.some((row) => /^order$/i.test(cellOf(section, row, 'level')));
  const noted = (row: SheetRow, code: string = ''): string =>
    `${times.get(row)} ${cellOf(section, row, 'note')} ${coinCode(code)}`;
  const booked = new Set(section.coins ? entries.map(({ row, asset }) => noted(row, asset.symbol)) : []);
  const seen = new Set<string>();

  const legsOf = ({ row, asset, action, other }: Entry): Leg[] | string => {
    const level = cellOf(section, row, 'level');
    if (/lot|summary/i.test(level) || (hasOrders && /^(trade|execution)$/i.test(level)))
      return 'counted in the row of its order';
    if (/[1-9a-z]/i.test(cellOf(section, row, 'id'))) {
      if (seen.has(row.cells.join('\n'))) return 'a repeat of an earlier row with the same ID';
      seen.add(row.cells.join('\n'));
    }
    const isVoid = statusIn(cellOf(section, row, 'status')) === 'unfilled';
    const named = isVoid || !section.coins ? [] : namedLegs(conventions, row);
    if (other || keyOf(asset) === '') return named.length > 0 ? named : (other ?? 'it names no asset');
    // Where assets have codes, a row with only words and no units describes cash, such as interest.
    const isDescribed = has(columns, 'symbol', 'isin') && !(asset.symbol ?? asset.isin);
    if (isDescribed && !isTrade(action) && !/[1-9]/.test(cellOf(section, row, 'quantity'))) return 'it names no asset';
    requireHeaderWidth(section, row, reading.name);
    // A conversion may have a row for each coin, and then neither row speaks for the other.
    const target = exchangedFor(conventions, row)?.code;
    const isTarget = action === 'convert' && target !== undefined && coinCode(target) === asset.symbol;
    const plain = effectOf(conventions, row, asset, isTarget ? 'buy' : action);
    const effect = typeof plain === 'string' ? plain : withLedgerFee(conventions, row, plain);
    if (typeof effect === 'string') return effect;
    const hasOwnRow = target !== undefined && booked.has(noted(row, target));
    const counter =
      effect.kind === 'move' && traitsOf(asset.type).onChain && !hasOwnRow
        ? counterLegs(conventions, row, action, effect.units)
        : [];
    if (action === 'convert' && effect.kind === 'move' && !target && !conventions.isLedger && named.length === 0) {
      return [{ kind: 'doubt', reason: 'it does not say what was converted into what', asset }];
    }
    return [{ ...effect, asset }, ...counter, ...named];
  };

  const skipped: Skipped[] = [];
  const byRow = await mapWithPauses(entries, (entry): Movement[] => {
    const { row } = entry;
    const legs = legsOf(entry);
    if (typeof legs !== 'string')
      return legs.map((leg) => ({ ...leg, line: row.line, time: times.get(row), isDayUnsure }));
    // A description on a row of cash may name a person or a bank.
    const skip = skippedRow(section, row, legs);
    skipped.push(entry.asset.symbol || entry.asset.isin ? skip : { ...skip, label: '' });
    return [];
  });
  const moments = [...times.values()];
  const isNewestFirst = (moments[0] ?? 0) > (moments.at(-1) ?? 0);
  return { movements: (isNewestFirst ? byRow.reverse() : byRow).flat(), skipped };
}
