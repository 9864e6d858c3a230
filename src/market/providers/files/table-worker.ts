import { serveThread } from '../../../runtime/thread.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import { type AssetTable, readAssets, readStatements, type StatementTable } from './asset-tables.ts';
import { Folder } from './folder.ts';
import { type FundTable, readHoldings } from './fund-tables.ts';
import { type MacroTable, type PriceTable, readMacro, readPrices } from './series-tables.ts';

export interface TableJob {
  path: string;
  type: string;
  table: 'assets' | 'statements' | 'prices' | 'holdings' | 'macro';
}

type Table = AssetTable | StatementTable | PriceTable | FundTable<unknown> | MacroTable;

function read({ path, type, table }: TableJob): Table {
  const folder = new Folder(path);
  if (table === 'macro') return readMacro(folder);
  if (table === 'statements') return readStatements(folder, type);
  if (table === 'holdings') return readHoldings(folder);
  return table === 'prices' ? readPrices(folder, type) : readAssets(folder, typeNamed(type));
}

function buffersOf(table: Table): ArrayBuffer[] {
  const series =
    'closes' in table ? [table.closes, table.tradedValues, table.marketCaps].flatMap((each) => [...each.values()]) : [];
  return series.flatMap(({ days, values }) => [days.buffer, values.buffer] as ArrayBuffer[]);
}

await serveThread(read, buffersOf);
