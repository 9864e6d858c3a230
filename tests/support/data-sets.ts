import { resolve } from 'node:path';
import { DataSet } from '../../src/market/providers/files/data-set.ts';
import { Folder } from '../../src/market/providers/files/folder.ts';

const kept = new Map();

/** Has the tests in this process share the parsed tables of a large folder, which take seconds to read. */
export function keepParsed(folder) {
  if (!kept.has(resolve(folder))) kept.set(resolve(folder), dataSetOf(folder));
}

export const dataSetOf = (folder) => kept.get(resolve(folder)) ?? new DataSet(new Folder(resolve(folder)));

/** Points a files provider at the shared tables, if its folder has any. Its store and other caches stay its own. */
export function shareTables(services) {
  for (const provider of services.market.providers) {
    const shared = kept.get(provider.data?.folder?.path);
    if (shared) provider.data = shared;
  }
}
