import type { Diagnostic } from '../../../lib/diagnostic.ts';
import { listed, plural } from '../../../lib/format.ts';
import { ASSET_TYPES } from '../../../scoring/registry.ts';
import type { DataSet } from './data-set.ts';

/** What `aplus doctor` says of a folder. */
export function checkFolder(data: DataSet, now: number): Diagnostic[] {
  const types = ASSET_TYPES.filter((type) => data.has(type));
  const warning = (text: string): Diagnostic => ({ status: 'warn', text: `Provider files: ${text}` });
  const misses = data.nearMisses(ASSET_TYPES).map(warning);
  if (types.length === 0) {
    return [
      ...misses,
      {
        status: 'fail',
        text: `Provider files: ${data.folder.path} holds no assets.csv.`,
        fix: 'Put it in a folder named for its type, such as stock/assets.csv.',
      },
    ];
  }
  const held = types.map(
    (type) => `${plural(data.assets(type).rows.size, ...type.labels)} to ${data.lastDate(type, now)}`,
  );
  const bad = new Set([
    ...types.flatMap((type) => data.badRows(type)),
    ...data.fundTables().flatMap((table) => table.bad),
  ]);
  return [
    { status: 'ok', text: `Provider files: ${listed(held)}.` },
    ...misses,
    ...[...bad].map(({ message }) => warning(message)),
  ];
}
