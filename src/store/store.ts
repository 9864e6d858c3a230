import { AssetMetrics } from './asset-metrics.ts';
import { Cache } from './cache.ts';
import { Calls } from './calls.ts';
import { Channels } from './channels.ts';
import { Counters } from './counters.ts';
import { CriteriaStore } from './criteria.ts';
import { type Clock, type Database, openDatabase } from './database.ts';
import { History } from './history.ts';
import { Outbox } from './outbox.ts';
import { Portfolios } from './portfolios.ts';
import { States } from './states.ts';
import { Subscriptions } from './subscriptions.ts';
import { Watches } from './watches.ts';

export interface Store {
  db: Database;
  cache: Cache;
  counters: Counters;
  assetMetrics: AssetMetrics;
  criteria: CriteriaStore;
  channels: Channels;
  subscriptions: Subscriptions;
  watches: Watches;
  history: History;
  outbox: Outbox;
  states: States;
  portfolios: Portfolios;
  calls: Calls;
  /** All of `work` is stored, or none. It must use the store that it is given: SQLite has only one connection. */
  transaction<T>(work: (store: Store) => Promise<T>): Promise<T>;
}

function storeOn(db: Database, now: Clock): Store {
  return {
    db,
    cache: new Cache(db, now),
    counters: new Counters(db, now),
    assetMetrics: new AssetMetrics(db, now),
    criteria: new CriteriaStore(db, now),
    channels: new Channels(db, now),
    subscriptions: new Subscriptions(db, now),
    watches: new Watches(db, now),
    history: new History(db, now),
    outbox: new Outbox(db, now),
    states: new States(db, now),
    portfolios: new Portfolios(db, now),
    calls: new Calls(db, now),
    transaction: (work) => db.transaction().execute((transaction) => work(storeOn(transaction, now))),
  };
}

export const openStore = async (location: string, now: Clock): Promise<Store> =>
  storeOn(await openDatabase(location), now);
