import { compare, conditionOf } from '../../../fields/conditions.ts';
import { type Expression, expressionOf, showValue } from '../../../fields/expression.ts';
import type { Subject } from '../../../fields/field.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import { capitalized } from '../../../lib/format.ts';
import type { Asset } from '../../../market/provider.ts';
import type { FigureValue } from '../../../scoring/asset-type.ts';
import { gradeOf } from '../../../scoring/grades.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import type { Alert } from '../alert.ts';
import type { ConditionAlert, ConditionStep, DayRange, Mark, Test } from './spec.ts';
import { describeCondition, showTests } from './spec.ts';

/** A real retreat is this share of a level, or this many percentage points of a return. */
const RETREAT = 0.02;
/** A grade has retreated once its score is this far from one that would pass. */
const GRADE_RETREAT = 0.01;

/** One price or reading of an asset. Each expression is worked out once, however many alerts read it. */
export class Point {
  readonly subject: Subject;
  readonly #type: string;
  readonly #read: Map<string, { expression?: Expression; value?: FigureValue }> = new Map();

  constructor(type: string, subject: Subject) {
    this.#type = type;
    this.subject = subject;
  }

  /** A watchlist mixes types, so a field may not exist for this one. */
  read(name: string): { expression?: Expression; value?: FigureValue } {
    let known = this.#read.get(name);
    if (!known) {
      let expression: Expression | undefined;
      try {
        expression = expressionOf(typeNamed(this.#type), name);
      } catch (error) {
        ignoreUserError(error);
      }
      known = { expression, value: expression?.value(this.subject) };
      this.#read.set(name, known);
    }
    return known;
  }

  #passes(test: Test, value: FigureValue | undefined): boolean {
    if (value === undefined) return false;
    if (test.limit !== undefined) return compare(test.operator, Number(value), test.limit);
    return conditionOf(typeNamed(this.#type), test).passes(value);
  }

  holds(tests: readonly Test[]): boolean {
    return tests.every((test) => this.#passes(test, this.read(test.name).value));
  }

  /** Whether a condition fails by a margin. An unknown value is no retreat, or every outage would be one. */
  hasRetreated(tests: readonly Test[], isNewDay: boolean): boolean {
    const { graded } = this.subject;
    return tests.some((test) => {
      const { expression, value } = this.read(test.name);
      if (!expression || value === undefined) return false;
      // Each day's change starts from zero, and one day's is told once.
      if (expression.name === 'change') return isNewDay;
      const margin = expression.signed ? RETREAT : Math.abs(test.limit ?? 0) * RETREAT;
      const near = [-1, 0, 1].map((side) => {
        if (graded && expression.name === 'grade')
          return gradeOf(graded.score + side * GRADE_RETREAT, graded.rubric.settings.aPlusThreshold);
        return test.limit === undefined ? value : Number(value) + side * margin;
      });
      return !near.some((each) => this.#passes(test, each));
    });
  }

  /** "P/E 38.2", for each condition. */
  show(tests: readonly Test[]): string[] {
    const expressions = new Set(tests.flatMap(({ name }) => this.read(name).expression ?? []));
    return [...expressions].map((each) => `${each.label} ${showValue(each.evaluate(this.subject))}`);
  }
}

/** An asset as one check sees it. Nothing in it is in doubt. */
export interface Sight {
  asset: Asset;
  date: IsoDate;
  last: Point;
  /** When the last price traded, unless it is a close. */
  time?: number;
  range?: DayRange;
  low?: Point;
  high?: Point;
  /** The price with its time, its delay and its source. */
  priceLine(): string | undefined;
  /** The same for JSON. */
  priceFields(): Record<string, unknown>;
}

const ENDS = ['low', 'high'] as const;

/** The end of the day's range that meets the conditions, if it was reached since the alert was armed. */
function touchOf(tests: readonly Test[], sight: Sight, before?: DayRange): (typeof ENDS)[number] | undefined {
  return ENDS.find((end) => {
    if (!sight[end]?.holds(tests)) return false;
    if (before?.date !== sight.date) return true;
    const [now, then] = [sight.range?.[end], before[end]];
    return now !== undefined && then !== undefined && (end === 'low' ? now < then : now > then);
  });
}

/** The mark of an alert that is armed now. */
export const armed = (sight: Sight): Mark | undefined => sight.range && { before: sight.range };

export function metAlert({ row, spec }: ConditionAlert, sight: Sight, touch?: (typeof ENDS)[number]): Alert {
  const { id, type, symbol, name, ref } = sight.asset;
  const where = showTests(spec.tests);
  const values = ((touch && sight[touch]) || sight.last).show(spec.tests).join(', ');
  const once = spec.asset ? 'has now ended' : `does not tell of ${symbol} again`;
  return {
    kind: 'condition_met',
    severity: 'info',
    date: sight.date,
    asset: { id, type, symbol, name, ref },
    headline: `${symbol} ${touch ? 'touched' : spec.search ? 'now matches' : 'met'} ${where}`,
    reasons: [
      touch ? `At the day's ${touch}: ${values}` : !/^price [^,]*$/.test(values) && capitalized(values),
      sight.priceLine(),
      `The alert on ${describeCondition({ spec: { ...spec, repeat: false } })} ${spec.repeat ? 'fires again after a retreat' : once}`,
    ].filter((line) => typeof line === 'string'),
    extra: { alert_id: row.id, condition: where, ...sight.priceFields() },
  };
}

/** What one sight makes of an asset's mark. It returns nothing where the mark stays as it is. */
function advance(alert: ConditionAlert, sight: Sight): { mark?: Mark; told?: Alert } | undefined {
  const { tests, repeat, anchor } = alert.spec;
  const { done, held, before, from } = alert.state?.[sight.asset.id] ?? {};
  const since = held ?? before?.date ?? anchor?.date ?? sight.date;
  if (done || sight.date < since || (from && sight.time && sight.time < from)) return undefined;
  if (held && !sight.last.hasRetreated(tests, sight.date > held)) return undefined;
  const isMet = sight.last.holds(tests);
  // Part of this range may be from before the alert was armed. A new day's change has none of the old day in it.
  const isArming = from !== undefined || (held !== undefined && !tests.every(({ name }) => name === 'change'));
  const touch = isMet || isArming ? undefined : touchOf(tests, sight, before);
  if (isMet || touch)
    return { mark: repeat ? { held: sight.date } : { done: true }, told: metAlert(alert, sight, touch) };
  return held || from ? { mark: armed(sight) } : undefined;
}

/** Fires and re-arms one alert. It returns nothing where nothing changed, which is nearly always. */
export function stepOf(alert: ConditionAlert, sights: readonly Sight[]): ConditionStep | undefined {
  // Nothing is told in a pause, so an alert that fired then would be lost.
  if (alert.row.paused) return undefined;
  let marks: Record<string, Mark | undefined> | undefined;
  const alerts: Alert[] = [];
  for (const sight of sights) {
    const next = advance(alert, sight);
    if (!next) continue;
    marks ??= { ...alert.state };
    marks[sight.asset.id] = next.mark;
    if (next.told) alerts.push(next.told);
  }
  const { asset, repeat } = alert.spec;
  return marks && { subscription: alert, state: marks, alerts, ended: asset && !repeat && alerts.length > 0 };
}
