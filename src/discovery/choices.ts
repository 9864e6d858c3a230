import type { Scope } from '../lib/scope.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Services } from '../services.ts';
import { applyProfile } from '../store/criteria.ts';

export const personalOwner = ({ user }: Scope): string => `user:${user}`;

/** The operator's settings, overridden by the space's criteria and then, in a private reply, by the caller's own. */
export async function settingsFor({ config, store }: Services, scope: Scope): Promise<Settings> {
  const shared = applyProfile(config.settings, await store.criteria.profileOf(scope.space));
  return scope.private ? applyProfile(shared, await store.criteria.profileOf(personalOwner(scope))) : shared;
}
