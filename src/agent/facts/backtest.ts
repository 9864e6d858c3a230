import type { BacktestResult, Summary } from '../../backtest/result.ts';
import { caveatsOf, mainHorizon, type Verdict, verdictOf } from '../../backtest/verdict.ts';
import { count, signedPercent } from '../../lib/format.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { fact, type Line } from './fact.ts';

const VERDICTS: Readonly<Record<Verdict, string>> = {
  ahead: 'did better than the others that were tested',
  behind: 'did worse than the others that were tested',
  no_clear_edge: 'had no clear edge in returns',
  too_few_months: 'were too few to judge their returns',
  no_a_plus: 'did not occur',
};

const returned = (summary: Summary): string =>
  `returned ${signedPercent(summary.return)} on average, against ${signedPercent(summary.benchmark)} for the benchmark, over ${count(summary.count)} cases`;

export function backtestLines(result: BacktestResult): Line[] {
  const limits = fact('backtest', 'limits', caveatsOf(result).join(' '));
  if (result.mode === 'record') {
    const records = result.types.map(({ type, soFar, from }) =>
      fact(
        'backtest',
        type,
        `Since ${from}, this bot's A+ ${typeNamed(type).labels[1]} ${soFar ? returned(soFar) : 'have no returns yet'}`,
      ),
    );
    return [...records, limits];
  }
  const many = typeNamed(result.type).labels[1];
  const months = mainHorizon(result.universe.forward);
  const bands = Object.entries(result.bands).flatMap(([band, { forward }]) => {
    const summary = band === 'unrated' ? undefined : forward[months];
    const name = band.toLowerCase().replace('+', '_plus').replace('-', '_');
    return summary
      ? [
          fact(
            'backtest',
            `return_${name}`,
            `In the ${months} months after their grade, ${many} graded ${band} ${returned(summary)}`,
          ),
        ]
      : [];
  });
  return [
    fact('backtest', 'verdict', `From ${result.from} to ${result.to}, A+ ${many} ${VERDICTS[verdictOf(result)]}`),
    limits,
    ...bands,
  ];
}
