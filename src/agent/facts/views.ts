import type { Assessment } from '../../discovery/assess.ts';
import { money, signedPercent } from '../../lib/format.ts';
import { PERIOD_LABELS, PERIODS } from '../../market/returns.ts';
import { VIEW_NAMES, type ViewData, type ViewName } from '../../views/index.ts';
import type { Performance } from '../../views/performance.ts';
import { returnFacts } from './asset.ts';
import { fact, type Line, type Subjects } from './fact.ts';
import { financialsLines, holdingsLines, peersLines } from './view-details.ts';

type ViewLines<Data> = (subject: string, data: Data, assessment: Assessment, subjects: Subjects) => Line[];

const performanceLines: ViewLines<Performance> = (subject, { returns, to, range, benchmark, period }, { snapshot }) => {
  const price = (value: number): string => money(value, snapshot.price?.currency);
  const besideIndex = PERIODS.flatMap((each) => {
    const [own, index] = [returns[each], benchmark?.returns[each]];
    if (own === undefined || index === undefined) return [];
    const sentence = `${subject}'s ${PERIOD_LABELS[each]} return is ${signedPercent(own)}, against ${signedPercent(index)} for the S&P 500 (to ${to})`;
    return [
      {
        ...fact(subject, `return_${each}_vs_sp500`, sentence, `index ${signedPercent(index)}`),
        hidden: each !== period && each !== '1y',
      },
    ];
  });
  const ranged = range && `${price(range.low)} on ${range.lowDate} to ${price(range.high)} on ${range.highDate}`;
  return [
    returnFacts(subject, returns, to),
    besideIndex,
    ...(ranged ? [fact(subject, 'range_52w', `${subject}'s 52-week range is ${ranged}`, ranged)] : []),
  ];
};

const VIEW_LINES: { readonly [Name in ViewName]: ViewLines<ViewData[Name]> } = {
  performance: performanceLines,
  financials: financialsLines,
  peers: peersLines,
  holdings: holdingsLines,
};

/** The facts of whichever view was loaded, and what its sources lack. */
export function viewLines(
  subject: string,
  views: Partial<ViewData>,
  assessment: Assessment,
  subjects: Subjects,
): Line[] {
  return VIEW_NAMES.flatMap((name) => {
    const data = views[name];
    if (!data) return [];
    const notes = data.notes.map((note, i) => fact(subject, `${name}_note_${i + 1}`, note));
    return [...(VIEW_LINES[name] as ViewLines<typeof data>)(subject, data, assessment, subjects), ...notes];
  });
}
