import { traitsOf, typeNamed } from '../../scoring/registry.ts';
import type { BacktestResult, Forward, Horizon, Study, Summary } from './result.ts';

export type Verdict = 'ahead' | 'behind' | 'no_clear_edge' | 'too_few_months' | 'no_a_plus';

/** The longest horizon that has a result. */
export const mainHorizon = (forward: Forward): Horizon => (forward[12] ? 12 : 6);

/** Only an interval that leaves out zero counts as an edge, either way. */
function verdictOn({ interval }: Summary): Verdict {
  if (!interval) return 'too_few_months';
  if (interval[0] > 0) return 'ahead';
  return interval[1] < 0 ? 'behind' : 'no_clear_edge';
}

export function verdictOf({ bands, universe }: Study): Verdict {
  const summary = bands['A+'].forward[mainHorizon(universe.forward)];
  if (summary) return verdictOn(summary);
  return bands['A+'].count > 0 ? 'too_few_months' : 'no_a_plus';
}

/** What holds whatever the figures are. */
export function caveatsOf(result: BacktestResult): string[] {
  const costs = 'No trading costs or tax are counted.';
  if (result.mode === 'record') {
    return [
      'The S&P 500 here leaves out dividends and adjusted prices include them, which flatters the calls.',
      'The index is only a yardstick: a bond fund or a coin takes other risks.',
      costs,
    ];
  }
  const many = typeNamed(result.type).labels[1];
  return [
    result.mode === 'universe'
      ? `Survivors only, unless the files include ${many} that failed or left the list. That flatters low grades.`
      : `These ${many} were picked with hindsight and are survivors only. They are compared with each other, not the market.`,
    traitsOf(result.type).hasStatements
      ? "P/E and dividend yield count only from their own date. Sectors are today's, and statements may be restated."
      : 'Supply and commits count only from their own date. Adoption and utility are model-labelled, with hindsight.',
    costs,
  ];
}
