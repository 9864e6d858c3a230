import { pause } from '../../../runtime/event-loop.ts';
import { batches } from '../../../store/database.ts';
import { Poll, type Trusted, type Wanted } from '../conditions/poll.ts';
import { type Sight, stepOf } from '../conditions/rule.ts';
import { quoteAnchor, quoteSight, subjectsOf } from '../conditions/sights.ts';
import type { ConditionAlert, ConditionSpec, ConditionStep, Marks } from '../conditions/spec.ts';
import { describeCondition } from '../conditions/spec.ts';
import { followSplit } from '../conditions/splits.ts';
import type { Trigger } from '../subscription.ts';

/** The fields that a quote has. */
export const QUOTE_FIELDS: readonly string[] = ['price', 'change'];

/** An asset, with the alerts that are on it alone. */
interface Watched extends Wanted {
  alerts: ConditionAlert[];
}

function assetStep(
  alert: ConditionAlert,
  sight: Sight,
  { quote, history }: Trusted,
  poll: Poll,
): ConditionStep | undefined {
  if ((quote.currency ?? 'USD') !== alert.spec.anchor?.currency) return undefined;
  const split = history && followSplit(alert, sight, history, quoteAnchor(quote));
  if (!split) return stepOf(alert, [sight]);
  poll.distrust(sight.asset.id);
  return split === 'doubt' ? undefined : split;
}

/** Conditions that read nothing but a quote. All of them share one poll. */
export const priceTrigger: Trigger<ConditionSpec, Marks> = {
  kind: 'price',
  job: 'prices',
  describe: describeCondition,
  async check(alerts, services, options, commit) {
    const assetsOf = await subjectsOf(services.store, alerts);
    const watched = new Map<string, Watched>();
    for (const some of batches(alerts)) {
      await pause();
      for (const alert of some) {
        for (const asset of assetsOf(alert)) {
          if (!watched.has(asset.id)) watched.set(asset.id, { asset, anchors: [], alerts: [] });
          const each = watched.get(asset.id) as Watched;
          if (alert.spec.anchor) each.anchors.push(alert.spec.anchor);
          if (alert.spec.asset) each.alerts.push(alert);
        }
      }
    }
    const poll = new Poll(services, options);
    const sights = new Map<string, Sight>();
    const steps: ConditionStep[] = [];
    for await (const part of poll.read(watched)) {
      for (const trusted of part) {
        const sight = quoteSight(trusted.asset, trusted.quote);
        sights.set(trusted.asset.id, sight);
        for (const some of batches(watched.get(trusted.asset.id)?.alerts ?? [])) {
          await pause();
          steps.push(...some.flatMap((alert) => assetStep(alert, sight, trusted, poll) ?? []));
        }
      }
      if (commit && steps.length > 0) await commit(steps.splice(0));
    }
    await poll.remember();
    // A watchlist's alert takes one step for all of its assets.
    for (const alert of alerts.filter(({ spec }) => spec.watchlist)) {
      await pause();
      const step = stepOf(
        alert,
        assetsOf(alert).flatMap(({ id }) => sights.get(id) ?? []),
      );
      if (step) steps.push(step);
    }
    return steps;
  },
};
