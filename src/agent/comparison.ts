import type { Measure } from '../core/fact.ts';
import { formatFigure, listed } from '../lib/format.ts';

export interface Entrant {
  owner: string;
  measure: Measure;
}

/** Past this many, only the highest and the lowest are named. */
const MOST_RANKED = 5;

function gapOf(high: Measure, low: Measure): string {
  const isRate = high.unit === 'percent' || high.unit === 'fee';
  return isRate
    ? `, a gap of ${formatFigure(high.value - low.value, high.unit).replace('%', ' percentage points')}`
    : '';
}

/** A sentence that ranks two or more subjects on one measure. */
export function comparisonOf(entrants: readonly Entrant[]): string | undefined {
  const ranked = entrants.toSorted((a, b) => b.measure.value - a.measure.value);
  const [first, last] = [ranked[0], ranked.at(-1)];
  if (!first || !last || first === last) return undefined;
  const { label, period } = first.measure;
  const samePeriod = ranked.every(({ measure }) => measure.period === period);
  const when = samePeriod && period ? ` (${period})` : '';
  const textOf = ({ measure }: Entrant): string =>
    samePeriod || !measure.period ? measure.text : `${measure.text} (${measure.period})`;
  const entry = (entrant: Entrant): string => `${entrant.owner} at ${textOf(entrant)}`;

  if (samePeriod && ranked.every(({ measure }) => measure.text === first.measure.text))
    return `${listed(ranked.map(({ owner }) => owner))} have the same ${label}, ${first.measure.text}${when}`;
  if (ranked.length === 2)
    return `${first.owner}'s ${label} is higher than ${last.owner}'s: ${textOf(first)} against ${textOf(last)}${gapOf(first.measure, last.measure)}${when}`;
  if (ranked.length <= MOST_RANKED) return `By ${label}, from highest to lowest: ${listed(ranked.map(entry))}${when}`;
  return `Among the ${ranked.length} listed, ${label} runs from ${entry(last)} up to ${entry(first)}${when}`;
}
