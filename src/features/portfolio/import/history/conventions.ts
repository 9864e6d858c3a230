import { UserError } from '../../../../lib/errors.ts';
import { quoted } from '../../../../lib/format.ts';
import { UnclearColumns } from '../choice.ts';
import { has, hasVagueQuantity, namesAssets } from '../columns.ts';
import { isNegative } from '../evidence.ts';
import type { Meaning } from '../headings.ts';
import { type Identity, keyOf } from '../identity.ts';
import { isNear, type Mark, numberOf } from '../numbers.ts';
import type { SheetRow } from '../rows.ts';
import type { Reading } from '../section-rows.ts';
import { cellOf, headingOf, type Section } from '../sections.ts';
import { type Action, actionCellsOf } from './actions.ts';

const IMPLAUSIBLE_TRADE = 1e6;

/** How one table writes its transactions. */
export interface Conventions {
  section: Section;
  mark: Mark;
  /** Whether it has a column of units. Otherwise they can only stand in a comment. */
  hasUnits: boolean;
  /** Some units that leave have a minus sign. */
  isSigned: boolean;
  /** Sales have a minus sign too. */
  signsSales: boolean;
  /** Each row is a signed change to one coin's balance, whatever its action is called. */
  isLedger: boolean;
  /** It has no words for what its rows do. */
  isWordless: boolean;
}

/** As in "OPEN BUY 34/42.5 @ 11.74", where 34 of an order for 42.5 were filled. */
export const TRADE_IN_TEXT =
  /\b(?:buy|sell|bought|sold) ([\d.,]{1,20})(?:\/[\d.,]{1,20})? (?:\S{1,12} )?@ ?([\d.,]{1,20})/i;

export const moneyMeaning = ({ columns }: Section): Meaning | undefined =>
  (['total', 'amount', 'value', 'cost', 'marketValue'] as const).find(
    (each) => columns[each] !== undefined && columns[each] !== columns.quantity,
  );

export interface Entry {
  row: SheetRow;
  asset: Identity;
  action?: Action;
  /** Why the row is about no stock, fund or coin. */
  other?: string;
}

/** A heading such as Amount is money in most histories. It is units where prices and totals prove it, or for coins. */
function hasUnits(section: Section, mark: Mark): boolean {
  if (!hasVagueQuantity(section.columns)) return has(section.columns, 'quantity');
  const meaning = moneyMeaning(section);
  const proofs = section.rows.slice(0, 100).flatMap((row) => {
    const [units, price, total] = (['quantity', 'price', meaning] as const).map(
      (each) => each && numberOf(section, row, each, mark),
    );
    return units && price && total ? [isNear(Math.abs(units * price), Math.abs(total), 0.1)] : [];
  });
  if (proofs.length > 0) return 2 * proofs.filter(Boolean).length > proofs.length;
  // With no total to prove it, an amount that would be millions at its price is likelier to be the money that was paid.
  const isImplausible = (row: SheetRow): boolean =>
    Math.abs((numberOf(section, row, 'quantity', mark) ?? 0) * (numberOf(section, row, 'price', mark) ?? 0)) >
    IMPLAUSIBLE_TRADE;
  return section.coins !== undefined && !section.rows.slice(0, 100).some(isImplausible);
}

export function conventionsOf(section: Section, entries: readonly Entry[], { mark, name }: Reading): Conventions {
  const refusal = (lack: string): UserError =>
    new UnclearColumns(
      `${name} is a list of transactions (header on line ${section.line}), but ${lack}. Export your positions instead.`,
    );
  const { columns, rows } = section;
  const inUnits = hasUnits(section, mark);
  const inLegs = has(columns, 'fromAsset') && has(columns, 'toAsset');
  if (!inLegs && !namesAssets(columns)) throw refusal('no column names an asset');
  const inText = (row: SheetRow): boolean =>
    TRADE_IN_TEXT.test(`${cellOf(section, row, 'note')} ${cellOf(section, row, 'name')}`);
  if (!inLegs && !inUnits && !rows.some(inText)) {
    const vague = has(columns, 'quantity') ? `, and ${quoted(headingOf(section, 'quantity'))} may be money` : '';
    throw refusal(`no column gives the number of units${vague}`);
  }
  const negatives = inUnits ? entries.filter(({ row }) => isNegative(cellOf(section, row, 'quantity'))) : [];
  const isSigned = negatives.length > 0;
  const unsignedExit = ({ row, action }: Entry): boolean =>
    (action === 'sell' || action === 'out') && !isNegative(cellOf(section, row, 'quantity'));
  const isCoinList = section.coins !== undefined && hasVagueQuantity(columns) && !has(columns, 'side', 'price');
  const money = moneyMeaning(section);
  const receives = ({ row, other }: Entry): boolean => !other && !(money && isNegative(cellOf(section, row, money)));
  const isWordless = rows.every((row) => actionCellsOf(section, row).length === 0);
  // Where purchases are in money with one sign and sales with the other, nothing says which is which.
  if (
    isWordless &&
    !inLegs &&
    !isSigned &&
    !section.title &&
    entries.some((each) => !each.action && keyOf(each.asset) && receives(each))
  ) {
    throw new UserError(refusal('no column says which rows are purchases and which are sales').message);
  }
  return {
    section,
    mark,
    hasUnits: inUnits,
    isSigned: isSigned || section.title !== undefined,
    signsSales: negatives.some(({ action, other }) => action === 'sell' && !other),
    isLedger:
      isCoinList && (has(columns, 'change') || ((isSigned || has(columns, 'balance')) && !entries.some(unsignedExit))),
    isWordless,
  };
}
