import type { BadRow, TableRow } from '../../../input/table.ts';
import { groupBy } from '../../../lib/collections.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { tidy } from '../../../lib/format.ts';
import {
  type Composition,
  type FundHolding,
  largestWeightFirst,
  type SectorWeight,
  totalWeight,
} from '../../composition.ts';
import { normalizeSymbol } from '../../symbols.ts';
import type { Folder } from './folder.ts';

/** A leveraged fund's swaps can be a few times its assets. A larger figure is an amount, not a percent. */
const LARGEST_PERCENT = 1000;

type Dated<T> = T & { date?: IsoDate };
type HoldingRow = FundHolding & { sector?: string };

export interface FundTable<T> {
  byFund: ReadonlyMap<string, Dated<T>[]>;
  bad: BadRow[];
}

/** A weight is in percent under either name, as issuers publish it. */
function weightOf(row: TableRow): number {
  const weight = row.number('weight_pct') ?? row.number('weight', true);
  if (weight === undefined) throw new UserError('weight_pct is empty or missing.');
  if (Math.abs(weight) > LARGEST_PERCENT) throw new UserError(`weight_pct: ${weight} is too large for a percent.`);
  return tidy(weight / 100);
}

function readFundTable<T>(folder: Folder, table: string, read: (row: TableRow) => T): FundTable<T> {
  const byFund = new Map<string, Dated<T>[]>();
  const seen = new Set<string>();
  const bad = folder.read(table, ['fund'], (row) => {
    // A stray full stop or wide letters would move this row to another fund, and leave the true one's list short.
    const fund = normalizeSymbol(row.required('fund').normalize('NFKC').replace(/\.$/, ''));
    const entry = { ...read(row), date: row.date('as_of') ?? row.date('fetched') };
    const key = JSON.stringify([fund, entry]);
    if (seen.has(key)) throw new UserError('it repeats an earlier row.');
    seen.add(key);
    const rows = byFund.get(fund) ?? [];
    rows.push(entry);
    byFund.set(fund, rows);
  });
  return { byFund, bad };
}

export const readHoldings = (folder: Folder): FundTable<HoldingRow> =>
  readFundTable(folder, 'etf/holdings', (row) => {
    const ticker = row.text('symbol');
    const symbol = ticker && !/^(-+|n\/a)$/i.test(ticker) ? normalizeSymbol(ticker) : undefined;
    const name = row.text('name') ?? symbol;
    if (!name) throw new UserError('it has neither a symbol nor a name.');
    if (/^(grand |sub)?totals?$/i.test(name)) throw new UserError('it is a total, not a holding.');
    return { symbol, name, weight: weightOf(row), sector: row.text('sector') };
  });

export const readSectors = (folder: Folder): FundTable<SectorWeight> =>
  readFundTable(folder, 'etf/sectors', (row) => ({ sector: row.required('sector'), weight: weightOf(row) }));

/** A fund's newest list. For a past date, that is the newest by then, and a list with no date does not count. */
function newest<T>(rows: readonly Dated<T>[] = [], asOf?: IsoDate): Dated<T>[] {
  const known = asOf ? rows.filter(({ date }) => date && date <= asOf) : rows;
  const latest = known.reduce((last, { date = '' }) => (date > last ? date : last), '');
  return known.filter(({ date = '' }) => date === latest);
}

/** Without a table of sectors, they are added up from the holdings that name one. */
export function compositionOf(
  holdingRows: readonly Dated<HoldingRow>[] | undefined,
  sectorRows: readonly Dated<SectorWeight>[] | undefined,
  asOf: IsoDate | undefined,
): Composition {
  const holdings = newest(holdingRows, asOf);
  const stated = newest(sectorRows, asOf);
  const bySector = groupBy<Dated<{ sector?: string; weight: number }>, string | undefined>(
    stated.length > 0 ? stated : holdings,
    ({ sector }) => sector,
  );
  const sectors = [...bySector].flatMap(([sector, rows]) =>
    sector ? { sector, weight: tidy(totalWeight(rows)) } : [],
  );
  return {
    holdings: largestWeightFirst(holdings.map(({ symbol, name, weight }) => ({ symbol, name, weight }))),
    sectors: largestWeightFirst(sectors),
    date: (holdings[0] ?? stated[0])?.date,
  };
}
