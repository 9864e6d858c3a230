import type { Services } from '../../../core/services.ts';
import { multipleOf } from '../../../fields/valuation-fields.ts';
import { groupBy } from '../../../lib/collections.ts';
import { daysBetween, type IsoDate } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import type { ReadOptions } from '../../../market/provider.ts';
import { lastCompletedDay } from '../../../market/sessions.ts';
import { pause } from '../../../runtime/event-loop.ts';
import { describeAdjustments } from '../../../scoring/adjustments.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import { possibleConditions } from '../../../scoring/bounds.ts';
import { jumpWarning } from '../../../scoring/cautions.ts';
import { roundScore } from '../../../scoring/grades.ts';
import { METHOD_VERSION } from '../../../scoring/method.ts';
import { strengths } from '../../../scoring/rationale.ts';
import { conditionsOf, type Regime } from '../../../scoring/regime.ts';
import { explainRegime, REGIME_NAMES } from '../../../scoring/regime-text.ts';
import { SEARCHED_TOGETHER } from '../../../scoring/registry.ts';
import type { Scored } from '../../../screening/assess.ts';
import { applyProfile, NO_CHOICES } from '../../../store/criteria.ts';
import type { Alert } from '../alert.ts';
import { criteriaKey } from '../basis.ts';
import { boundsDespiteMissing, missingInputs, unknownIndicators } from '../missing-inputs.ts';
import { isFutureDate } from '../rewind.ts';
import type { Step, Trigger } from '../subscription.ts';

const REGIME_HOLD_DATES = 3;
/** An asset is announced again only after this many days without A+, so one near the threshold is not repeated. */
const FORGET_DAYS = 30;

/** Moves one subscriber's state on, by what was read once for all of them. */
type Advance<State> = (state: State | undefined) => { state: State; alerts: Alert[] } | undefined;

/** A feed with no data waits for the next check. */
const withoutData =
  ({ log }: Services, feed: string) =>
  (error: unknown): undefined => {
    if (!(error instanceof UserError)) throw error;
    log.info({ feed, cause: error.message }, 'a feed had no data');
    return undefined;
  };

interface RegimeState {
  regime: Regime;
  counted: IsoDate;
  pending?: { regime: Regime; dates: number };
}

async function readRegime({ market, now }: Services, options: ReadOptions): Promise<Advance<RegimeState> | undefined> {
  const { macro, origin } = await market.macro({ ...options, closedBy: lastCompletedDay('stock', now()) });
  const conditions = conditionsOf(macro.indicators);
  const { regime } = conditions;
  const counted = macro.dates.vix ?? macro.dates.trend ?? macro.asOf;
  const isCertain = possibleConditions(macro.indicators, unknownIndicators(macro.gaps ?? [])).every(
    (each) => each.regime === regime,
  );
  if (origin.builtIn || origin.fallback || !isCertain || regime === 'unknown') return undefined;
  return (state) => {
    if (state && counted <= state.counted && !isFutureDate(state.counted, now())) return undefined;
    if (!state || state.regime === regime) return { state: { regime, counted }, alerts: [] };
    const dates = state.pending?.regime === regime ? state.pending.dates + 1 : 1;
    if (dates < REGIME_HOLD_DATES)
      return { state: { regime: state.regime, counted, pending: { regime, dates } }, alerts: [] };
    const reasons = [
      `From ${REGIME_NAMES[state.regime]} to ${REGIME_NAMES[regime]}, for ${dates} trading days now`,
      ...explainRegime(conditions),
      ...describeAdjustments(conditions),
    ];
    return {
      state: { regime, counted },
      alerts: [{ kind: 'regime_changed', severity: 'info', date: counted, reasons }],
    };
  };
}

export const regimes: Trigger<object, RegimeState> = {
  kind: 'regimes',
  job: 'feeds',
  describe: () => 'Changes of market regime',
  async check(subscriptions, services, options) {
    const advance = await readRegime(services, options).catch(withoutData(services, 'regime'));
    return subscriptions.map((subscription) => ({ subscription, ...advance?.(subscription.state ?? undefined) }));
  },
};

interface DiscoveryState {
  basis: string;
  /** When each asset last had A+ status. */
  seen: Record<string, IsoDate>;
}

async function readDiscoveries(
  { discovery, config, now }: Services,
  type: AssetType,
  profile: string,
  options: ReadOptions,
): Promise<Advance<DiscoveryState> | undefined> {
  const settings = applyProfile(config.settings, profile);
  const {
    aPlus,
    others,
    origin,
    asOf,
    macro,
    skipped = [],
  } = await discovery.screen(type, { settings }, { ...options, closedBy: lastCompletedDay(type.name, now()) });
  if (origin.builtIn || origin.fallback) return undefined;
  const basis = `${METHOD_VERSION}:${criteriaKey(settings, type.name)}:${config.providers.join()}`;
  const statusOf = ({ snapshot, graded }: Scored): 'certain' | 'possible' | 'no' => {
    if (missingInputs({ snapshot, macro }).length === 0) return graded.aPlus ? 'certain' : 'no';
    const [worst, best] = boundsDespiteMissing(type, settings, { snapshot, macro }, snapshot.figures) ?? [];
    if (
      graded.aPlus &&
      worst?.grade === 'A+' &&
      !snapshot.gaps?.some(({ input }) => input === 'prices' || input === 'statements')
    )
      return 'certain';
    return graded.aPlus || best?.grade === 'A+' ? 'possible' : 'no';
  };
  const byStatus = groupBy([...aPlus, ...others], statusOf);
  // A coin is also known by its vendor's id, so that a new symbol does not make it news.
  const idsOf = (scored: readonly Scored[] = []): string[] =>
    scored.flatMap(({ snapshot: { asset } }) => (asset.ref ? [asset.id, `ref:${asset.ref}`] : [asset.id]));
  return (state) => {
    const known = state?.basis === basis ? state.seen : undefined;
    const fresh = known ? (byStatus.get('certain') ?? []).filter((each) => !idsOf([each]).some((id) => known[id])) : [];
    // An asset that an outage hides must not be forgotten, or left out of the baseline, and then be announced as new.
    const hidden = [...idsOf(byStatus.get('possible')), ...skipped].filter((id) => !known || known[id]);
    const recent = Object.entries(known ?? {}).filter(([, date]) => daysBetween(date, asOf) <= FORGET_DAYS);
    const alerts = fresh.map(
      ({ snapshot: { asset, price, jump, ...rest }, graded }): Alert => ({
        kind: 'a_plus_discovered',
        severity: 'info',
        date: price?.date ?? asOf,
        price: price && { value: price.value, currency: price.currency },
        asset: { id: asset.id, type: asset.type, symbol: asset.symbol, name: asset.name },
        to: { grade: graded.grade, score: roundScore(graded.score, settings.aPlusThreshold, 3) },
        priceEarnings: multipleOf(rest, 'price_earnings'),
        reasons: [jumpWarning(jump) ?? [], strengths(graded).slice(0, 2)].flat(),
      }),
    );
    return {
      state: {
        basis,
        seen: Object.fromEntries([
          ...recent,
          ...[...idsOf(byStatus.get('certain')), ...hidden].map((id) => [id, asOf]),
        ]),
      },
      alerts,
    };
  };
}

interface DiscoveriesState {
  /** The space's criteria. Under others, what is A+ is no news. */
  profile: string;
  types: Record<string, DiscoveryState | undefined>;
}

export const discoveries: Trigger<object, DiscoveriesState> = {
  kind: 'discoveries',
  job: 'feeds',
  describe: () => 'Newly discovered A+ assets',
  async check(subscriptions, services, options) {
    const steps: Step<object, DiscoveriesState>[] = [];
    for (const [profile, audience] of groupBy(subscriptions, ({ row }) => row.profile ?? NO_CHOICES)) {
      const advances = new Map<string, Advance<DiscoveryState> | undefined>();
      for (const type of SEARCHED_TOGETHER) {
        options.signal?.throwIfAborted();
        advances.set(
          type.name,
          await readDiscoveries(services, type, profile, options).catch(withoutData(services, type.name)),
        );
      }
      for (const subscription of audience) {
        await pause();
        const types = subscription.state?.profile === profile ? { ...subscription.state.types } : {};
        const found = [...advances].flatMap(([type, advance]) => {
          const moved = advance?.(types[type]);
          if (moved) types[type] = moved.state;
          return moved?.alerts ?? [];
        });
        // A channel hears of an asset that it watches from that watch.
        const watched = found.length > 0 ? await services.store.watches.assetIds(subscription.row.channel) : undefined;
        steps.push({
          subscription,
          state: { profile, types },
          alerts: found.filter(({ asset }) => !watched?.has(asset?.id ?? '')),
        });
      }
    }
    return steps;
  },
};
