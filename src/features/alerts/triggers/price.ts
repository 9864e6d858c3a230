import { mapWithPauses } from '../../../runtime/event-loop.ts';
import { Poll, type Wanted } from '../conditions/poll.ts';
import { stepOf } from '../conditions/rule.ts';
import { quoteAnchor, quoteSight, subjectsOf } from '../conditions/sights.ts';
import { type ConditionSpec, describeCondition, type Marks } from '../conditions/spec.ts';
import { followSplit } from '../conditions/splits.ts';
import type { Trigger } from '../subscription.ts';

/** The fields that a quote has. */
export const QUOTE_FIELDS: readonly string[] = ['price', 'change'];

/** Conditions that read nothing but a quote. All of them share one poll. */
export const priceTrigger: Trigger<ConditionSpec, Marks> = {
  kind: 'price',
  job: 'prices',
  describe: describeCondition,
  async check(alerts, services, options) {
    const assetsOf = await subjectsOf(services.store, alerts);
    const wanted = new Map<string, Wanted>();
    await mapWithPauses(alerts, (alert) => {
      for (const asset of assetsOf(alert)) {
        if (!wanted.has(asset.id)) wanted.set(asset.id, { asset, anchors: [] });
        if (alert.spec.anchor) wanted.get(asset.id)?.anchors.push(alert.spec.anchor);
      }
    });
    const poll = new Poll(services, options);
    const trusted = await poll.read(wanted);
    const sights = new Map([...trusted].map(([id, { asset, quote }]) => [id, quoteSight(asset, quote)]));
    const steps = await mapWithPauses(alerts, (alert) => {
      const { asset, anchor } = alert.spec;
      if (!asset)
        return stepOf(
          alert,
          assetsOf(alert).flatMap(({ id }) => sights.get(id) ?? []),
        );
      const [sight, { quote, history } = {}] = [sights.get(asset.id), trusted.get(asset.id)];
      if (!sight || !quote || (quote.currency ?? 'USD') !== anchor?.currency) return undefined;
      const split = history && followSplit(alert, sight, history, quoteAnchor(quote));
      if (!split) return stepOf(alert, [sight]);
      poll.distrust(asset.id);
      return split === 'doubt' ? undefined : split;
    });
    await poll.remember();
    return steps.filter((step) => step !== undefined);
  },
};
