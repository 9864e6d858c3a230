import type { BadRow, TableRow } from '../../../input/table.ts';
import { keyOf } from '../../../input/values.ts';
import { toDay } from '../../../lib/dates.ts';
import { UserError } from '../../../lib/errors.ts';
import { type Series, seriesOf } from '../../../scoring/series.ts';
import { type CheckedPrices, checkPrices, knownOn } from '../../prices/check.ts';
import { largeMoves, type PriceEvidence } from '../../prices/evidence.ts';
import { normalizeSymbol } from '../../symbols.ts';
import type { Folder } from './folder.ts';

/** Gathers one series. Rows usually come in order, and then nothing needs sorting. */
class Points {
  readonly #days: number[] = [];
  readonly #values: number[] = [];
  #unordered: Map<number, number> | undefined;

  add(day: number, value: number): void {
    if (!this.#unordered && day > (this.#days.at(-1) ?? Number.NEGATIVE_INFINITY)) {
      this.#days.push(day);
      this.#values.push(value);
      return;
    }
    this.#unordered ??= new Map(this.#days.map((each, i) => [each, this.#values[i] as number]));
    const earlier = this.#unordered.get(day) ?? value;
    if (earlier !== value) throw new UserError(`an earlier row gives ${earlier} for the same date.`);
    this.#unordered.set(day, value);
  }

  series(): Series {
    return this.#unordered
      ? seriesOf(this.#unordered)
      : { days: Int32Array.from(this.#days), values: Float64Array.from(this.#values) };
  }
}

/** Series by name, built from rows. The same few thousand dates and names recur, so each is parsed once. */
class Gatherer {
  readonly #points: Map<string, Points> = new Map();
  readonly #byText: Map<string, Points> = new Map();
  readonly #nameOf: (text: string) => string;

  constructor(nameOf: (text: string) => string) {
    this.#nameOf = nameOf;
  }

  add(text: string, day: number, value: number | undefined): void {
    if (value === undefined) return;
    let points = this.#byText.get(text);
    if (!points) {
      const name = this.#nameOf(text);
      points = this.#points.get(name) ?? new Points();
      this.#points.set(name, points);
      this.#byText.set(text, points);
    }
    points.add(day, value);
  }

  finish(): Map<string, Series> {
    return new Map([...this.#points].map(([name, points]) => [name, points.series()]));
  }
}

function dayReader(): (row: TableRow) => number {
  const days = new Map<string, number>();
  return (row) => {
    const text = row.required('date');
    let day = days.get(text);
    if (day === undefined) {
      day = toDay(row.date('date') as string);
      days.set(text, day);
    }
    return day;
  };
}

export interface PriceTable {
  closes: ReadonlyMap<string, Series>;
  tradedValues: ReadonlyMap<string, Series>;
  marketCaps: ReadonlyMap<string, Series>;
  bad: BadRow[];
}

export function readPrices(folder: Folder, type: string): PriceTable {
  const closes = new Gatherer(normalizeSymbol);
  const tradedValues = new Gatherer(normalizeSymbol);
  const marketCaps = new Gatherer(normalizeSymbol);
  const dayOf = dayReader();
  const bad = folder.read(`${type}/prices`, ['symbol', 'date', 'close'], (row) => {
    const symbol = row.required('symbol');
    const day = dayOf(row);
    const close = row.number('close');
    if (close !== undefined && close <= 0) throw new UserError(`close: ${close} is not above zero.`);
    const volume = row.nonNegative('volume');
    const marketCap = row.nonNegative('market_cap');
    closes.add(symbol, day, close);
    tradedValues.add(symbol, day, volume);
    marketCaps.add(symbol, day, marketCap || undefined);
  });
  return { closes: closes.finish(), tradedValues: tradedValues.finish(), marketCaps: marketCaps.finish(), bad };
}

export interface MacroTable {
  series: Readonly<Record<string, Series | undefined>>;
  bad: BadRow[];
}

/** These series are used as divisors, so they must be positive. Rates and yields may be zero or below. */
const DIVISORS = /^(cpi|sp500.*|.*_per_usd)$/i;

export function readMacro(folder: Folder): MacroTable {
  const series = new Gatherer((name) => keyOf(name.toLowerCase()));
  const dayOf = dayReader();
  const bad = folder.read('macro', ['series', 'date', 'value'], (row) => {
    const name = row.required('series');
    const value = row.number('value');
    if (value !== undefined && value <= 0 && DIVISORS.test(name))
      throw new UserError(`value: ${value} is not above zero.`);
    series.add(name, dayOf(row), value);
  });
  // The object has no prototype, since its keys are benchmark names from the user's files.
  return { series: Object.setPrototypeOf(Object.fromEntries(series.finish()), null), bad };
}

export type CheckedCloses = Pick<CheckedPrices, 'closes' | 'doubts'>;

/** A backtest checks each series once for every month, and most of them have no large move to check. */
const firstLargeMoves: WeakMap<Series, number> = new WeakMap();

/** Checks a folder's closes against what was known on `day`. Those with no large move by then are returned whole. */
export function checkedCloses(evidence: PriceEvidence, day: number): CheckedCloses {
  const { closes } = evidence;
  const first = firstLargeMoves.get(closes) ?? largeMoves(closes)[0]?.day ?? Number.NaN;
  firstLargeMoves.set(closes, first);
  return first <= day ? checkPrices(knownOn(evidence, day)) : { closes, doubts: [] };
}
