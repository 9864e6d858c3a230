import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../../lib/limits.ts';
import type { Market } from '../../../market/market.ts';
import type { ReadOptions, Snapshot } from '../../../market/provider.ts';
import type { MarketRow, MarketTable } from '../../../market/table/table.ts';
import { NO_ROWS } from '../../../market/table/table.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import { peerGroups } from './peer-groups.ts';

/** Smaller companies and funds would outnumber those that anyone compares, and each fifty cost a request. */
export const LEAST_PEER_SIZE: number = 1e9;

/** The other members of an asset's widest group in the market table, largest first. */
export async function tablePeers(market: Market, own: Snapshot, options: ReadOptions): Promise<MarketRow[]> {
  const group = peerGroups(own).at(-1);
  if (!group) return [];
  const isPeer = ({ asset, figures }: MarketRow): boolean => asset.id !== own.asset.id && group.has(figures);
  // The table lists today's market, and a peer is then graded for the date that was asked.
  const read = (wanted: (row: MarketRow) => boolean): Promise<MarketTable> =>
    market.table(typeNamed(own.asset.type), { ...options, asOf: undefined, columns: ['quotes'], wanted });
  const quoted = read((row) => isPeer(row) && (row.asset.size ?? LEAST_PEER_SIZE) >= LEAST_PEER_SIZE);
  // Quotes that take long go on being fetched, and what the table has meanwhile will do.
  const timeUp = sleep((LIMITS.viewSeconds * 1000) / 2, undefined, { ref: false });
  const { rows, origin } = (await Promise.race([quoted, timeUp])) ?? (await read(NO_ROWS));
  const { size } = typeNamed(own.asset.type);
  const sizeOf = ({ asset, figures }: MarketRow): number => asset.size ?? Number(figures[size] ?? 0);
  const peers = origin.builtIn ? [] : rows.filter((row) => isPeer(row) && sizeOf(row) >= LEAST_PEER_SIZE);
  return peers.sort((a, b) => sizeOf(b) - sizeOf(a));
}
