import { type Fact, type FactLine, fact, hidden, measured, type Subjects } from '../../core/fact.ts';
import { capitalized, count, formatFigure, money, percent, shortAmount, signedPercent } from '../../lib/format.ts';
import { PERIOD_LABELS, PERIODS } from '../../market/returns.ts';
import type { Assessment } from '../../screening/assess.ts';
import type { Overlaps } from '../compare/overlap.ts';
import { nameOf, returnFacts, rowFacts } from './facts.ts';
import type { FinancialPeriod, Financials } from './views/financials.ts';
import { FINANCIAL_LABELS } from './views/financials.ts';
import type { FundHoldings } from './views/holdings.ts';
import { VIEW_NAMES, type ViewData, type ViewName } from './views/index.ts';
import type { Peers } from './views/peers.ts';
import type { Performance } from './views/performance.ts';

type ViewLines<Data> = (subject: string, data: Data, assessment: Assessment, subjects: Subjects) => FactLine[];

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
): FactLine[] {
  return VIEW_NAMES.flatMap((name) => {
    const data = views[name];
    if (!data) return [];
    const notes = data.notes.map((note, i) => fact(subject, `${name}_note_${i + 1}`, note));
    return [...(VIEW_LINES[name] as ViewLines<typeof data>)(subject, data, assessment, subjects), ...notes];
  });
}

const TOLD = { holdings: 10, sectors: 5, peers: 3, descriptionCharacters: 200 } as const;

function amountFacts(subject: string, year: FinancialPeriod, currency: string): Fact[] {
  const suffix = year.trailing ? 'ttm' : year.periodEnd.slice(0, 4);
  return FINANCIAL_LABELS.flatMap(([name, label]) => {
    const value = year[name];
    if (value === undefined) return [];
    const text = shortAmount(value, currency);
    const period = name === 'debt' ? `on ${year.periodEnd}` : `12 months to ${year.periodEnd}`;
    const cited = `${label.replaceAll(' ', '_')}_${suffix}`;
    // Amounts in different currencies must not be set against each other.
    if (currency !== 'USD') return fact(subject, cited, `${subject}'s ${label} is ${text} (${period})`, text);
    return measured(subject, cited, { label, value, unit: 'usd', text, period });
  });
}

export function financialsLines(
  subject: string,
  { periods, currency = 'USD', description, nextEarnings }: Financials,
): FactLine[] {
  const when = nextEarnings && `${nextEarnings.date}${nextEarnings.estimated ? ' (estimated)' : ''}`;
  // A description comes from a provider and could hold anything, so it is quoted, and kept short.
  const words = description?.slice(0, TOLD.descriptionCharacters).replace(/[{}]/g, '');
  const about = words && JSON.stringify(words === description ? words : `${words}…`);
  return [
    ...(when ? [fact(subject, 'next_earnings', `${subject}'s next earnings date is ${when}`, when)] : []),
    ...(about ? [fact(subject, 'description', `${subject} is described as: ${about}`, about)] : []),
    ...periods.toReversed().map((period) => amountFacts(subject, period, currency)),
  ];
}

export function peersLines(subject: string, peers: Peers, { graded }: Assessment, subjects: Subjects): FactLine[] {
  const { group, rank, percentile = 0, sample } = peers;
  const among = `${sample ? 'a sample of ' : ''}${count(peers.count + 1)} ${group}`;
  const medians = peers.figures.flatMap(({ metric, value, median }) => {
    const known = graded.rubric.type.metrics[metric];
    if (!known || median === undefined) return [];
    const [own, middle] = [formatFigure(value, known.unit), formatFigure(median, known.unit)];
    const sentence = `${subject}'s ${known.label} is ${own}, against a median of ${middle} among ${among}`;
    return fact(subject, `${metric}_vs_peers`, sentence, `${own}, median ${middle}`);
  });
  const place = `${subject} ranks ${rank} by score among ${among}, above ${Math.floor(percentile)}% of the others`;
  return [
    ...(rank === undefined ? [] : [fact(subject, 'peer_rank', place)]),
    medians,
    ...(peers.best.length > 0 ? ['Best-graded peers:'] : []),
    ...peers.best.slice(0, TOLD.peers).map((each) => rowFacts(subjects.listed(each.snapshot.asset), each, [])),
  ];
}

export function holdingsLines(
  subject: string,
  { top, sectors, date }: FundHoldings,
  _own: Assessment,
  subjects: Subjects,
): FactLine[] {
  const dated = date ? ` (holdings of ${date})` : '';
  const held = top.slice(0, TOLD.holdings).map(({ name, weight, scored }, i) => {
    const who = scored ? subjects.listed(scored.snapshot.asset) : nameOf({ name });
    const share = fact(
      subject,
      `holding_${i + 1}`,
      `${who} is ${percent(weight)} of ${subject}${dated}`,
      `${who} ${percent(weight)}`,
    );
    return [share, ...(scored ? rowFacts(who, scored, []) : [])];
  });
  const bySector = sectors.map(({ sector, weight }, i) => {
    const [name, share] = [nameOf({ name: capitalized(sector) }), percent(weight)];
    return fact(subject, `sector_${i + 1}`, `The sector ${name} is ${share} of ${subject}${dated}`, `${name} ${share}`);
  });
  return [[...bySector.slice(0, TOLD.sectors), ...hidden(bySector.slice(TOLD.sectors))], ...held];
}

export function overlapLines({ pairs, notes }: Overlaps, subject: string): FactLine[] {
  const overlaps = pairs.map(({ symbols: [first, second], weight, lowerBound }, i) => {
    const size = lowerBound ? `at least ${percent(weight)}, counting their top holdings alone` : percent(weight);
    return fact(first, `overlap_${i + 1}`, `${first} and ${second} overlap by ${size}`);
  });
  return [...overlaps, ...notes.map((note, i) => fact(subject, `overlap_note_${i + 1}`, note))];
}
