import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readUserFile } from '../../../input/files.ts';
import { readTable, type TableRow } from '../../../input/table.ts';
import { decodeText } from '../../../input/text.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { tidy } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { packageFile } from '../../../runtime/paths.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import { REGIONS } from '../../../scoring/settings.ts';
import { normalizeSymbol } from '../../symbols.ts';

interface Listed {
  symbol: string;
  name: string;
  region: string;
  isin?: string;
  /** What the list states of a fund. Its fee counts only where no vendor gives one. */
  figures: Figures;
  asOf?: IsoDate;
}

export interface Lists {
  stocks: ReadonlyMap<string, Listed>;
  ucits: ReadonlyMap<string, Listed>;
  mutualFunds: ReadonlyMap<string, Listed>;
  /** A fund's benchmark: an index's total return, or a larger fund on the same index. */
  benchmarks: ReadonlyMap<string, { symbol: string; name: string }>;
}

function listed(row: TableRow, figures: Figures = {}): Listed {
  const symbol = normalizeSymbol(row.required('symbol'));
  row.required('region');
  return {
    symbol,
    name: row.text('name') ?? symbol,
    region: row.choice('region', REGIONS) as string,
    isin: row.text('isin'),
    figures,
    asOf: row.date('as_of'),
  };
}

function fund(row: TableRow): Listed {
  const { metrics } = typeNamed('etf');
  const fee = row.nonNegative('expense_ratio_pct');
  const choice = (name: string): string | undefined => row.choice(name, metrics[name]?.choices ?? []);
  return listed(row, {
    expense_ratio: fee && tidy(fee / 100),
    index: row.text('index'),
    holds: choice('holds'),
    focus: choice('focus'),
    structure: 'plain',
    ucits: true,
  });
}

/** The shipped lists, then the operator's files of the same names, whose rows add to them or replace theirs. */
export function readLists(folder?: string): Lists {
  function table<T>(file: string, read: (row: TableRow) => T): Map<string, T> {
    const rows = new Map<string, T>();
    for (const path of [packageFile('data', file), ...(folder ? [join(folder, file)] : [])].filter(existsSync)) {
      const text = decodeText(readUserFile(path, LIMITS.dataFileBytes), path);
      const [bad] = readTable(text, path, ['symbol'], (row) =>
        rows.set(normalizeSymbol(row.required('symbol')), read(row)),
      );
      if (bad) throw new UserError(bad.message);
    }
    return rows;
  }
  if (folder && !existsSync(folder)) throw new UserError(`DISCOVERY_LISTS_DIR is ${folder}, which is not a folder.`);
  return {
    stocks: table('stocks.csv', (row) => listed(row)),
    ucits: table('ucits-funds.csv', fund),
    mutualFunds: table('mutual-funds.csv', (row) => listed(row)),
    benchmarks: table('benchmarks.csv', (row) => ({
      symbol: row.required('benchmark'),
      name: row.text('benchmark_name') ?? row.required('benchmark'),
    })),
  };
}
