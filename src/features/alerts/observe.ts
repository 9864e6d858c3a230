import type { Services } from '../../core/services.ts';
import { multipleOf } from '../../fields/valuation-fields.ts';
import { addDays, type IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized, listed } from '../../lib/format.ts';
import type { Asset, Reading, ReadOptions, Snapshot } from '../../market/provider.ts';
import { MISSING_PROFILE } from '../../market/provider.ts';
import { SAME_PERIOD_DAYS } from '../../market/providers/live/merge-statements.ts';
import { lastCompletedDay } from '../../market/sessions.ts';
import { databaseFailure } from '../../runtime/database-failure.ts';
import { jumpWarning } from '../../scoring/cautions.ts';
import { gradeDisputed } from '../../scoring/disputes.ts';
import { caveats } from '../../scoring/rationale.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import { rubricsFor } from '../../scoring/rubric.ts';
import type { Settings } from '../../scoring/settings.ts';
import { gradeReading } from '../../screening/assess.ts';
import type { Basis } from './basis.ts';
import { basisOf, criteriaKey } from './basis.ts';
import { NOT_LISTED } from './last-check.ts';
import {
  boundsDespiteMissing,
  describeMissing,
  estimateFigures,
  missingInputs,
  unknownIndicators,
} from './missing-inputs.ts';
import type { AlertState, FirmGrade, Observation, Report } from './rule.ts';

/** A smaller difference does not show in a score. */
const NEGLIGIBLE = 0.0005;

const dateOfClose = ({ price, asOf }: Snapshot): IsoDate => price?.date ?? asOf;

const priceOf = ({ price }: Snapshot): FirmGrade['price'] => price && { value: price.value, currency: price.currency };

function reportOf({ statements }: Snapshot): Report | undefined {
  const quarter = statements?.quarters?.at(-1);
  const newest = quarter ?? statements?.years.at(-1);
  if (!statements || !newest) return undefined;
  const { periodEnd, filed, form, filledFrom } = newest;
  return {
    periodEnd,
    filed,
    form,
    span: quarter ? 'quarter' : 'year',
    source: (!filed && filledFrom?.netIncome) || statements.source,
  };
}

/** An asset's data as of its last completed day, or why there is none. One asset's failure must not stop the rest. */
export async function readCompleted(
  { market, now, log }: Services,
  asset: Asset,
  options: ReadOptions,
): Promise<Reading | string> {
  try {
    return await market.read(asset, { ...options, closedBy: lastCompletedDay(asset.type, now()) });
  } catch (error) {
    if (error instanceof UserError) return error.code === 'not_found' ? NOT_LISTED : error.message.replace(/\.$/, '');
    // The whole check is tried again soon. Blaming the asset would put its alert off until the next one.
    if (databaseFailure(error)) throw error;
    log.error({ err: error, asset: asset.id }, 'an asset could not be read');
    return 'its data could not be read';
  }
}

/** Whether its prices have stopped only because its exchange is shut, and not through an outage. */
const waitsForExchange = ({ snapshot, origin }: Reading): boolean =>
  Boolean(snapshot.exchangeShut) && !origin.fallback && !snapshot.gaps?.some(({ input }) => input === 'prices');

export type Observe = (reading: Reading | string, state?: AlertState) => Observation;

/** A reading that lacks an input still counts if its A+ status is the same for every value that the input could have. */
function observeDespiteMissing(
  reading: Reading,
  settings: Settings,
  basis: Basis,
  { status, basis: earlierBasis }: Partial<AlertState>,
): Observation | undefined {
  const { snapshot, macro } = reading;
  const lacking = missingInputs(reading);
  const type = typeNamed(snapshot.asset.type);
  // Figures that were read under an earlier method are no guide to the present one.
  const held =
    typeof earlierBasis === 'object' && earlierBasis.method === basis.method
      ? { ...status?.held, basis: earlierBasis }
      : undefined;
  const report = reportOf(snapshot);
  const superseded = (report?.periodEnd ?? '') > addDays(held?.report?.periodEnd ?? '1970-01-01', SAME_PERIOD_DAYS);
  const lacksStatements = lacking.some(({ input }) => input === 'statements');
  // A watch that began while a vendor stood in has nothing better to compare with, and follows that vendor's reports.
  const isOwnBasis = lacksStatements && held?.basis.data === basis.data && superseded;
  const figures = estimateFigures(
    snapshot.figures,
    lacking,
    held?.figures && !isOwnBasis ? { figures: held.figures, superseded } : undefined,
  );
  const indicators = { ...macro.indicators };
  for (const name of unknownIndicators(lacking)) indicators[name] ??= held?.indicators?.[name];

  const doubts = snapshot.doubts.filter((doubt) => doubt !== MISSING_PROFILE);
  const estimate = gradeDisputed(rubricsFor(type, settings, conditionsOf(indicators))(figures), {
    ...snapshot,
    figures,
    doubts,
  });
  const bounds =
    estimate.graded && estimate.doubts.length === 0
      ? boundsDespiteMissing(type, settings, reading, figures)
      : undefined;
  if (!estimate.graded || !bounds) return undefined;
  const latest = { grade: estimate.grade, score: estimate.score, date: dateOfClose(snapshot) };
  if ((bounds[0].grade === 'A+') !== (bounds[1].grade === 'A+'))
    return { firm: false, reason: `its status could go either way while ${describeMissing(lacking)}`, latest };
  const keepsBasis = lacksStatements && held !== undefined;
  const isExact = bounds[1].score - bounds[0].score < NEGLIGIBLE;
  return {
    firm: true,
    firmGrade: {
      ...latest,
      price: priceOf(snapshot),
      priceEarnings: multipleOf(snapshot, 'price_earnings'),
      warning: jumpWarning(snapshot.jump),
      figures,
      indicators,
      report: keepsBasis && !superseded ? held.report : report,
      missing: isExact ? undefined : describeMissing(lacking),
    },
    basis: keepsBasis ? { ...basis, data: held.basis.data } : basis,
    threshold: settings.aPlusThreshold,
    bounds,
  };
}

/** Returns a function that grades readings, and says which of those grades may move an alert. */
export function observer(settings: Settings, providers: readonly string[]): Observe {
  const keys = new Map(TYPE_NAMES.map((type) => [type, criteriaKey(settings, type)]));
  const onlyStarter = providers.every((name) => name === 'starter');
  const observe = (reading: Reading, state?: AlertState): Observation => {
    const { snapshot, origin, macro } = reading;
    const graded = gradeReading(reading, settings);
    const latest = graded.graded
      ? { grade: graded.grade, score: graded.score, date: dateOfClose(snapshot) }
      : undefined;
    const notFirm = (...reasons: (string | undefined)[]): Observation => ({
      firm: false,
      reason: reasons.filter(Boolean).join('. ').replace(/\.$/, ''),
      latest,
      quiet: onlyStarter || undefined,
    });
    const outage = origin.fallback ? origin.warnings[0] : undefined;
    if (origin.builtIn) return notFirm('there are only built-in figures, which are not live', outage);
    // Providers differ in depth of history, and that alone can move a score across the line.
    if (origin.fallback) return notFirm('its figures are from a stand-in provider', outage);

    const lacking = missingInputs(reading);
    const unpriced = lacking.filter(({ input }) => input === 'prices');
    if (unpriced.length > 0) return notFirm(describeMissing(unpriced));
    const basis = basisOf(reading, keys.get(snapshot.asset.type) ?? '');
    const estimated = lacking.length > 0 && observeDespiteMissing(reading, settings, basis, state ?? {});
    if (estimated) return estimated;
    const missing = lacking.length > 0 ? describeMissing(lacking) : undefined;
    if (!graded.graded) return notFirm(graded.reason, missing && capitalized(missing));
    if (graded.provisional || !latest) return notFirm(listed(caveats(graded)), missing && capitalized(missing));
    if (missing) return notFirm(missing);
    const firmGrade = {
      ...latest,
      price: priceOf(snapshot),
      priceEarnings: multipleOf(snapshot, 'price_earnings'),
      warning: jumpWarning(snapshot.jump),
      figures: snapshot.figures,
      indicators: macro.indicators,
      report: reportOf(snapshot),
    };
    return { firm: true, firmGrade, basis, threshold: settings.aPlusThreshold };
  };
  return (reading, state) => {
    if (typeof reading === 'string') return { firm: false, reason: reading };
    const seen = observe(reading, state);
    return waitsForExchange(reading) ? { ...seen, quiet: true } : seen;
  };
}
