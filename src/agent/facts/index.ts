import type { Assessment } from '../../discovery/assess.ts';
import type { Result } from '../../tools/results.ts';
import type { ViewData } from '../../views/index.ts';
import { assetLines, nameOf } from './asset.ts';
import { backtestLines } from './backtest.ts';
import { discoveryLines } from './discovery.ts';
import type { Line, Subjects } from './fact.ts';
import { regimeLines, textLines } from './market.ts';
import { improvementLines, portfolioLines } from './portfolio.ts';
import { overlapLines } from './view-details.ts';
import { viewLines } from './views.ts';
import { historyLines, watchLines, watchlistLines } from './watches.ts';

type LinesOf<R extends Result> = (result: R, subjects: Subjects) => Line[];

/** For a result that no tool of the model's returns. */
const none = (): Line[] => [];

/** Takes a line from each list in turn, so that cutting the end costs each asset the same facts. */
const interleaved = (lists: readonly Line[][]): Line[] =>
  Array.from({ length: Math.max(0, ...lists.map(({ length }) => length)) }, (_, i) =>
    lists.flatMap((list) => list.slice(i, i + 1)),
  ).flat();

function withViews(assessment: Assessment, views: Partial<ViewData>, subjects: Subjects): Line[] {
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
