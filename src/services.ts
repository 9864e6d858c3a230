import type { Config } from './config.ts';
import type { Discovery } from './discovery/discovery.ts';
import type { ProviderDeps } from './market/http/transport.ts';
import type { Market } from './market/market.ts';
import type { Vault } from './portfolio/vault.ts';
import type { Log } from './runtime/log.ts';
import type { Telemetry } from './runtime/telemetry.ts';
import type { Clock } from './store/database.ts';
import type { Store } from './store/store.ts';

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
  deps: ProviderDeps;
  /** Ends the providers' requests, and closes the database. */
  close(): Promise<void>;
}
