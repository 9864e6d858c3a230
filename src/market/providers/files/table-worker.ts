import { serveThread } from '../../../runtime/thread.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import { type AssetTable, readAssets } from './asset-tables.ts';
import { Folder } from './folder.ts';
import { type PriceTable, readPrices } from './series-tables.ts';

export interface TableJob {
  path: string;
  type: string;
  table: 'assets' | 'prices';
}

const read = ({ path, type, table }: TableJob): AssetTable | PriceTable =>
  table === 'prices' ? readPrices(new Folder(path), type) : readAssets(new Folder(path), typeNamed(type));

function buffersOf(table: AssetTable | PriceTable): ArrayBuffer[] {
  const series =
    'closes' in table ? [table.closes, table.tradedValues, table.marketCaps].flatMap((each) => [...each.values()]) : [];
  return series.flatMap(({ days, values }) => [days.buffer, values.buffer] as ArrayBuffer[]);
}

serveThread(read, buffersOf);
