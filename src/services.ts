import type { Config } from './config.ts';
import type { Discovery } from './discovery/discovery.ts';
import type { Log } from './log.ts';
import type { Wiring } from './market/http/transport.ts';
import type { Market } from './market/market.ts';
import type { Vault } from './portfolio/vault.ts';
import type { Clock } from './store/database.ts';
import type { Store } from './store/store.ts';
import type { Telemetry } from './telemetry.ts';

/** What tools work with. `app.ts` builds it. */
export interface Services {
  config: Config;
  now: Clock;
  log: Log;
  store: Store;
  market: Market;
  discovery: Discovery;
  vault: Vault;
  telemetry: Telemetry;
  wiring: Wiring;
  /** Ends the providers' requests, and closes the database. */
  close(): Promise<void>;
}
