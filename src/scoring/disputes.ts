import type { IsoDate } from '../lib/dates.ts';
import { shortAmount } from '../lib/format.ts';
import type { Figures } from './asset-type.ts';
import { grade, type Outcome } from './grade.ts';
import type { Rubric } from './rubric.ts';
import { AMOUNT_LABELS, describePeriod, statementInputs } from './statement-inputs.ts';
import { AMOUNTS, type Amount, type SourcedStatements, type Statement, statementFigures } from './statements.ts';

/** Two values for one amount. It makes a grade provisional only if the other value would change the letter. */
export interface Dispute {
  /** Names both values and their sources. */
  text: string;
  /** The figures that would be different under the other value. Null stands for unknown, as this is stored as JSON. */
  figures: Record<string, number | boolean | null>;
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

/** The disagreements about the amounts behind a stock's essential metrics. */
export function disputesOf(statements: SourcedStatements, date: IsoDate): Dispute[] {
  const { years, quarters = [], currency } = statements;
  if (![...years, ...quarters].some(({ rivals }) => rivals)) return [];
  const inputs = statementInputs(statements, date);
  const essential = ESSENTIAL_METRICS.flatMap((metric) => inputs.get(metric) ?? []);
  const ours: Figures = { ...statementFigures(years, date, undefined, quarters) };
  return AMOUNTS.flatMap((amount) => {
    const input = essential.find((each) => each.amount === amount && each.rival);
    if (!input?.rival) return [];
    const theirs = statementFigures(withRivals(years, amount), date, undefined, withRivals(quarters, amount));
    const changed = Object.entries(theirs).filter(([name, value]) => value !== ours[name]);
    const says = (value: number, source: string): string => `${shortAmount(value, currency)} according to ${source}`;
    return {
      text: `${AMOUNT_LABELS[amount]} in ${describePeriod(input)} is ${says(input.value, input.source)}, but ${says(input.rival.value, input.rival.source)}`,
      figures: Object.fromEntries(changed.map(([name, value]) => [name, value ?? null])),
    };
  });
}

/** Grades an asset, and adds each dispute that would change its letter to its doubts. */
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
  const alone = disputes.filter((each) => changeLetter([each]));
  const decisive = alone.length === 0 && changeLetter(disputes) ? disputes : alone;
  return decisive.length === 0 ? outcome : grade(rubric, figures, [...doubts, ...decisive.map(({ text }) => text)]);
}
