import { z } from 'zod';
import { date, flag, letter, number, originFields, rounded, text, texts } from '../../core/schemas.ts';
import { LIMITS } from '../../lib/limits.ts';
import { mapInSteps, runWithPauses, type Steps } from '../../runtime/event-loop.ts';
import { explain } from '../../scoring/rationale.ts';
import type { Scored } from '../../screening/assess.ts';
import type { Match, Screen } from '../../screening/screen.ts';
import { swapSchema, swapsJson } from '../portfolio/json.ts';
import {
  candidateJson,
  candidateSchema,
  componentScoresJson,
  componentScoresSchema,
  finalScore,
  marketContextJson,
  marketContextSchema,
  rationaleJson,
  scoreJson,
  scoreSchema,
} from '../score/json.ts';
import { valuesJson, valuesOutput } from '../score/values.ts';
import { fairShare, mergeMatches } from './listing.ts';
import type { DiscoveryResult } from './screen.ts';

const analysisSchema = z
  .object({
    candidate: candidateSchema,
    ...componentScoresSchema.shape,
    final_score: number,
    final_grade: letter,
    provisional: flag,
    confidence_level: number,
    rationale: texts,
  })
  .meta({ id: 'Analysis' });

const matchSchema = scoreSchema
  .extend({
    ...valuesOutput,
    unmeasured: texts.describe('The metrics that passed a criterion without being measured'),
  })
  .meta({ id: 'Match' });
type MatchJson = z.output<typeof matchSchema>;

export const discoverySchema = z
  .object({
    discovery_date: date.describe('With `all`, this and the market are those of the most recent type'),
    asset_type: text,
    total_screened: z.int().describe('Looked at'),
    total_passed: z.int().describe('Within the filters'),
    total_ungraded: z.int().describe('Within the filters, but with no grade'),
    total_a_plus: z.int(),
    a_plus_candidates: z
      .array(analysisSchema)
      .max(LIMITS.jsonCandidates)
      .describe('The best first, up to the limit `jsonCandidates`'),
    near_misses: z.array(analysisSchema),
    matches: z.array(matchSchema).describe('What passed, in the order asked for, up to `limit` for each type'),
    total_matches: z.int(),
    coverage: text.describe('Which assets were searched, and which were left out'),
    rescaled: flag.describe('The criteria of this request changed the scores'),
    portfolio_improvements: z.array(swapSchema).describe('Empty unless the caller has a portfolio'),
    market_context: marketContextSchema,
    execution_time_seconds: number,
    failures: z
      .array(z.object({ asset_type: text, message: text }))
      .describe('With `all`, the types that could not be searched'),
    ...originFields,
  })
  .meta({ id: 'Discovery' });
type DiscoveryJson = z.output<typeof discoverySchema>;

function analysisJson(scored: Scored): z.output<typeof analysisSchema> {
  const { graded } = scored;
  return {
    candidate: candidateJson(scored),
    ...componentScoresJson(graded),
    final_score: finalScore(graded),
    final_grade: graded.grade,
    provisional: graded.provisional,
    confidence_level: rounded(graded.confidence) as number,
    rationale: rationaleJson(explain(graded)),
  };
}

function matchJson(match: Match, screens: readonly Screen[]): MatchJson {
  const { graded, values, unmeasured } = match;
  const screen = screens.find(({ type }) => type === graded.rubric.type) as Screen;
  return { ...scoreJson(match, screen), ...valuesJson(values, graded), unmeasured };
}

const bestFirst = (a: Scored, b: Scored): number =>
  Number(a.graded.provisional) - Number(b.graded.provisional) || finalScore(b.graded) - finalScore(a.graded);

function* writing({
  screens,
  failures,
  asked,
  limit,
  seconds,
  improvements,
  portfolioTrouble,
}: DiscoveryResult): Steps<DiscoveryJson> {
  const listedAPlus = (screen: Screen): Scored[] => screen.aPlus.slice(0, Math.min(limit, LIMITS.jsonCandidates));
  const aPlus = fairShare(screens.map(listedAPlus), LIMITS.jsonCandidates).sort(bestFirst);
  const nearMisses = screens
    .flatMap((screen) => screen.others.slice(0, limit - listedAPlus(screen).length))
    .sort(bestFirst);
  const matches = mergeMatches(screens, (screen) => screen.matches.slice(0, limit));
  const total = (of: (screen: Screen) => number): number => screens.reduce((sum, screen) => sum + of(screen), 0);
  const latest = screens.reduce((a, b) => (b.asOf > a.asOf ? b : a));
  return {
    discovery_date: latest.asOf,
    asset_type: asked,
    total_screened: total((screen) => screen.lookedAt),
    total_passed: total((screen) => screen.passed),
    total_ungraded: total((screen) => screen.ungraded),
    total_a_plus: total((screen) => screen.aPlus.length),
    a_plus_candidates: yield* mapInSteps(aPlus, analysisJson),
    near_misses: yield* mapInSteps(nearMisses, analysisJson),
    matches: yield* mapInSteps(matches, (match) => matchJson(match, screens)),
    total_matches: total((screen) => screen.total),
    coverage: screens.map(({ coverage }) => coverage).join(' '),
    rescaled: screens.some(({ rescaled }) => rescaled),
    portfolio_improvements: improvements ? swapsJson(improvements) : [],
    market_context: marketContextJson(latest.conditions, screens.length === 1 ? latest.type : undefined),
    execution_time_seconds: rounded(seconds, 3) as number,
    failures: failures.map(({ type, message }) => ({ asset_type: type.name, message })),
    built_in: screens.some(({ origin }) => origin.builtIn),
    warnings: [
      ...new Set(screens.flatMap(({ origin }) => origin.warnings)),
      ...(portfolioTrouble ? [portfolioTrouble] : []),
    ],
  };
}

/** It is written in slices, since at the largest limit it explains over a thousand grades. */
export const discoveryJson = (result: DiscoveryResult): Promise<DiscoveryJson> => runWithPauses(writing(result));
