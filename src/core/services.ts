import type { Config } from '../config.ts';
import type { ProviderDeps } from '../market/http/transport.ts';
import type { Market } from '../market/market.ts';
import type { Log } from '../runtime/log.ts';
import type { Telemetry } from '../runtime/telemetry.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Discovery } from '../screening/discovery.ts';
import { applyProfile } from '../store/criteria.ts';
import type { Clock } from '../store/database.ts';
import type { Store } from '../store/store.ts';
import type { Vault } from '../store/vault.ts';
import type { Commands } from './command.ts';
import type { Scope } from './scope.ts';

/** What operations work with. `app.ts` builds it. */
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
  /** What a schedule can run. */
  commands: Commands;
  /** Ends the providers' requests, and closes the database. */
  close(): Promise<void>;
}

export const personalOwner = ({ user }: Pick<Scope, 'user'>): string => `user:${user}`;

/** The operator's settings, overridden by the space's criteria and then, in a private reply, by the caller's own. */
export async function settingsFor({ config, store }: Services, scope: Scope): Promise<Settings> {
  const shared = applyProfile(config.settings, await store.criteria.profileOf(scope.space));
  return scope.private ? applyProfile(shared, await store.criteria.profileOf(personalOwner(scope))) : shared;
}
