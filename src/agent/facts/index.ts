import type { FactLine, Subjects } from '../../core/fact.ts';
import { historyLines, watchLines, watchlistLines } from '../../features/alerts/facts.ts';
import { backtestLines } from '../../features/backtest/facts.ts';
import { discoveryLines } from '../../features/discover/facts.ts';
import { improvementLines, portfolioLines } from '../../features/portfolio/facts.ts';
import { assetLines, nameOf } from '../../features/score/facts.ts';
import { overlapLines, viewLines } from '../../features/score/view-facts.ts';
import type { ViewData } from '../../features/score/views/index.ts';
import type { Assessment } from '../../screening/assess.ts';
import type { Result } from '../../tools/results.ts';
import { regimeLines, textLines } from './market.ts';

type LinesOf<R extends Result> = (result: R, subjects: Subjects) => FactLine[];

/** For a result that no tool of the model's returns. */
const none = (): FactLine[] => [];

/** Takes a line from each list in turn, so that cutting the end costs each asset the same facts. */
const interleaved = (lists: readonly FactLine[][]): FactLine[] =>
  Array.from({ length: Math.max(0, ...lists.map(({ length }) => length)) }, (_, i) =>
    lists.flatMap((list) => list.slice(i, i + 1)),
  ).flat();

function withViews(assessment: Assessment, views: Partial<ViewData>, subjects: Subjects): FactLine[] {
  const subject = subjects.asked(assessment.snapshot.asset);
  return assetLines(subject, assessment, viewLines(subject, views, assessment, subjects));
}

/** The compiler demands a line for every kind of `Result`. */
const FACTS: { readonly [R in Result as R['kind']]: LinesOf<R> } = {
  score: (result, subjects) => withViews(result.assessment, result, subjects),
  compare: ({ assessments, performances, overlaps }, subjects) => [
    ...(overlaps && assessments[0] ? overlapLines(overlaps, subjects.asked(assessments[0].snapshot.asset)) : []),
    ...interleaved(assessments.map((each, i) => withViews(each, { performance: performances?.[i] }, subjects))),
  ],
  discovery: discoveryLines,
  regime: regimeLines,
  search: ({ assets }, { listed }) =>
    assets.length > 0 ? assets.map((asset) => `${listed(asset)} ${nameOf(asset)} (${asset.type})`) : ['No match.'],
  watch: watchLines,
  watchlist: watchlistLines,
  history: historyLines,
  portfolio: portfolioLines,
  improvements: improvementLines,
  backtest: backtestLines,
  text: textLines,
  'alert-settings': none,
  holdings: none,
  criteria: none,
};

export const linesOf: LinesOf<Result> = (result, subjects) => (FACTS[result.kind] as LinesOf<Result>)(result, subjects);
