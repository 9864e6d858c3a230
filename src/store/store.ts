import { AssetMetrics } from './asset-metrics.ts';
import { Cache } from './cache.ts';
import { Counters } from './counters.ts';
import { type Clock, type Database, openDatabase } from './database.ts';

export interface Store {
  db: Database;
  cache: Cache;
  counters: Counters;
  assetMetrics: AssetMetrics;
}

export async function openStore(location: string, now: Clock): Promise<Store> {
  const db = await openDatabase(location);
  return { db, cache: new Cache(db, now), counters: new Counters(db, now), assetMetrics: new AssetMetrics(db, now) };
}
