import { type FactLine, fact } from '../../core/fact.ts';
import { count, listed, percent, signedPercent } from '../../lib/format.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { type BacktestResult, LETTER_BANDS, type StudyResult, type Summary } from './result.ts';
import { caveatsOf, mainHorizon, type Verdict, verdictOf } from './verdict.ts';

const VERDICTS: Readonly<Record<Verdict, string>> = {
  ahead: 'did better than the others that were tested',
  behind: 'did worse than the others that were tested',
  no_clear_edge: 'had no clear edge in returns',
  too_few_months: 'were too few to judge their returns',
  no_a_plus: 'did not occur',
};

const returned = (summary: Summary): string =>
  `returned ${signedPercent(summary.return)} on average, against ${signedPercent(summary.benchmark)} for the benchmark, over ${count(summary.count)} cases`;

const citedAs = (band: string): string => band.toLowerCase().replace('+', '_plus').replace('-', '_');

/** One sentence with a rate for each band that has enough cases. */
function rateFacts({ setbacks, type }: StudyResult, name: 'loss' | 'fall', what: string): FactLine[] {
  const rates = LETTER_BANDS.flatMap((band) => {
    const rate = setbacks[band][name]?.rate;
    return rate === undefined ? [] : [`${percent(rate)} of those graded ${band.replace('-', ' or ')}`];
  });
  return rates.length > 0
    ? [fact('backtest', `${name}_rates`, `Among ${typeNamed(type).labels[1]}, ${what} followed for ${listed(rates)}`)]
    : [];
}

export function backtestFacts(result: BacktestResult): FactLine[] {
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
    return summary
      ? [
          fact(
            'backtest',
            `return_${citedAs(band)}`,
            `In the ${months} months after their grade, ${many} graded ${band} ${returned(summary)}`,
          ),
        ]
      : [];
  });
  return [
    fact('backtest', 'verdict', `From ${result.from} to ${result.to}, A+ ${many} ${VERDICTS[verdictOf(result)]}`),
    ...rateFacts(result, 'loss', 'a net loss in the accounts of the next fiscal year'),
    ...rateFacts(result, 'fall', 'a fall of 40% within a year'),
    limits,
    ...bands,
  ];
}
