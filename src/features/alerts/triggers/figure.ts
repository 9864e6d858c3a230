import { ignoreUserError } from '../../../lib/errors.ts';
import { once } from '../../../lib/once.ts';
import { Urgency } from '../../../market/http/urgency.ts';
import type { Asset, Prices, Reading } from '../../../market/provider.ts';
import { lastCompletedDay } from '../../../market/sessions.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import type { Settings } from '../../../scoring/settings.ts';
import { type Sight, stepOf } from '../conditions/rule.ts';
import { closeAnchor, readingSight, settingsOf, subjectsOf } from '../conditions/sights.ts';
import { type ConditionSpec, describeCondition, type Marks } from '../conditions/spec.ts';
import { followSplit } from '../conditions/splits.ts';
import { identityKey } from '../identity.ts';
import { readCompleted } from '../observe.ts';
import type { Trigger } from '../subscription.ts';

/** Conditions that need more than a quote. They are read at each day's close, as a watched grade is. */
export const figureTrigger: Trigger<ConditionSpec, Marks> = {
  kind: 'figure',
  job: 'monitor',
  describe: describeCondition,
  async check(alerts, services, given) {
    const options = { ...given, background: true, urgency: new Urgency('watch') };
    const assetsOf = await subjectsOf(services.store, alerts);
    const criteria = new Map<string, Promise<Settings>>();
    const readings = new Map<string, Promise<Reading | string>>();
    const histories = new Map<string, Promise<Prices | undefined>>();
    const sights = new Map<string, Promise<Sight | undefined>>();
    const sightOf = (asset: Asset, settings: Settings): Promise<Sight | undefined> =>
      once(sights, identityKey(asset) + JSON.stringify(settings), async () => {
        const reading = await once(readings, identityKey(asset), () => readCompleted(services, asset, options));
        return typeof reading === 'string' ? undefined : readingSight(asset, reading, settings);
      });
    const steps = await mapSideBySide(alerts, async (alert) => {
      options.signal?.throwIfAborted();
      const { row, spec } = alert;
      const settings = await once(criteria, row.channel, () => settingsOf(services, { ...row, user: row.added_by }));
      const seen = await mapSideBySide(assetsOf(alert), (asset) => sightOf(asset, settings));
      const [sight] = seen;
      const anchor = sight && spec.anchor && closeAnchor(sight.last.subject.snapshot);
      if (sight && anchor) {
        const closedBy = lastCompletedDay(sight.asset.type, services.now());
        const history = await once(histories, identityKey(sight.asset), () =>
          services.market.prices(sight.asset, { ...options, closedBy }).catch(ignoreUserError),
        );
        const split = history && followSplit(alert, sight, history, anchor);
        if (split === 'doubt' || anchor.currency !== spec.anchor?.currency) return undefined;
        if (split) return split;
      }
      return stepOf(
        alert,
        seen.filter((each) => each !== undefined),
      );
    });
    return steps.filter((step) => step !== undefined);
  },
};
