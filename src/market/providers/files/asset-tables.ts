import type { BadRow, TableRow } from '../../../input/table.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { quoted, tidy } from '../../../lib/format.ts';
import type { AssetType, Figures, FigureValue, Metric } from '../../../scoring/asset-type.ts';
import { BALANCE_LINES, linesFrom, type Statement } from '../../../scoring/statements.ts';
import { ratio } from '../../../scoring/statistics.ts';
import type { Asset } from '../../provider.ts';
import { securityKind } from '../../securities.ts';
import { assetId, normalizeSymbol } from '../../symbols.ts';
import type { Folder } from './folder.ts';

export interface AssetRow {
  asset: Asset;
  currency: string;
  /** Texts and flags, which hold for any date. */
  traits: Figures;
  /** Numbers, which count only from `asOf`. */
  figures: Figures;
  asOf?: IsoDate;
  /** The currency of the size among `figures`. */
  sizeCurrency: string;
  inception?: IsoDate;
  inUniverseFrom?: IsoDate;
  benchmark?: string;
  description?: string;
  nextEarnings?: IsoDate;
}

export interface AssetTable {
  rows: ReadonlyMap<string, AssetRow>;
  bad: BadRow[];
}

/** A metric's column is named after it. A name that ends in `_pct` is in percent, and a fee always is. */
function readMetric(row: TableRow, name: string, { unit, choices, nonNegative }: Metric): FigureValue | undefined {
  if (unit === 'flag') return row.flag(name);
  if (unit === 'text') return choices ? row.choice(name, choices) : row.text(name);
  const read = (column: string): number | undefined => (nonNegative ? row.nonNegative(column) : row.number(column));
  const inPercent = read(`${name}_pct`) ?? (unit === 'fee' ? read(name) : undefined);
  return inPercent === undefined ? read(name) : tidy(inPercent / 100);
}

function readAsset(type: AssetType, row: TableRow): AssetRow {
  const symbol = normalizeSymbol(row.required('symbol'));
  const traits: Record<string, FigureValue> = {};
  const figures: Record<string, FigureValue | undefined> = {};
  for (const [name, metric] of Object.entries(type.metrics)) {
    const value = name === 'benchmark' ? undefined : readMetric(row, name, metric);
    if (value !== undefined) (typeof value === 'number' ? figures : traits)[name] = value;
  }
  if (typeof traits.region === 'string') traits.region = traits.region.toUpperCase();
  // A folder's symbols need not have an exchange's suffix, and the rules for names are those of US listings.
  const isUsStock = type.traits.hasStatements && (traits.region ?? 'US') === 'US';
  const security = isUsStock ? securityKind(symbol, [row.text('name')]) : undefined;
  if (security) traits.kind ??= security;
  figures.circulating_share ??= ratio(row.nonNegative('circulating_supply'), row.nonNegative('total_supply'));
  return {
    asset: {
      id: assetId(type.name, symbol),
      type: type.name,
      symbol,
      name: row.text('name') ?? symbol,
      isin: row.text('isin')?.toUpperCase(),
    },
    currency: row.text('currency') ?? 'USD',
    traits,
    figures,
    asOf: row.date('as_of'),
    sizeCurrency: row.text(`${type.size}_currency`) ?? 'USD',
    inception: row.date('inception'),
    inUniverseFrom: row.date('in_universe_from'),
    benchmark: row.text('benchmark'),
    description: row.text('description'),
    nextEarnings: row.date('next_earnings_date'),
  };
}

export function readAssets(folder: Folder, type: AssetType): AssetTable {
  const rows = new Map<string, AssetRow>();
  const bad = folder.read(`${type.name}/assets`, ['symbol'], (row) => {
    const found = readAsset(type, row);
    if (/^(grand |sub)?totals?$/i.test(found.asset.symbol)) throw new UserError('it is a total, not an asset.');
    if (rows.has(found.asset.symbol)) throw new UserError(`${found.asset.symbol} is listed twice.`);
    rows.set(found.asset.symbol, found);
  });
  return { rows, bad };
}

export interface StatementTable {
  bySymbol: ReadonlyMap<string, Statement[]>;
  bad: BadRow[];
  /** Cells that were left out of a row that was kept. No grade reads them, so they put none in doubt. */
  badLines: BadRow[];
}

const BALANCES: ReadonlySet<string> = new Set(BALANCE_LINES);

export function readStatements(folder: Folder, type: string): StatementTable {
  const bySymbol = new Map<string, Statement[]>();
  const badLines: BadRow[] = [];
  const bad = folder.read(`${type}/statements`, ['symbol', 'period_end'], (row) => {
    const symbol = normalizeSymbol(row.required('symbol'));
    row.required('period_end');
    const capex = row.number('capex');
    const statement: Statement = {
      periodEnd: row.date('period_end') as IsoDate,
      filed: row.date('filed'),
      revenue: row.number('revenue'),
      operatingIncome: row.number('operating_income'),
      netIncome: row.number('net_income'),
      operatingCashFlow: row.number('operating_cash_flow'),
      // Some data sets write capital spending as a negative number, and others as a positive one.
      capex: capex === undefined ? undefined : Math.abs(capex),
      equity: row.number('equity'),
      debt: row.nonNegative('debt'),
      dilutedShares: row.number('diluted_shares'),
    };
    const earlier = bySymbol.get(symbol) ?? [];
    if (earlier.some((each) => each.periodEnd === statement.periodEnd)) {
      throw new UserError(`${symbol} has two statements for ${statement.periodEnd}.`);
    }
    statement.lines = linesFrom((line) => {
      try {
        return BALANCES.has(line) ? row.nonNegative(line) : row.number(line);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        const message = `a cell of ${symbol}'s statement for ${statement.periodEnd}: ${error.message}`;
        badLines.push({ message, subject: symbol });
        return undefined;
      }
    });
    bySymbol.set(symbol, [...earlier, statement]);
  });
  return { bySymbol, bad, badLines };
}

/** The same for spellings that a reader would not tell apart, such as full-width letters or a trailing dot. */
const looksOf = (symbol: string): string => symbol.normalize('NFKC').replace(/\p{Cf}|[\s\p{P}]{1,4}$/gu, '');

/**
 * Finds the symbols of a table that are not in the list of assets, but look like one that is. Their rows are not joined
 * to that asset, since the two may differ. They count as its bad rows, so that it gets no firm grade without them.
 */
export function straySymbols(table: string, symbols: Iterable<string>, listed: ReadonlyMap<string, unknown>): BadRow[] {
  const unlisted = [...symbols].filter((symbol) => !listed.has(symbol));
  const byLooks = new Map(unlisted.length > 0 ? [...listed.keys()].map((symbol) => [looksOf(symbol), symbol]) : []);
  return unlisted.flatMap((symbol) => {
    const meant = byLooks.get(looksOf(symbol));
    if (meant === undefined) return [];
    const cause = `it is not spelled exactly like ${quoted(meant)} in the list of assets`;
    return { message: `the rows of ${quoted(symbol)} in ${table}: ${cause}.`, subject: meant };
  });
}
