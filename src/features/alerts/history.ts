import { z } from 'zod';
import type { Abridged } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import {
  asOfInput,
  assetFields,
  date,
  flag,
  number,
  originFields,
  symbolInput,
  text,
  typeInput,
} from '../../core/schemas.ts';
import { daysBetween } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { roundScore } from '../../scoring/grades.ts';
import { assess } from '../../screening/assess.ts';
import { finalScore, scoreSchema } from '../score/json.ts';
import { historyFacts } from './facts.ts';
import type { GradeHistory } from './grade-history.ts';
import { gradeHistoryOf } from './grade-history.ts';
import { historyCard, historyChart } from './history-card.ts';
import { alertJson, changesSchema } from './json.ts';
import { entriesOf, findEntry } from './watchlist.ts';

export type HistoryResult = GradeHistory & Abridged;

const pointsSchema = z.array(z.object({ date, final_score: number, grade: text, method_version: z.int() }));

const historySchema = z.object({
  ...assetFields,
  recorded: flag.describe('Recorded by a watch, and not worked out from past data'),
  recorded_from: date.nullable(),
  history: pointsSchema,
  changes: changesSchema,
  earlier_history: pointsSchema.describe('Worked out from past data, for the time before the record'),
  earlier_changes: changesSchema,
});

/** A shorter record with no change in it says too little alone, so the replayed past is listed with it. */
const SHORTEST_RECORD_DAYS = 30;

export function historyJson({
  asset,
  recordedFrom,
  points,
  changes,
  settings,
}: GradeHistory): z.output<typeof historySchema> {
  const isRecorded = ({ date }: { date: string }): boolean => recordedFrom !== undefined && date >= recordedFrom;
  const days = daysBetween(recordedFrom ?? '', points.at(-1)?.date ?? '');
  const recorded =
    days >= SHORTEST_RECORD_DAYS || changes.some(isRecorded) || (points.every(isRecorded) && points.length > 0);
  const isListed = (item: { date: string }): boolean => !recorded || isRecorded(item);
  const all = points.map(({ date, score, grade, method }) => ({
    date,
    final_score: roundScore(score, settings.aPlusThreshold, 4),
    grade,
    method_version: method,
  }));
  return {
    symbol: asset.symbol,
    name: asset.name,
    asset_type: asset.type,
    recorded,
    recorded_from: recordedFrom ?? null,
    history: all.filter(isListed),
    changes: changes.filter(isListed).map(alertJson),
    earlier_history: all.filter((point) => !isListed(point)),
    earlier_changes: changes.filter((change) => !isListed(change)).map(alertJson),
  };
}

export const history = operation({
  name: 'history',
  description: "An asset's grade over two years, and why its A+ status changed.",
  input: z.object({ symbol: text, type: typeInput }),
  output: historySchema,
  effect: 'read',
  async run({ symbol, type }, context) {
    const { services, scope } = context;
    // A watched asset keeps its history even when no provider knows it any more.
    const entry = await findEntry(services, await entriesOf(services.store, scope.channel), symbol, type);
    const { asset } = entry ?? (await services.market.resolve(symbol, type, context.settings));
    return gradeHistoryOf(services, scope, asset, context);
  },
  json: historyJson,
  card: historyCard,
  chart: historyChart,
  facts: historyFacts,
  assets: ({ asset }) => [asset],
});

export const monitor = operation({
  name: 'monitor',
  description: "An asset's A+ status now, with its last change and its history.",
  input: z.object({ symbol: symbolInput, type: typeInput, as_of: asOfInput }),
  output: historySchema
    .extend({
      ...scoreSchema.pick({ as_of: true, grade: true, final_score: true, provisional: true, is_a_plus_candidate: true })
        .shape,
      last_change: changesSchema.element.nullable(),
      ...originFields,
    })
    .meta({
      id: 'Monitor',
      description: 'The status is that of the latest data, so it can be ahead of a pending change.',
    }),
  effect: 'read',
  async run({ symbol, type }, context) {
    const { services, scope, settings } = context;
    const now = await assess(services.market, symbol, type, settings, context);
    const { asset } = now.snapshot;
    const warnings = [...now.origin.warnings];
    const past = await gradeHistoryOf(services, scope, asset, context).catch((error: unknown): GradeHistory => {
      if (!(error instanceof UserError && (error.code === 'not_found' || error.code === 'unavailable'))) throw error;
      warnings.push(error.message);
      return { asset, points: [], changes: [], settings };
    });
    return { now, past, warnings };
  },
  json({ now: { snapshot, graded, origin }, past, warnings }) {
    const before = historyJson(past);
    return {
      ...before,
      as_of: snapshot.asOf,
      grade: graded.grade,
      final_score: finalScore(graded),
      provisional: graded.provisional,
      is_a_plus_candidate: graded.aPlus,
      last_change: before.changes.at(-1) ?? before.earlier_changes.at(-1) ?? null,
      built_in: origin.builtIn === true,
      warnings,
    };
  },
  card: ({ past }, options) => historyCard(past, options),
});
