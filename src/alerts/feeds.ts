import { daysBetween, type IsoDate } from '../lib/dates.ts';
import { UserError } from '../lib/errors.ts';
import { hashOf } from '../lib/hash.ts';
import type { ReadOptions } from '../market/provider.ts';
import { lastCompletedDay } from '../market/sessions.ts';
import { describeAdjustments } from '../scoring/adjustments.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { roundScore } from '../scoring/grades.ts';
import { METHOD_VERSION } from '../scoring/method.ts';
import { strengths } from '../scoring/rationale.ts';
import { conditionsOf, type Regime } from '../scoring/regime.ts';
import { explainRegime, REGIME_NAMES } from '../scoring/regime-text.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import type { Services } from '../services.ts';
import { applyProfile } from '../store/criteria.ts';
import type { Alert } from './alert.ts';
import { criteriaKey } from './basis.ts';

const REGIME_HOLD_DATES = 3;
/** An asset is announced again only after this many days without A+, so one near the threshold is not repeated. */
const FORGET_DAYS = 30;

/** A feed's next state, and the alerts that its channels get if this process is the one that stores that state. */
export interface FeedStep {
  key: string;
  from?: string;
  to?: string;
  channels: string[];
  alerts: Alert[];
}

type Step<S> = (state: S | undefined) => Promise<{ state: S; alerts: Alert[] } | undefined>;

async function step<S>({ store }: Services, key: string, channels: string[], next: Step<S>): Promise<FeedStep> {
  const from = await store.states.get(key);
  const moved = await next(from === undefined ? undefined : (JSON.parse(from) as S)).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
  });
  return { key, from, to: moved ? JSON.stringify(moved.state) : undefined, channels, alerts: moved?.alerts ?? [] };
}

interface RegimeState {
  regime: Regime;
  counted: IsoDate;
  pending?: { regime: Regime; dates: number };
}

function regimeStep({ market, now }: Services, options: ReadOptions): Step<RegimeState> {
  return async (state) => {
    const { macro, origin } = await market.macro({ ...options, closedBy: lastCompletedDay('stock', now()) });
    const conditions = conditionsOf(macro.indicators);
    const { regime } = conditions;
    const counted = macro.dates.vix ?? macro.dates.trend ?? macro.asOf;
    if (origin.builtIn || origin.fallback || regime === 'unknown' || (state && counted <= state.counted))
      return undefined;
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

interface DiscoveryState {
  basis: string;
  /** When each asset last had A+ status. */
  seen: Record<string, IsoDate>;
}

function discoveryStep(
  { discovery, config, now }: Services,
  type: AssetType,
  profile: string,
  options: ReadOptions,
): Step<DiscoveryState> {
  return async (state) => {
    const settings = applyProfile(config.settings, profile);
    const { aPlus, origin, asOf } = await discovery.screen(
      type,
      { settings },
      { ...options, closedBy: lastCompletedDay(type.name, now()) },
    );
    if (origin.builtIn || origin.fallback) return undefined;
    const basis = `${METHOD_VERSION}:${criteriaKey(settings, type.name)}:${config.providers.join()}`;
    const known = state?.basis === basis ? state.seen : undefined;
    const fresh = known ? aPlus.filter(({ snapshot }) => !known[snapshot.asset.id]) : [];
    const recent = Object.entries(known ?? {}).filter(([, date]) => daysBetween(date, asOf) <= FORGET_DAYS);
    const alerts = fresh.map(
      ({ snapshot: { asset, price }, graded }): Alert => ({
        kind: 'a_plus_discovered',
        severity: 'info',
        date: price?.date ?? asOf,
        asset: { id: asset.id, type: asset.type, symbol: asset.symbol, name: asset.name },
        to: { grade: graded.grade, score: roundScore(graded.score, settings.aPlusThreshold, 3) },
        reasons: strengths(graded).slice(0, 2),
      }),
    );
    return {
      state: {
        basis,
        seen: Object.fromEntries([...recent, ...aPlus.map(({ snapshot }) => [snapshot.asset.id, asOf])]),
      },
      alerts,
    };
  };
}

export const FEED_PREFIX = 'feed:';

/** Works out the feeds that some channel takes. It stores nothing. */
export async function feedSteps(services: Services, options: ReadOptions): Promise<FeedStep[]> {
  const { channels } = services.store;
  const steps: FeedStep[] = [];
  const regimes = (await channels.subscribers('regimes')).map(({ channel }) => channel);
  if (regimes.length > 0)
    steps.push(await step(services, `${FEED_PREFIX}regime`, regimes, regimeStep(services, options)));
  const subscribers = await channels.subscribers('discoveries');
  for (const profile of new Set(subscribers.map((each) => each.profile))) {
    const audience = subscribers.filter((each) => each.profile === profile).map(({ channel }) => channel);
    for (const type of ASSET_TYPES) {
      steps.push(
        await step(
          services,
          `${FEED_PREFIX}${type.name}:${hashOf(profile)}`,
          audience,
          discoveryStep(services, type, profile, options),
        ),
      );
    }
  }
  return steps;
}
