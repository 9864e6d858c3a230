import { unique } from '../../../lib/collections.ts';
import { isIsin } from '../../../market/symbols.ts';
import { pause } from '../../../runtime/event-loop.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { COST_WORDS, has, meaningOf, namesAssets } from './columns.ts';
import { looksLikeDate } from './dates.ts';
import type { Meaning } from './headings.ts';
import { actionIn, isTrade } from './history/actions.ts';
import { priceMeaning, valueMeaning } from './money.ts';
import { isNear, type Mark, numberIn } from './numbers.ts';
import { assetCellOf, cellOf, headingOf, type Section } from './sections.ts';
import { builtInTypes, CURRENCY, coinCode, isKnownCoin, pairIn, TICKER } from './symbols.ts';

const SAMPLED_ROWS = 100;
const MOST_TRIED = 20;

const sampleOf = ({ rows }: Section, column: number): string[] =>
  rows.slice(0, SAMPLED_ROWS).flatMap(({ cells }) => (/[^-]/.test(cells[column] ?? '') ? (cells[column] ?? []) : []));

const most = (cells: readonly string[], test: (cell: string) => boolean): boolean =>
  2 * cells.filter(test).length > cells.length;

function unknownColumns({ cells, columns }: Section): number[] {
  const known = Object.values(columns);
  return [...cells.keys()].filter((i) => !known.includes(i));
}

async function columnWhere(
  section: Section,
  test: (cells: string[], column: number) => boolean,
  also: readonly (number | undefined)[] = [],
): Promise<number | undefined> {
  for (const column of [...unknownColumns(section), ...also]) {
    await pause();
    if (column !== undefined && test(sampleOf(section, column), column)) return column;
  }
  return undefined;
}

const coinIn = (code: string): string => coinCode(pairIn(code, code.length > 5)?.base ?? code);

/** Whether the symbols are a wallet's: mostly coins, one of them among the largest, and none a well-known share or fund. */
function areCoins(cells: readonly string[]): boolean {
  const codes = unique(cells.map(coinIn)).filter((code) => !CURRENCY.test(code) && !/^total/i.test(code));
  const isSecurity = (code: string): boolean => builtInTypes(code).some((type) => !traitsOf(type).onChain);
  return (
    most(codes, isKnownCoin) &&
    codes.some((code) => builtInTypes(code).some((type) => traitsOf(type).onChain) && !isSecurity(code)) &&
    !codes.some((code) => isSecurity(code) && !isKnownCoin(code))
  );
}

function markCoins(section: Section): void {
  const { columns } = section;
  const holdsCoins = (column?: number): boolean => column !== undefined && areCoins(sampleOf(section, column));
  if (has(columns, 'isin', 'cusip')) return;
  let stated = /coin|token|[ck]rypto|pair/i.test(headingOf(section, 'symbol')) || has(columns, 'fromAsset');
  for (const meaning of ['currency', 'exchange', 'name'] as const) {
    if (has(columns, 'symbol') || !holdsCoins(columns[meaning])) continue;
    columns.symbol = columns[meaning];
    delete columns[meaning];
    stated ||= meaning !== 'name';
  }
  if (stated || holdsCoins(columns.symbol)) {
    const sends = (column?: number): boolean =>
      column !== undefined && sampleOf(section, column).some((cell) => /^(send|receive|convert)$|staking/i.test(cell));
    section.coins =
      stated || sends(columns.action ?? columns.type) || has(columns, 'wallet', 'toAsset', 'feeCurrency')
        ? 'stated'
        : 'inferred';
    const isLedger = has(columns, 'action', 'type') && has(columns, 'date', 'tradeDate');
    columns.quantity ??= isLedger ? (columns.change ?? columns.volume) : (columns.balance ?? columns.total);
  }
}

/** Finds what is missing of the quantity, the price and the value, where the first two give the third on every row. */
async function learnByArithmetic(section: Section, mark: Mark): Promise<void> {
  const { columns, cells } = section;
  const [price, value] = [priceMeaning(section), valueMeaning(section)];
  const free = unknownColumns(section)
    .filter((i) => !COST_WORDS.test(cells[i] ?? ''))
    .slice(0, MOST_TRIED);
  const among = (meaning: Meaning, also?: number): (number | undefined)[] =>
    has(columns, meaning) ? [columns[meaning]] : [...free, also];
  const rows = section.rows.slice(0, SAMPLED_ROWS);
  const numbers = (column = -1): number[] =>
    rows.map((row) => row.numbers?.get(column) ?? numberIn(row.cells[column] ?? '', mark) ?? 0);
  const isLedger = has(columns, 'action', 'side', 'date', 'tradeDate');
  if (has(columns, 'quantity') ? isLedger || has(columns, price, value) : !has(columns, price) || !has(columns, value))
    return;
  for (const a of among('quantity', columns.volume)) {
    for (const b of among(price)) {
      const [units, prices] = [numbers(a), numbers(b)];
      for (const c of a === b ? [] : among(value, columns.balance)) {
        await pause();
        const proofs = numbers(c).flatMap((total, i) =>
          total && prices[i] ? isNear((units[i] ?? 0) * (prices[i] ?? 0), total, 0.005) : [],
        );
        if (c === a || c === b || proofs.length < 2 || proofs.includes(false)) continue;
        Object.assign(columns, { quantity: a, [price]: b, [value]: c });
        return;
      }
    }
  }
}

async function learnAction(section: Section): Promise<void> {
  const { columns, rows } = section;
  // With no dates and one row for each asset, "Buy" and "Sell" under an unknown heading are likelier to be ratings.
  const assets = rows.map((row) => assetCellOf(section, row)).filter(Boolean);
  const repeats = unique(assets).length < assets.length && !has(columns, 'marketValue');
  if (has(columns, 'side', 'action', 'lastPrice') || !(repeats || has(columns, 'date', 'tradeDate'))) return;
  const describes = (cells: string[]): boolean => {
    const actions = new Map(unique(cells).map((cell) => [cell, actionIn(cell)]));
    return [...actions.values()].some(isTrade) && most(cells, (cell) => actions.get(cell) !== undefined);
  };
  if (columns.type !== undefined && describes(sampleOf(section, columns.type))) return;
  columns.action = await columnWhere(
    section,
    describes,
    has(columns, 'symbol', 'isin') ? [columns.note, columns.name] : [],
  );
  if (columns.action === undefined || columns.action !== columns.name) return;
  columns.note = columns.name;
  delete columns.name;
}

async function learnSymbol(section: Section): Promise<void> {
  const { columns, cells: headings, rows } = section;
  if (has(columns, 'symbol')) return;
  const isCapitals = (cell: string): boolean => cell === cell.toUpperCase();
  // Beside a description, a column headed "Instrument" or "Stock" holds the tickers.
  columns.symbol = await columnWhere(
    section,
    (cells, column) =>
      meaningOf(headings[column] ?? '')?.meaning === 'name' &&
      most(cells, (cell) => TICKER.test(cell) && isCapitals(cell)),
  );
  if (has(columns, 'symbol', 'isin') || rows.some((row) => builtInTypes(cellOf(section, row, 'name')).length > 0))
    return;
  const isCode = (cell: string): boolean =>
    cell.length > 1 && isCapitals(cell) && (builtInTypes(cell).length > 0 || /^[A-Z.]+\/[A-Z]{3}$/.test(cell));
  // Two capitals could be a country, as DE is.
  const areCodes = (cells: string[]): boolean => most(cells, isCode) && cells.some((cell) => cell.length > 2);
  columns.symbol = await columnWhere(section, areCodes, namesAssets(columns) ? [] : [columns.note]);
}

/** Gives a meaning to columns whose headings are in words that are not known, from what stands under them. */
export async function learnColumns(section: Section, mark: Mark): Promise<void> {
  const { columns, rows, title, line } = section;
  if (rows.length === 0 || title) return;
  if (line === 0) {
    if (has(columns, 'symbol')) markCoins(section);
    return;
  }
  // A heading such as "Security ID" stands over tickers too.
  if (!has(columns, 'symbol') && most(sampleOf(section, columns.isin ?? -1), (cell) => TICKER.test(cell))) {
    [columns.symbol, columns.isin] = [columns.isin, undefined];
  }
  columns.isin ??= await columnWhere(section, (cells) => most(cells, isIsin));
  if (!has(columns, 'date', 'tradeDate', 'asOf', 'acquired')) {
    const datesRows = (cells: string[], column: number): boolean =>
      2 * cells.filter(looksLikeDate).length >
        rows.slice(0, SAMPLED_ROWS).filter((row) => row.cells.filter(Boolean).length > 1).length &&
      !/div|earning|\bexp|matur|updat/i.test(section.cells[column] ?? '');
    columns.date = await columnWhere(section, datesRows, [columns.trade]);
  }
  await learnSymbol(section);
  await learnAction(section);
  markCoins(section);
  if (namesAssets(columns)) await learnByArithmetic(section, mark);
}

/** The heading of a column that sorts the rows by a few words that are not understood, as an action column would. */
export async function unexplainedWords(section: Section): Promise<string | undefined> {
  const sorts = (cells: string[], column: number): boolean => {
    const words = unique(cells);
    const isRemark = /sector|industry|broker|country|region|group|tag|categor|portfolio/i.test(
      section.cells[column] ?? '',
    );
    return (
      !isRemark &&
      words.length > 1 &&
      words.length <= 6 &&
      words.every((word) => /^[\p{L}\p{M} /+-]{1,25}$/u.test(word))
    );
  };
  const isClass = (cell: string): boolean => /stock|etf|fund|crypto|equity|share|cash|margin|bond/i.test(cell);
  const { type } = section.columns;
  const column = await columnWhere(
    section,
    sorts,
    type !== undefined && sampleOf(section, type).some(isClass) ? [] : [type],
  );
  return column === undefined ? undefined : section.cells[column];
}
