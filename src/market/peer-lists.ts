import { readFileSync } from 'node:fs';
import { readTable } from '../input/table.ts';
import { packageFile } from '../runtime/paths.ts';
import type { Asset, Snapshot } from './provider.ts';
import { readLists } from './providers/live/lists.ts';
import { assetId } from './symbols.ts';

function listedIn(group: string): string[] {
  let symbols: string[] = [];
  readTable(readFileSync(packageFile('data', 'peers.csv'), 'utf8'), 'peers.csv', ['group', 'symbols'], (row) => {
    if (row.text('group') === group) symbols = row.required('symbols').split(' ');
  });
  return symbols;
}

function likeFunds({ figures: { holds, focus = 'broad', ucits, structure = 'plain' } }: Snapshot): string[] {
  if (structure !== 'plain') return [];
  if (!ucits) return listedIn(holds === 'equity' ? `equity ${focus}` : String(holds));
  return [...readLists().ucits.values()]
    .filter(({ figures }) => figures.holds === holds && (holds !== 'equity' || figures.focus === focus))
    .map(({ symbol }) => symbol);
}

/** Large assets that are likely to be its peers. Live vendors do not list a sector, so these stand in for one. */
export function likelyPeers(snapshot: Snapshot): Asset[] {
  const { type, symbol: own } = snapshot.asset;
  const symbols = type === 'etf' ? likeFunds(snapshot) : listedIn(String(snapshot.figures.sector));
  return symbols
    .filter((symbol) => symbol !== own)
    .map((symbol) => ({ id: assetId(type, symbol), type, symbol, name: symbol }));
}
