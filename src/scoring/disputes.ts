import type { IsoDate } from '../lib/dates.ts';
import { shortAmount } from '../lib/format.ts';
import type { Figures } from './asset-type.ts';
import { grade, type Outcome } from './grade.ts';
import { NOT_APPLICABLE, type Rubric } from './rubric.ts';
import { AMOUNT_LABELS, describePeriod, statementInputs } from './statement-inputs.ts';
import {
  AMOUNTS,
  type Amount,
  describeReport,
  figuresOf,
  periodsOf,
  type Rival,
  type SourcedStatements,
  type Statement,
  type StatementFigures,
  statementFigures,
} from './statements.ts';

/** Two values for one amount. It makes a grade provisional if the other would change the letter, or shows a metric to be far off. */
export interface Dispute {
  /** Names both values and their sources. */
  text: string;
  /** The figures that would be different under the other value. Null stands for unknown, as this is stored as JSON. */
  figures: Record<string, number | boolean | null>;
  /** The metrics that a newer report shows to be far off. */
  farOff?: string[];
}

const ESSENTIAL_METRICS: readonly string[] = ['roe', 'revenue_growth', 'debt_to_equity', 'fcf_positive'];

/**
 * Sources may define revenue differently and still agree on its growth. So years that only the first source has are
 * scaled by the gap in the oldest year that both have, unless that is the only disputed one.
 */
function revenueScale(years: readonly Statement[]): (year: Statement) => number {
  const [oldest, ...later] = years
    .filter(({ rivals }) => rivals?.revenue)
    .sort((a, b) => a.periodEnd.localeCompare(b.periodEnd));
  const scale = oldest?.revenue && later.length > 1 ? (oldest.rivals?.revenue?.value ?? 0) / oldest.revenue : 1;
  return ({ periodEnd }) => (oldest && periodEnd < oldest.periodEnd ? scale : 1);
}

function withRivals(statements: readonly Statement[], amount: Amount): Statement[] {
  const scaleOf = amount === 'revenue' ? revenueScale(statements) : () => 1;
  return statements.map((each) => {
    const own = each[amount];
    return own === undefined ? each : { ...each, [amount]: each.rivals?.[amount]?.value ?? own * scaleOf(each) };
  });
}

const changedFigures = (ours: Figures, theirs: StatementFigures): Dispute['figures'] =>
  Object.fromEntries(
    Object.entries(theirs).flatMap(([name, value]) => (value === ours[name] ? [] : [[name, value ?? null]])),
  );

function rivalDisputes(statements: SourcedStatements, date: IsoDate): Dispute[] {
  const { years, quarters = [], currency } = statements;
  if (![...years, ...quarters].some(({ rivals }) => rivals)) return [];
  const inputs = statementInputs(statements, date);
  const essential = ESSENTIAL_METRICS.flatMap((metric) => inputs.get(metric) ?? []);
  const ours: Figures = { ...statementFigures(years, date, undefined, quarters) };
  return AMOUNTS.flatMap((amount) => {
    const input = essential.find((each) => each.amount === amount && each.rival);
    if (!input?.rival) return [];
    const theirs = statementFigures(withRivals(years, amount), date, undefined, withRivals(quarters, amount));
    const says = (value: number, source: string): string => `${shortAmount(value, currency)} according to ${source}`;
    return {
      text: `${AMOUNT_LABELS[amount]} in ${describePeriod(input)} is ${says(input.value, input.source)}, but ${says(input.rival.value, input.rival.source)}`,
      figures: changedFigures(ours, theirs),
    };
  });
}

/** The metrics that should be current, each with the least difference that can count as far off. */
const CURRENT_METRICS: Readonly<Record<string, number>> = {
  roe: 0.05,
  profit_margin: 0.05,
  debt_to_equity: 0.25,
  fcf_positive: 0,
  operating_margin: Number.POSITIVE_INFINITY,
  revenue: Number.POSITIVE_INFINITY,
};

function isFarOff(ours: unknown, theirs: unknown, least: number): boolean {
  if (typeof ours !== 'number' || typeof theirs !== 'number') return ours !== theirs && Number.isFinite(least);
  return Math.abs(ours - theirs) > Math.max(least, Math.abs(ours) / 3, Math.abs(theirs) / 3);
}

/** A metric falls back on the fiscal year where a newer report lacks one of its amounts. This holds it against the rest of that report. */
function newerReportDisputes(statements: SourcedStatements, date: IsoDate): Dispute[] {
  const periods = periodsOf(statements.years, statements.quarters ?? [], date);
  const trailing = periods?.trailing;
  if (!trailing) return [];
  const [year] = periods.years;
  const newerOf = (amount: Amount): Rival | undefined => {
    const value = trailing[amount];
    if (value === undefined) return trailing.estimates?.[amount];
    return { value, source: trailing.filledFrom?.[amount] ?? describeReport(trailing) ?? statements.source };
  };
  const newer = Object.fromEntries(AMOUNTS.map((amount) => [amount, newerOf(amount)?.value ?? year[amount]]));
  const ours: Figures = { ...figuresOf(periods, undefined) };
  const figures = changedFigures(ours, figuresOf({ ...periods, trailing: { ...trailing, ...newer } }, undefined));
  const changed = Object.entries(CURRENT_METRICS).filter(([name]) => name in figures && ours[name] !== undefined);
  if (changed.length === 0) return [];
  const farOff = changed.filter(([name, least]) => isFarOff(ours[name], figures[name], least));
  const inputs = statementInputs(statements, date);
  const [worst] = (farOff.length > 0 ? farOff : changed)
    .flatMap(([name]) => inputs.get(name) ?? [])
    .flatMap((input) => {
      const rival = newerOf(input.amount);
      return rival ? { input, rival, shift: Math.abs((rival.value - input.value) / (input.value || 1)) } : [];
    })
    .sort((a, b) => b.shift - a.shift);
  if (!worst) return [];
  const { input, rival } = worst;
  const shown = (value: number): string => shortAmount(value, statements.currency);
  const text = `${AMOUNT_LABELS[input.amount]} in ${describePeriod(input)} is ${shown(input.value)}, but is now about ${shown(rival.value)} according to ${rival.source}`;
  return [{ text, figures, farOff: farOff.map(([name]) => name) }];
}

/** What other sources, a filing's own parts and newer reports hold against the amounts behind a stock's grade. */
export const disputesOf = (statements: SourcedStatements, date: IsoDate): Dispute[] => [
  ...rivalDisputes(statements, date),
  ...newerReportDisputes(statements, date),
];

/** Grades an asset, and adds each dispute that matters to its doubts. */
export function gradeDisputed(
  rubric: Rubric,
  { figures, doubts, disputes }: { figures: Figures; doubts: readonly string[]; disputes?: readonly Dispute[] },
): Outcome {
  const outcome = grade(rubric, figures, doubts);
  if (!outcome.graded || !disputes) return outcome;
  const changeLetter = (some: readonly Dispute[]): boolean => {
    const changes = some.flatMap((each) =>
      Object.entries(each.figures).map(([name, value]) => [name, value ?? undefined]),
    );
    const other = grade(rubric, { ...figures, ...Object.fromEntries(changes) });
    return !other.graded || other.grade !== outcome.grade;
  };
  const counts = (metric: string): boolean =>
    rubric.lines.some((line, i) => line.metric === metric && outcome.points[i] !== NOT_APPLICABLE);
  const alone = disputes.filter((each) => each.farOff?.some(counts) || changeLetter([each]));
  const decisive = alone.length === 0 && changeLetter(disputes) ? disputes : alone;
  return decisive.length === 0 ? outcome : grade(rubric, figures, [...doubts, ...decisive.map(({ text }) => text)]);
}
