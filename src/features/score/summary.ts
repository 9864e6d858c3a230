import { lines, type Row, type Section } from '../../core/card.ts';
import {
  type CardOptions,
  clipped,
  componentName,
  customCriteria,
  inTerminal,
  outOf100,
  warningsFor,
} from '../../core/card-parts.ts';
import { capitalized, listed } from '../../lib/format.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { cautionsOf } from '../../scoring/cautions.ts';
import type { Graded } from '../../scoring/grade.ts';
import { caveats, strengths as strengthsOf, weaknessesOf } from '../../scoring/rationale.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { Assessment } from '../../screening/assess.ts';
import { type Industry, multipleLine } from './multiples.ts';

const MOST_CAUTIONS = 4;
/** The characters that a phone has for cautions. Three or more may need a scroll, rather than be cut to nothing. */
const PHONE_CAUTIONS = { least: 180, each: 90 } as const;
/** From this score up, a strength is as much a part of the grade as the third weakness. */
const DECENT_SCORE = 0.6;

/** What decides the grade, weightiest first. */
function deciders(graded: Graded): Row[] {
  const strengths = strengthsOf(graded);
  const figureIn = (text: string): string => /[\d.]+%/.exec(text)?.[0] ?? text;
  // A year's return on equity is often also the lowest of three, and one figure is worth one line.
  const distinct = strengths.filter(
    (text, i) => strengths.findIndex((each) => figureIn(each) === figureIn(text)) === i,
  );
  const good = distinct.map((text): Row => ({ mark: 'pass', text }));
  const bad = weaknessesOf(graded);
  if (graded.grade === 'A+') return [...good.slice(0, 2), ...bad, ...good.slice(2)].slice(0, 3);
  return (graded.score >= DECENT_SCORE ? [...good.slice(0, 1), ...bad, ...good.slice(1)] : [...bad, ...good]).slice(
    0,
    3,
  );
}

/** What a reader must know before trusting the grade, most pressing first. */
function cautions(assessment: Assessment, options: CardOptions): string[] {
  const { graded, others } = assessment;
  const doubts = caveats(graded);
  const briefs = cautionsOf(assessment).map(({ brief }) => brief);
  const [other] = inTerminal(options) ? others : [];
  return [
    doubts.length > 0 && `Provisional: ${listed(doubts)}.`,
    warningsFor([assessment], options).join(' '),
    customCriteria(graded.rubric.settings, [graded.rubric.type]),
    briefs.length > 0 && `Caution: ${briefs.join('; ')}.`,
    other && `Not the one you meant? ${other.name} (${typeNamed(other.type).labels[0]}): /score ${other.id}`,
  ].filter((text) => typeof text === 'string' && text !== '') as string[];
}

/** The picture shows these wherever there is one. */
const componentRows = ({ components }: Graded): Row[] =>
  COMPONENTS.map((name) => ({
    bar: components[name] ?? 0,
    text: `${componentName(name)} ${outOf100(components[name])}`,
  }));

const lengthOf = (rows: readonly Row[]): number =>
  rows.reduce((sum, { text, bar }) => sum + text.length + (bar === undefined ? 3 : 12), 0);

/** The body of the default card, in `room` characters. The view `why` has the whole of any caution that is cut. */
export function summarySections(
  assessment: Assessment,
  options: CardOptions,
  room: number,
  industry?: Industry,
): Section[] {
  const multiple = multipleLine(assessment.snapshot, industry);
  const valuation = lines(multiple && `${capitalized(multiple)}.`);
  const warnings = cautions(assessment, options).slice(0, MOST_CAUTIONS);
  // Several cautions need the room more than the bars do.
  const components = inTerminal(options) && warnings.length < 2 ? componentRows(assessment.graded) : [];
  const all = deciders(assessment.graded);
  // A phone has no room for cautions, the valuation and two reasons, so the one that weighs most stays.
  const isTight = !inTerminal(options) && warnings.length > 0 && valuation.length > 0;
  const weightiest = assessment.graded.grade === 'A+' ? all : weaknessesOf(assessment.graded);
  const reasons = isTight ? weightiest.slice(0, 1) : all.slice(0, warnings.length > 0 ? 2 : 3);
  let left = Math.min(
    room - lengthOf([...components, ...reasons, ...(inTerminal(options) ? [] : valuation)]),
    inTerminal(options) ? room : Math.max(PHONE_CAUTIONS.least, PHONE_CAUTIONS.each * warnings.length),
  );
  const rows = warnings.map((warning, i): Row => {
    const reserved = warnings
      .slice(i + 1)
      .reduce((sum, each) => sum + Math.min(each.length + 3, left / warnings.length), 0);
    const row = { text: clipped(warning, Math.floor(left - reserved) - 3) };
    left -= lengthOf([row]);
    return row;
  });
  if (isTight) return [{ rows: [...rows, ...reasons, ...valuation] }];
  return [{ rows }, { rows: components }, { rows: [...reasons, ...valuation] }];
}
