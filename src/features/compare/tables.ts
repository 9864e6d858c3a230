import type { Cell, Table } from '../../core/card.ts';
import { gradeCell } from '../../core/card-parts.ts';
import { unique } from '../../lib/collections.ts';
import { daysBetween } from '../../lib/dates.ts';
import { formatFigure, listed, percent, plural } from '../../lib/format.ts';
import { FRESH_PRICE_DAYS, PERIODS, type Period } from '../../market/returns.ts';
import type { Assessment } from '../../screening/assess.ts';
import type { Performance } from '../score/views/performance.ts';
import { PERIOD_TITLES, returnCell } from '../score/views/performance.ts';
import type { Overlap } from './overlap.ts';

const FIGURES = [
  ['price_earnings', 'P/E'],
  ['dividend_yield', 'Yield'],
  ['expense_ratio', 'Fee'],
] as const;

const columnsOf = (titles: readonly string[]): Table['columns'] => [
  { title: 'Asset' },
  { title: 'Grade' },
  ...titles.map((title) => ({ title, align: 'right' as const })),
];

const lead = ({ snapshot, graded }: Assessment): Cell[] => [{ text: snapshot.asset.symbol }, gradeCell(graded)];

/** A dash is a figure that the asset's type does not have, and a question mark is one that is unknown. */
function figureCell({ graded: { figures, rubric } }: Assessment, metric: string): Cell {
  const unit = rubric.type.metrics[metric]?.unit;
  if (!unit) return { text: '–' };
  return { text: figures[metric] === undefined ? '?' : formatFigure(figures[metric], unit) };
}

/** The figures that apply to any of the assets, and the year's return where there is room for it. */
export function figuresTable(assessments: readonly Assessment[]): Table {
  const shown = FIGURES.filter(([metric]) => assessments.some(({ graded }) => metric in graded.rubric.type.metrics));
  const withReturn = shown.length < FIGURES.length;
  return {
    columns: columnsOf([...shown.map(([, title]) => title), ...(withReturn ? [PERIOD_TITLES['1y']] : [])]),
    rows: assessments.map((each) => {
      const yearly = each.snapshot.returns ? each.snapshot.returns['1y'] : each.graded.figures.return_12m;
      return [
        ...lead(each),
        ...shown.map(([metric]) => figureCell(each, metric)),
        ...(withReturn ? [returnCell(typeof yearly === 'number' ? yearly : undefined)] : []),
      ];
    }),
  };
}

/** The chosen period and two others. The S&P 500 has a row where all the returns end on one day. */
export function returnsTable(assessments: readonly Assessment[], performances: readonly Performance[]): Table {
  const [first] = performances;
  const wanted = unique<Period | undefined>([first?.period, '1y', 'ytd', '5y']).slice(0, 3);
  const periods = PERIODS.filter((period) => wanted.includes(period));
  const index = performances.every(({ to }) => to === first?.to) ? first?.benchmark : undefined;
  const cells = (returns: Performance['returns'] = {}): Cell[] => periods.map((period) => returnCell(returns[period]));
  return {
    columns: columnsOf(periods.map((period) => PERIOD_TITLES[period])),
    rows: [
      ...assessments.map((each, i) => [...lead(each), ...cells(performances[i]?.returns)]),
      ...(index ? [[{ text: 'S&P 500' }, { text: '–' }, ...cells(index.returns)]] : []),
    ],
  };
}

/** Names the assets whose figures are too old to stand beside the others' unremarked. */
export function olderPricesLine(assessments: readonly Assessment[]): string | undefined {
  const priced = assessments.flatMap(({ snapshot: { asset, price } }) => (price ? { ...asset, date: price.date } : []));
  const older = priced.filter((each) => priced.some(({ date }) => daysBetween(each.date, date) > FRESH_PRICE_DAYS));
  const named = older.map(({ symbol, date }) => `${symbol} on ${date}`);
  return named.length > 0 ? `Prices end earlier for ${listed(named)}.` : undefined;
}

function overlapLine({ symbols, weight, lowerBound, shared }: Overlap): string {
  const pair = listed(symbols);
  if (shared.length === 0) return `${pair} share ${lowerBound ? 'none of their top holdings' : 'no holding'}.`;
  const largest = shared.slice(0, 3).map(({ symbol, name }) => symbol ?? name);
  const size = `${lowerBound ? 'at least ' : ''}${percent(weight)}`;
  return `${pair} overlap by ${size}: ${plural(shared.length, 'holding')}, led by ${listed(largest)}.`;
}

/** With more than one pair, a short card has room only for the largest. */
export function overlapLines(pairs: readonly Overlap[], all: boolean): string[] {
  const [first] = pairs;
  if (first && pairs.length > 1 && !all) {
    const size = `${first.lowerBound ? 'at least ' : ''}${percent(first.weight)}`;
    return [`${listed(first.symbols)} overlap by ${size}. Details has the other pairs.`];
  }
  const dates = unique(pairs.flatMap((pair) => pair.dates.flatMap((date) => date ?? []))).sort();
  const basis = [
    dates.length > 0 && `Holdings of ${dates[0]}${dates.length > 1 ? ` to ${dates.at(-1)}` : ''}.`,
    pairs.some(({ lowerBound }) => lowerBound) && 'Only top holdings are known, so the overlap may be far larger.',
  ];
  return [...pairs.map(overlapLine), basis.filter(Boolean).join(' ')];
}
