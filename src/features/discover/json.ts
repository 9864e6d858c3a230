import type { FieldValue } from '../../fields/catalog.ts';
import { LIMITS } from '../../lib/limits.ts';
import { mapInSteps, runAtOnce, runWithPauses, type Steps } from '../../runtime/event-loop.ts';
import type { Grade } from '../../scoring/grades.ts';
import { explain } from '../../scoring/rationale.ts';
import type { Scored } from '../../screening/assess.ts';
import type { Match, Screen } from '../../screening/screen.ts';
import type { DiscoveryResult } from '../../tools/results.ts';
import { type ImprovementJson, swapsJson } from '../portfolio/json.ts';
import {
  type CandidateJson,
  type ComponentScoresJson,
  candidateJson,
  componentScoresJson,
  finalScore,
  type MarketContextJson,
  marketContextJson,
  rationaleJson,
  rounded,
  type ScoreJson,
  scoreJson,
} from '../score/json.ts';
import { fairShare, mergeMatches } from './listing.ts';

interface AnalysisJson extends ComponentScoresJson {
  candidate: CandidateJson;
  final_score: number;
  final_grade: Grade;
  provisional: boolean;
  confidence_level: number;
  rationale: string[];
}

interface MatchJson extends ScoreJson {
  values: Record<string, number | boolean | string | null>;
  unmeasured: string[];
}

export interface DiscoveryJson {
  discovery_date: string;
  asset_type: string;
  total_screened: number;
  total_passed: number;
  total_ungraded: number;
  total_a_plus: number;
  a_plus_candidates: AnalysisJson[];
  near_misses: AnalysisJson[];
  matches: MatchJson[];
  total_matches: number;
  coverage: string;
  rescaled: boolean;
  portfolio_improvements: ImprovementJson[];
  market_context: MarketContextJson;
  execution_time_seconds: number;
  failures: { asset_type: string; message: string }[];
  built_in: boolean;
  warnings: string[];
}

function analysisJson(scored: Scored): AnalysisJson {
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
  const score = scoreJson(match, screen);
  const written = ({ name, value }: FieldValue): MatchJson['values'][string] => {
    if (name === 'score') return score.final_score;
    return score.metrics[name] ?? (typeof value === 'number' ? Number(value.toPrecision(7)) : (value ?? null));
  };
  return { ...score, values: Object.fromEntries(values.map((each) => [each.name, written(each)])), unmeasured };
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

export const discoveryJson = (result: DiscoveryResult): DiscoveryJson => runAtOnce(writing(result));

/** The same, for a server that others are waiting on. At the largest limit, it explains over a thousand grades. */
export const discoveryJsonInSlices = (result: DiscoveryResult): Promise<DiscoveryJson> =>
  runWithPauses(writing(result));
