import { gradeReading } from '../discovery/assess.ts';
import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import type { Asset, Reading, ReadOptions, Snapshot } from '../market/provider.ts';
import { lastCompletedDay } from '../market/sessions.ts';
import { caveats } from '../scoring/rationale.ts';
import { TYPE_NAMES } from '../scoring/registry.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Services } from '../services.ts';
import { basisOf, criteriaKey } from './basis.ts';
import type { Observation, Report } from './rule.ts';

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
    if (error instanceof UserError)
      return error.code === 'not_found'
        ? 'no provider lists it any more; it may be delisted or renamed'
        : error.message.replace(/\.$/, '');
    log.error({ err: error, asset: asset.id }, 'an asset could not be read');
    return 'its data could not be read';
  }
}

/** Returns a function that grades readings, and says which of those grades may move an alert. */
export function observer(settings: Settings, providers: readonly string[]): (reading: Reading | string) => Observation {
  const keys = new Map(TYPE_NAMES.map((type) => [type, criteriaKey(settings, type)]));
  const onlyStarter = providers.every((name) => name === 'starter');
  return (reading) => {
    if (typeof reading === 'string') return { firm: false, reason: reading };
    const graded = gradeReading(reading, settings);
    if (!graded.graded) return { firm: false, reason: graded.reason };
    const { snapshot, origin, macro } = reading;
    const latest = { grade: graded.grade, score: graded.score, date: snapshot.price?.date ?? snapshot.asOf };
    if (origin.builtIn)
      return {
        firm: false,
        reason: 'there are only built-in figures for it, which are not live',
        latest,
        quiet: onlyStarter,
      };
    // Providers differ in depth of history, and that alone can move a score across the line.
    if (origin.fallback) return { firm: false, reason: 'a preferred data provider is down', latest };
    if (graded.provisional) return { firm: false, reason: listed(caveats(graded)), latest };
    const firmGrade = {
      ...latest,
      figures: snapshot.figures,
      indicators: macro.indicators,
      report: reportOf(snapshot),
    };
    return {
      firm: true,
      firmGrade,
      basis: basisOf(reading, keys.get(snapshot.asset.type) ?? ''),
      threshold: settings.aPlusThreshold,
    };
  };
}
