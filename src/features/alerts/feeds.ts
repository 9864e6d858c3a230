import type { Services } from '../../core/services.ts';
import { groupBy } from '../../lib/collections.ts';
import { daysBetween, type IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { hashOf } from '../../lib/hash.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { lastCompletedDay } from '../../market/sessions.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { possibleConditions } from '../../scoring/bounds.ts';
import { jumpWarning } from '../../scoring/cautions.ts';
import { roundScore } from '../../scoring/grades.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { strengths } from '../../scoring/rationale.ts';
import { conditionsOf, type Regime } from '../../scoring/regime.ts';
import { explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import { SEARCHED_TOGETHER } from '../../scoring/registry.ts';
import type { Scored } from '../../screening/assess.ts';
import { applyProfile } from '../../store/criteria.ts';
import type { Alert, Notice } from './alert.ts';
import { criteriaKey } from './basis.ts';
import { boundsDespiteMissing, missingInputs, unknownIndicators } from './missing-inputs.ts';
import { isFutureDate } from './rewind.ts';

const REGIME_HOLD_DATES = 3;
/** An asset is announced again only after this many days without A+, so one near the threshold is not repeated. */
const FORGET_DAYS = 30;

const PREFIX = 'feed:';

/** Returns a feed's next state with its alerts, or nothing if the data does not allow a step now. */
type Step<S> = (state: S | undefined) => Promise<{ state: S; alerts: Alert[] } | undefined>;

/** Moves one feed on, and returns the channels that it wrote to. Of two processes at once, only one tells the news. */
async function runFeed<S>(
  { store, log }: Services,
  key: string,
  channels: readonly string[],
  next: Step<S>,
): Promise<string[]> {
  const from = await store.states.get(key);
  const moved = await next(from === undefined ? undefined : (JSON.parse(from) as S)).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    log.info({ feed: key, cause: error.message }, 'a feed had no data');
  });
  if (!moved || JSON.stringify(moved.state) === from) return [];
  return store.transaction(async ({ states, watches, outbox }) => {
    if (!(await states.compareAndSet(key, from, JSON.stringify(moved.state))) || moved.alerts.length === 0) return [];
    const messages: { channel: string; notice: Notice }[] = [];
    for (const channel of channels) {
      // A channel hears of an asset that it watches from that watch.
      const watched = await watches.assetIds(channel);
      const alerts = moved.alerts.filter(({ asset }) => !asset || !watched.has(asset.id));
      if (alerts.length > 0) messages.push({ channel, notice: { kind: 'alerts', alerts } });
    }
    await outbox.add(messages);
    return messages.map(({ channel }) => channel);
  });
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
    const isCertain = possibleConditions(macro.indicators, unknownIndicators(macro.gaps ?? [])).every(
      (each) => each.regime === regime,
    );
    const isCounted = state && counted <= state.counted && !isFutureDate(state.counted, now());
    if (origin.builtIn || origin.fallback || !isCertain || regime === 'unknown' || isCounted) return undefined;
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
    const known = state?.basis === basis ? state.seen : undefined;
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
    const fresh = known ? (byStatus.get('certain') ?? []).filter((each) => !idsOf([each]).some((id) => known[id])) : [];
    // An asset that an outage hides must not be forgotten, or left out of the baseline, and then be announced as new.
    const hidden = [...idsOf(byStatus.get('possible')), ...skipped].filter((id) => !known || known[id]);
    const recent = Object.entries(known ?? {}).filter(([, date]) => daysBetween(date, asOf) <= FORGET_DAYS);
    const alerts = fresh.map(
      ({ snapshot: { asset, price, jump }, graded }): Alert => ({
        kind: 'a_plus_discovered',
        severity: 'info',
        date: price?.date ?? asOf,
        price: price && { value: price.value, currency: price.currency },
        asset: { id: asset.id, type: asset.type, symbol: asset.symbol, name: asset.name },
        to: { grade: graded.grade, score: roundScore(graded.score, settings.aPlusThreshold, 3) },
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

/** Runs the feeds that some channel takes, and returns how many channels they wrote to. Each is stored as it finishes. */
export async function checkFeeds(services: Services, given: ReadOptions = {}): Promise<number> {
  const { channels, states } = services.store;
  const options = { ...given, background: true };
  const keys: string[] = [];
  const told: string[] = [];
  const run = async <S>(name: string, audience: readonly { channel: string }[], next: Step<S>): Promise<void> => {
    options.signal?.throwIfAborted();
    keys.push(PREFIX + name);
    told.push(
      ...(await runFeed(
        services,
        PREFIX + name,
        audience.map(({ channel }) => channel),
        next,
      )),
    );
  };
  const regimes = await channels.subscribers('regimes');
  if (regimes.length > 0) await run('regime', regimes, regimeStep(services, options));
  for (const [profile, audience] of groupBy(await channels.subscribers('discoveries'), (each) => each.profile)) {
    for (const type of SEARCHED_TOGETHER)
      await run(`${type.name}:${hashOf(profile)}`, audience, discoveryStep(services, type, profile, options));
  }
  await states.forget(PREFIX, keys);
  return new Set(told).size;
}
