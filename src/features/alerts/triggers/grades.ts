import type { Target } from '../../../core/scope.ts';
import type { Store } from '../../../store/store.ts';
import { type Kind, subscribe, subscriptionOf } from '../subscription.ts';

export interface GradesSpec {
  changes: 'a_plus' | 'any';
}

interface GradesState {
  /** The channel has been given its defaults, or has made its own choice, and never gets them again. */
  settled: true;
}

/** Changes of grade on a channel's watchlist. `checkWatches` checks it, since watches share their state in groups. */
export const grades: Kind<GradesSpec, GradesState> = {
  kind: 'grades',
  describe: ({ spec }) => `${spec.changes === 'any' ? 'Any change of grade' : 'Changes of A+ status'} on the watchlist`,
};

/** Makes sure that the channel hears of its watches. Returns whether this is the first call that has settled it. */
export async function followGrades(
  store: Store,
  target: Target,
  { changes, settle }: Partial<GradesSpec> & { settle: boolean },
): Promise<boolean> {
  const before = await subscriptionOf(store, target.channel, grades);
  await subscribe(store, target, grades, {
    spec: { changes: changes ?? before?.spec.changes ?? 'a_plus' },
    state: settle || before?.state ? { settled: true } : undefined,
  });
  return settle && !before?.state;
}
