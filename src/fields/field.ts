import type { Unit } from '../lib/format.ts';
import { count, formatFigure, money, shortAmount, signedPercent } from '../lib/format.ts';
import { toDigits } from '../lib/rounding.ts';
import type { Snapshot } from '../market/provider.ts';
import type { FigureValue, Metric } from '../scoring/asset-type.ts';
import type { Graded } from '../scoring/grade.ts';
import type { Statement } from '../scoring/statements.ts';

/** What a field is read from. A loaded asset has it, and so does a row of the market table. */
export type FieldSource = Pick<
  Snapshot,
  | 'figures'
  | 'price'
  | 'priceDoubt'
  | 'dayChange'
  | 'returns'
  | 'range'
  | 'yearReturns'
  | 'statements'
  | 'earlierYears'
  | 'nextEarnings'
  | 'valuation'
>;

export interface Subject {
  snapshot: FieldSource;
  graded?: Graded;
}

/** `money` and `price` are in the currency of each value. A `number` is the result of arithmetic. */
export type FieldUnit = Unit | 'money' | 'price' | 'date' | 'number';

export const isMoney = (unit: FieldUnit): boolean => unit === 'usd' || unit === 'money' || unit === 'price';
export const isNumeric = (unit: FieldUnit): boolean => unit !== 'text' && unit !== 'flag' && unit !== 'date';

/** A field of one asset. Ratios are fractions. */
export interface Figure<Value extends FigureValue = FigureValue> {
  value: Value;
  currency?: string;
  /** What one unit of `currency` is in USD today. A past year's amount has none. */
  usdPerUnit?: number;
  /** As it reads in brackets: "12 months to 2026-06-27". */
  period?: string;
}

/** One figure that a user can ask for. */
export interface Field extends Pick<Metric, 'label' | 'choices'> {
  readonly name: string;
  readonly unit: FieldUnit;
  /** One sentence. */
  readonly definition: string;
  /** Heads a column, where the label is too long for that. */
  readonly title?: string;
  /** It is known only once the asset is graded. */
  readonly graded?: boolean;
  /** It is a change, and so is shown with its sign. */
  readonly signed?: boolean;
  /** It may need more years of prices than a grade does: always, or only for a past year. */
  readonly longHistory?: boolean | 'years';
  /** Its amount in one statement. Fields that have this are read from the same period when they are combined. */
  of?(statement: Statement): number | undefined;
  /** `statement` is the period that a field with `of` must use. */
  read(subject: Subject, statement?: Statement): Figure | undefined;
  /** For the fiscal year that ends in `year`, or for a return the calendar year. */
  readYear?(subject: Subject, year: number): Figure | undefined;
}

/** A field that is not a metric of any type. */
export interface ExtraField extends Field {
  /** Everyday words for it, with spaces between. */
  readonly aliases?: string;
}

export const needsLongHistory = ({ field, year }: { field: Field; year?: number }): boolean =>
  field.longHistory === 'years' ? year !== undefined : field.longHistory === true;

export function showFigure(figure: Figure | undefined, { unit, signed }: Pick<Field, 'unit' | 'signed'>): string {
  const { value, currency = 'USD' } = figure ?? {};
  if (typeof value !== 'number' || unit === 'date')
    return unit === 'date' && value ? String(value) : formatFigure(value, 'text');
  if (unit === 'money') return shortAmount(value, currency);
  if (unit === 'price') return money(value, currency);
  if (unit === 'number')
    return Math.abs(value) >= 1e15
      ? value.toExponential(3)
      : Math.abs(value) >= 1000
        ? count(value)
        : String(toDigits(value, 4));
  return signed ? signedPercent(value) : formatFigure(value, unit);
}
