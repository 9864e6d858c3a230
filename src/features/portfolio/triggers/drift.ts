import { DAY_MS, dateOf } from '../../../lib/dates.ts';
import { capitalized, percent } from '../../../lib/format.ts';
import { isOutage, type Market } from '../../../market/market.ts';
import type { ReadOptions } from '../../../market/provider.ts';
import { mapSideBySide } from '../../../runtime/event-loop.ts';
import { sum } from '../../../scoring/statistics.ts';
import type { Alert } from '../../alerts/alert.ts';
import { missingInputs } from '../../alerts/missing-inputs.ts';
import { sealAlerts } from '../../alerts/sealed.ts';
import { isHeard, type Trigger } from '../../alerts/subscription.ts';
import { type Mix, type MixPart, mixOf } from '../mix.ts';
import { type Valuation, valuePortfolio } from '../valuation.ts';
import { checkOwners, type OwnersSpec } from './owners.ts';

interface DriftSpec extends OwnersSpec {
  /** How far a class may be from its target, as a fraction of the whole. */
  band: number;
}

interface DriftState {
  told: boolean;
}

/** A mix that hovers at the edge is told once. It must come back to this share of the band before it is told again. */
const REARM = 0.8;

const inPoints = (fraction: number): string => `${Number((Math.abs(fraction) * 100).toFixed(1))}-point`;

export const showPart = ({ assetClass, weight, target = 0 }: MixPart): string =>
  `${capitalized(assetClass)}: ${percent(weight)}, against a target of ${percent(target)}`;

/** In an outage a holding counts at its cost or not at all, which would look like drift. */
async function isSound(market: Market, { lines, cash }: Valuation, options: ReadOptions): Promise<boolean> {
  const sound = await mapSideBySide(lines, async ({ holding: { asset }, reading, price }) => {
    if (!asset) return true;
    if (!reading)
      return market.read(asset, options).then(
        () => false,
        (error: unknown) => !isOutage(error),
      );
    const { origin, snapshot } = reading;
    const lacksPrices = missingInputs(reading).some(({ input }) => input === 'prices');
    return !origin.fallback && !origin.builtIn && !lacksPrices && (!snapshot.price || price?.basis === 'market');
  });
  return sound.every(Boolean) && cash.every(({ value }) => value !== undefined);
}

function alertOf({ parts, unplaced }: Mix, { assetClass, drift = 0 }: MixPart, date: string): Alert {
  const leftOut = sum(unplaced.map(({ share = 0 }) => share));
  return {
    kind: 'condition_met',
    severity: 'info',
    tone: 'fair',
    date,
    headline: `Your mix has drifted: ${(Math.abs(drift) * 100).toFixed(1)} points too ${drift > 0 ? 'much' : 'little'} in ${assetClass}`,
    reasons: [
      ...parts.filter(({ weight, target }) => weight || target).map(showPart),
      ...(leftOut > 0 ? [`${percent(leftOut)} of the money is left out, as its class is not known`] : []),
      '/portfolio plan AMOUNT divides new money to come nearer, with no sale',
    ],
    extra: { alert_id: 'drift', asset_class: assetClass, drift: Number(drift.toFixed(4)) },
  };
}

export const driftTrigger: Trigger<DriftSpec, DriftState> = {
  kind: 'drift',
  job: 'monitor',
  describe: ({ spec }) => `Your mix leaves a ${inPoints(spec.band)} band around your target`,
  check: (subscriptions, services, options) =>
    checkOwners(subscriptions, services, options, async (subscription, portfolio, settings) => {
      const { market, vault, now } = services;
      const { row, spec, state } = subscription;
      // Drift lasts, so after a pause it is still there to be told.
      if (!portfolio.target || !isHeard(row)) return { subscription };
      const valuation = await valuePortfolio(market, portfolio, settings, options);
      const mix = mixOf(valuation);
      if (!mix.furthest || !(await isSound(market, valuation, options))) return { subscription };
      const told = Math.abs(mix.furthest.drift ?? 0) > spec.band * (state?.told ? REARM : 1);
      const alerts = told && !state?.told ? [alertOf(mix, mix.furthest, options.asOf ?? dateOf(now()))] : [];
      const dueAt = options.asOf ? undefined : now() + DAY_MS / 2;
      return { subscription, state: { told }, dueAt, notice: await sealAlerts(vault, row.added_by, alerts) };
    }),
};
