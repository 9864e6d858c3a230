import type { Services } from '../../../core/services.ts';
import { dateOf, type IsoDate } from '../../../lib/dates.ts';
import type { Asset, ReadOptions } from '../../../market/provider.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import type { Settings } from '../../../scoring/settings.ts';
import { type Alert, isLetterChange } from '../../alerts/alert.ts';
import { followsLeap } from '../../alerts/last-check.ts';
import { advanceWatch } from '../../alerts/monitor.ts';
import { type Observe, observer, readCompleted } from '../../alerts/observe.ts';
import type { AlertState } from '../../alerts/rule.ts';
import { sealAlerts } from '../../alerts/sealed.ts';
import type { Subscription, Trigger } from '../../alerts/subscription.ts';
import { eventsTrigger } from '../../alerts/triggers/events.ts';
import type { GradesSpec } from '../../alerts/triggers/grades.ts';
import { movesTrigger } from '../../alerts/triggers/moves.ts';
import { forWatches } from '../../alerts/triggers/watched.ts';
import type { Portfolio } from '../holdings.ts';
import { checkOwners, type OwnersSpec } from './owners.ts';

/** What a channel's watchlist gets beside its grades. */
const NEWS: readonly Trigger[] = [movesTrigger, eventsTrigger];

interface Followed {
  asset: Asset;
  addedOn: IsoDate;
  state: AlertState;
}

/** It names the holdings, so it is stored encrypted, and apart from the state that channels share. */
interface Memory {
  /** By the id of the asset as the portfolio has it. */
  held: Record<string, Followed>;
  /** The state of each trigger in `NEWS`, by its kind. */
  news: Record<string, unknown>;
}

async function advanceGrades(
  services: Services,
  { holdings }: Portfolio,
  before: Memory['held'],
  settings: Settings,
  options: ReadOptions,
): Promise<{ held: Memory['held']; alerts: Alert[] }> {
  const { store, config, now } = services;
  const today = options.asOf ?? dateOf(now());
  const plain = observer(settings, config.providers);
  const isQuiet = await followsLeap(store, now());
  // Many a fund is never graded, which /portfolio show says, and is no news.
  const observe: Observe = (reading, state) => ({
    ...plain(reading, state),
    ...((isQuiet || !state?.status) && { quiet: true }),
  });
  const assets = new Map(holdings.flatMap(({ asset }) => (asset ? [[asset.id, asset]] : [])));
  const moves = await mapSideBySide([...assets], async ([id, own]) => {
    const known = before[id] ?? { asset: own, state: { firmOn: today } };
    const reading = await readCompleted(services, known.asset, options);
    const { asset, state, alerts } = advanceWatch(known, reading, observe, settings, today, now());
    return { id, alerts, followed: { asset, state, addedOn: before[id]?.addedOn ?? state.latest?.date ?? today } };
  });
  return {
    held: Object.fromEntries(moves.map(({ id, followed }) => [id, followed])),
    alerts: moves.flatMap(({ alerts }) => alerts),
  };
}

/** The alerts of a watchlist, for a list that is the member's portfolio. */
export const holdingsTrigger: Trigger<GradesSpec & OwnersSpec, string> = {
  kind: 'holdings',
  job: 'monitor',
  describe: ({ spec }) =>
    `Your holdings: ${spec.changes === 'any' ? 'changes of grade' : 'changes of A+ status'}, big moves, results and filings`,
  check: (subscriptions, services, given) =>
    checkOwners(subscriptions, services, given, async (subscription, portfolio, settings) => {
      const { vault } = services;
      const { row, spec, state: sealed } = subscription;
      const options = forWatches(given);
      // Under a new key the holdings are followed afresh.
      const text = sealed ? await vault.tryOpen(sealed, row.added_by) : undefined;
      const before: Memory = text ? JSON.parse(text) : { held: {}, news: {} };
      const graded = await advanceGrades(services, portfolio, before.held, settings, options);
      const alerts = graded.alerts.filter((alert) => spec.changes === 'any' || !isLetterChange(alert));
      const next: Memory = { held: graded.held, news: {} };
      // What a report did to a grade is worked out under the member's criteria.
      const theirs = { ...services, config: { ...services.config, settings } };
      for (const trigger of NEWS) {
        const own: Subscription = {
          row: { ...row, profile: null },
          spec: {},
          state: before.news[trigger.kind] ?? null,
          watches: Object.values(next.held),
        };
        const [step] = await trigger.check([own], theirs, options);
        next.news[trigger.kind] = step?.state ?? own.state;
        alerts.push(...(step?.alerts ?? []));
      }
      // Each sealing gives another text, which would pass for a change.
      if (JSON.stringify(next) === text) return { subscription };
      const state = await vault.sealForNow(JSON.stringify(next), row.added_by);
      return { subscription, state, notice: await sealAlerts(vault, row.added_by, alerts) };
    }),
};
