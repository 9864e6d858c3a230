import { groupBy, unique } from '../../../lib/collections.ts';
import { UserError } from '../../../lib/errors.ts';
import { quoted } from '../../../lib/format.ts';
import { mapWithPauses, pause } from '../../../runtime/event-loop.ts';
import { sum } from '../../../scoring/statistics.ts';
import { has } from './columns.ts';
import { unexplainedWords } from './contents.ts';
import { dayNumber, timesOf } from './dates.ts';
import { masked } from './identity.ts';
import { isNear, type Mark, numberOf } from './numbers.ts';
import type { SheetRow } from './rows.ts';
import { assetCellOf, cellOf, type Section } from './sections.ts';

/** Rows that would count a holding twice, each with its reason. */
export interface Repeats {
  left: Map<SheetRow, string>;
  notes: string[];
  /** The dates are those of balances, and not of purchases. */
  hasBalances?: true;
}

const SUMMARY = /^-*$|^(all\b|various|multiple|combined|consolidated)/i;

/** Whether the row lacks something that each of its parts has, such as an account or a date. */
function standsFor(section: Section, whole: SheetRow, parts: readonly SheetRow[]): boolean {
  const lacks = (column: number | undefined): boolean =>
    column !== undefined &&
    SUMMARY.test(whole.cells[column] ?? '') &&
    !parts.some(({ cells }) => SUMMARY.test(cells[column] ?? ''));
  // Two equal lots, of which one has no date or cost, are still two lots.
  return parts.length > 1 ? [...section.cells.keys()].some(lacks) : lacks(section.columns.account);
}

/** Finds the row of an asset that is the sum of its other rows. One that could as well be a lot stays, with a note. */
async function addSubtotals(
  section: Section,
  assets: readonly SheetRow[][],
  mark: Mark,
  { left, notes }: Repeats,
): Promise<void> {
  if (has(section.columns, 'level', 'side', 'action')) return;
  for (const group of assets) {
    await pause();
    const quantities = await mapWithPauses(group, (row) => numberOf(section, row, 'quantity', mark) ?? 0);
    const half = sum(quantities) / 2;
    const wholes = half > 0 ? group.filter((_, i) => isNear(quantities[i] ?? 0, half, 1e-6)).slice(0, 2) : [];
    const whole = wholes.find((each) =>
      standsFor(
        section,
        each,
        group.filter((row) => row !== each),
      ),
    );
    if (whole) left.set(whole, "the sum of this asset's other rows");
    else if (wholes[0] && group.length > 2 && !has(section.columns, 'account', 'acquired', 'tradeDate', 'date')) {
      const label = masked(assetCellOf(section, wholes[0]));
      notes.push(
        `Check ${label}: line ${wholes[0].line} is the sum of its other rows, and was counted as one more lot.`,
      );
    }
  }
}

/** Undated rows of one asset at several prices, sorted by words that are not understood, may be purchases and sales. */
async function requireNoTrades(section: Section, assets: readonly SheetRow[][], name: string): Promise<void> {
  if (has(section.columns, 'lastPrice', 'marketValue', 'unitCost', 'totalCost')) return;
  const varies = (group: readonly SheetRow[]): boolean =>
    unique(group.map((row) => cellOf(section, row, 'price'))).length > 1;
  if (assets.some(varies)) await requireKnownWords(section, name);
}

async function requireKnownWords(section: Section, name: string): Promise<void> {
  const words = await unexplainedWords(section);
  if (words === undefined) return;
  throw new UserError(
    `${name} looks like a list of transactions (header on line ${section.line}), but the words under ${quoted(words)} are not understood. Write Buy and Sell there, or export your positions.`,
  );
}

/** What one unit is worth today, where the row says so. Lots share it, and balances of different days do not. */
function worthOf(section: Section, row: SheetRow, mark: Mark): number | undefined {
  const number = (meaning: 'lastPrice' | 'marketValue' | 'price' | 'quantity'): number | undefined =>
    numberOf(section, row, meaning, mark);
  const byValue = (number('marketValue') ?? 0) / (number('quantity') || 1);
  return (
    number('lastPrice') ?? (byValue || (has(section.columns, 'unitCost', 'totalCost') ? number('price') : undefined))
  );
}

/** Tells dated balances, of which only the last counts, from lots, which add up. It refuses rows that could be either. */
async function earlierBalances(section: Section, mark: Mark, name: string): Promise<Repeats> {
  const { columns } = section;
  const meaning = has(columns, 'asOf') ? 'asOf' : 'date';
  const times = await timesOf(section, meaning);
  const rows = [...times.keys()].filter((row) => assetCellOf(section, row) !== '');
  const day = (row: SheetRow): number => dayNumber(times.get(row) ?? 0);
  const account = (row: SheetRow): string => cellOf(section, row, 'account');
  const days = [...groupBy(rows, day).values()];
  if (days.length < 2) return { left: new Map(), notes: [] };

  const assets = [...groupBy(rows, (row) => `${account(row)}\n${assetCellOf(section, row)}`).values()];
  const repeated = assets.filter((group) => unique(group.map(day)).length > 1);
  await pause();
  const worths = repeated.map((group) => group.flatMap((row) => worthOf(section, row, mark) ?? []));
  const isPriced = worths.length > 0 && worths.every((each) => each.length > 1);
  const areLots = isPriced && worths.every((each) => each.every((worth) => isNear(worth, each[0] ?? 0, 0.001)));
  const recur = days.every((group) => group.length > 1) && 2 * repeated.length >= assets.length;
  const cashRecurs = repeated.some(([row]) => row && /^\W?cash$/i.test(assetCellOf(section, row)));

  if (meaning === 'asOf' ? repeated.length > 0 : recur && !areLots && (isPriced || cashRecurs)) {
    const last = new Map([...groupBy(rows, account)].map(([key, group]) => [key, Math.max(...group.map(day))]));
    const earlier = rows.filter((row) => day(row) !== last.get(account(row)));
    const latest = rows.reduce((a, b) => (day(b) > day(a) ? b : a));
    return {
      hasBalances: true,
      left: new Map(earlier.map((row) => [row, 'a balance of an earlier date'])),
      notes: [
        `The file has balances of ${days.length} dates. Only the latest, ${cellOf(section, latest, meaning)}, was read.`,
      ],
    };
  }
  const isValued = has(columns, 'lastPrice', 'marketValue');
  if (areLots || meaning === 'asOf' || (repeated.length === 0 && isValued)) return { left: new Map(), notes: [] };
  await requireKnownWords(section, name);
  const [first] = repeated[0] ?? [];
  if (!first) return { left: new Map(), notes: [] };
  const label = masked(assetCellOf(section, first));
  if (has(columns, 'unitCost', 'totalCost') && !recur && !isPriced) {
    return {
      left: new Map(),
      notes: [`Rows of one asset on several dates, such as ${label}, were added up as purchases.`],
    };
  }
  throw new UserError(
    `${name} holds several dates for ${quoted(label)} (from line ${first.line}), and does not say whether the rows are purchases, sales or balances. Head the dates "Purchase date" or "As of", or add a column Action with Buy and Sell.`,
  );
}

export async function repeatsOf(section: Section, mark: Mark, name: string): Promise<Repeats> {
  const repeats = await earlierBalances(section, mark, name);
  await pause();
  const current = section.rows.filter((row) => !repeats.left.has(row));
  const assets = [...groupBy(current, (row) => assetCellOf(section, row))].flatMap(([asset, group]) =>
    asset && group.length > 1 ? [group] : [],
  );
  await requireNoTrades(section, assets, name);
  await addSubtotals(section, assets, mark, repeats);
  return repeats;
}
