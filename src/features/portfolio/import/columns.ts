import { HEADINGS, type Meaning } from './headings.ts';

export type Columns = Partial<Record<Meaning, number>>;

interface Match {
  meaning: Meaning;
  rank: number;
}

/** In lower case, without accents, and with a space in place of every run of signs. */
export const plainWords = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();

const wordOf = (heading: string): string => plainWords(heading).replaceAll(' ', '');

const MEANINGS: ReadonlyMap<string, Match> = new Map(
  (Object.keys(HEADINGS) as Meaning[]).flatMap((meaning) =>
    HEADINGS[meaning].split(/\s+/).map((word, rank) => [wordOf(word), { meaning, rank }] as const),
  ),
);

/** Words that may stand beside "quantity" without changing what is counted. */
const LOOSE_QUANTITY =
  /^((owned|total|current|held|net|open|position|share|ending) )?(quantity|qty|shares|units)( units?| shares?)?( (owned|held|total|transacted|traded))?$/;
const LOOSE_SYMBOL = /^(equity|security|stock|share|instrument|currency|asset|fund|coin|trading) (symbol|ticker)$/;
const LOOSE_NAME = /^(equity|security|stock|share|instrument|asset|fund|holding|product) (name|description)$/;
const LAST_RANK = 1000;

export const CURRENCIES =
  'USD|EUR|GBP|CHF|CAD|AUD|JPY|SEK|NOK|DKK|PLN|CZK|HUF|NZD|HKD|SGD|INR|BRL|MXN|ARS|ZAR|KRW|CNY|TRY|ILS|THB';
const UNIT = new RegExp(`(?:\\bin )?(?<![a-z])(${CURRENCIES}|GBX|pence)\\b|\\((p)\\)|([£€])`, 'i');

/** The currency that a heading or a cell names, as it is written. */
export const unitIn = (text: string): string | undefined => UNIT.exec(text)?.slice(1).find(Boolean);

export const COST_WORDS =
  /cost|paid|purchase|invested|einstand|kauf|aankoop|achat|revient|compra|carico|anskaff|ink[oö]p/i;

export const PENCE = /^(GBp|GBX|gbx|p|[Pp]ence|PENCE)$/;

/** The currency of a price, from its own cell or else from its heading. */
export const unitOf = (cell: string = '', heading: string = ''): string | undefined =>
  /\d ?p$/.test(cell) ? 'p' : (unitIn(cell) ?? unitIn(heading));

export function meaningOf(heading: string): Match | undefined {
  if (heading.length < 2 || heading.length > 60 || heading.includes('%') || !/\p{L}/u.test(heading)) return undefined;
  const bare = heading.replace(/\(.*\)/, '').replace(UNIT, '');
  const known = MEANINGS.get(wordOf(heading)) ?? (bare === heading ? undefined : MEANINGS.get(wordOf(bare)));
  if (known) return known;
  const words = plainWords(bare);
  const each = MEANINGS.get(wordOf(/^(.+?) (per )?(share|unit)$/.exec(words)?.[1] ?? ''))?.meaning;
  if (each === 'unitCost' || each === 'totalCost') return { meaning: 'unitCost', rank: LAST_RANK };
  if (LOOSE_SYMBOL.test(words)) return { meaning: 'symbol', rank: LAST_RANK };
  if (LOOSE_NAME.test(words)) return { meaning: 'name', rank: LAST_RANK };
  return LOOSE_QUANTITY.test(words) ? { meaning: 'quantity', rank: LAST_RANK } : undefined;
}

export interface Header {
  cells: readonly string[];
  columns: Columns;
  /** A heading that the reader depends on, and that comes twice. */
  twice?: string;
}

export const has = (columns: Columns, ...meanings: Meaning[]): boolean =>
  meanings.some((meaning) => columns[meaning] !== undefined);

export const namesAssets = (columns: Columns): boolean => has(columns, 'symbol', 'isin', 'cusip', 'name');
export const holdsQuantities = (columns: Columns): boolean => namesAssets(columns) && has(columns, 'quantity');

/** Whether the quantities stand under a heading such as Amount, which could as well be money. */
export const hasVagueQuantity = ({ quantity, amount, change, balance, total }: Columns): boolean =>
  quantity !== undefined && [amount, change, balance, total].includes(quantity);

export function headerOf(cells: readonly string[]): Header | undefined {
  // Data such as COIN or "stock" can look like a heading, so a row with a number in it is taken as data. A year such as
  // 2025 is allowed, since it may head a column of holdings.
  const numbers = cells.filter((cell) => /^[-+$€£(]*\d[\d.,' ]*(e[-+]?\d+|\)|shares?|units?)?$/i.test(cell));
  if (!numbers.every((cell) => /^20\d\d$/.test(cell)) || cells.some((cell) => /^\d+[-./]\d+[-./]\d/.test(cell))) {
    return undefined;
  }
  const columns: Columns = {};
  const ranks = new Map<Meaning, number>();
  let twice: string | undefined;
  for (const [i, cell] of cells.entries()) {
    const found = meaningOf(cell);
    if (!found) continue;
    const best = ranks.get(found.meaning) ?? Number.POSITIVE_INFINITY;
    if (found.rank === best && ['symbol', 'quantity'].includes(found.meaning)) twice = cell;
    if (found.rank >= best) continue;
    ranks.set(found.meaning, found.rank);
    columns[found.meaning] = i;
  }
  // In a ledger with two sides, each amount has its own currency in the next column.
  const [to, from, fee] = [/^(buy|in|received)$/i, /^(sell|out|sent)$/i, /^fee$/i].map((side) =>
    cells.findIndex((cell, i) => side.test(cell) && /^(cur|ccy|asset|coin)/i.test(cells[i + 1] ?? '')),
  ) as [number, number, number];
  if (to >= 0 && from >= 0) {
    const sides = { toQuantity: to, toAsset: to + 1, fromQuantity: from, fromAsset: from + 1 };
    const { date, tradeDate, type, action, status } = columns;
    return {
      cells,
      columns: { date, tradeDate, type, action, status, ...sides, ...(fee >= 0 && { fee, feeCurrency: fee + 1 }) },
    };
  }
  if (has(columns, 'unitCost', 'totalCost', 'cost', 'side', 'action')) columns.quantity ??= columns.volume;
  const amount = cells[columns.amount ?? -1] ?? '';
  if (!unitIn(amount) && !amount.includes('$')) columns.quantity ??= columns.amount;
  const couldBeWallet = has(columns, 'name', 'currency') && has(columns, 'quantity', 'balance');
  const enough =
    holdsQuantities(columns) ||
    (numbers.length === 0 && ranks.size >= (has(columns, 'symbol') || couldBeWallet ? 2 : 3));
  return enough ? { cells, columns, twice } : undefined;
}
