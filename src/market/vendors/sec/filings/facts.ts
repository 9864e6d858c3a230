import { type IsoDate, isIsoDate, toDay } from '../../../../lib/dates.ts';
import type { Read } from './amounts.ts';

/** The days that a flow covers. `fy` and `fp` are no help in finding them: they describe the filing, not the period. */
export interface Span {
  periodEnd: IsoDate;
  /** Days since 1970, like `end`. */
  start: number;
  end: number;
}

/** One report. Its figures are read together, since another report may have drawn its lines differently. */
export interface Filing {
  filed: IsoDate;
  form: string;
  currency: string;
  /** Every tag that the company has used, in this report or another. */
  tags: readonly string[];
  /** The periods for which it states income, revenue or cash flow, by their ends and then the longest first. */
  spans: Span[];
  /** Reads the flows of a span. */
  during(span: Span, unit?: string): Read;
  /** Reads the balance sheet of a day. */
  at(day: number): Read;
}

interface Fact extends Omit<Span, 'start'> {
  start?: number;
  value: number;
  unit: string;
  filed: IsoDate;
  form: string;
}

/** Only periodic reports are read. Proxy statements, for one, repeat net income at the wrong scale. */
const REPORT = /^(10-[KQ]T?|20-F|40-F|6-K)(\/A)?$/;
const CURRENCY = /^[A-Z]{3}$/;
/** A shorter span is a note about an event, and not a period of the accounts. */
const LEAST_SPAN_DAYS = 60;
const QUARTER_DAYS = 91;

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** A taxonomy's facts, by tag and filing. A reply has tens of thousands, so a tag is checked by hand and on first use. */
class FactIndex {
  readonly names: readonly string[];
  readonly #concepts: Record<string, unknown>;
  readonly #tags: Map<string, Map<string, Fact[]>> = new Map();
  readonly #days: Map<unknown, number | undefined> = new Map();

  constructor(concepts: Record<string, unknown>) {
    this.#concepts = concepts;
    this.names = Object.keys(concepts);
  }

  #day(date: unknown): number | undefined {
    if (!this.#days.has(date))
      this.#days.set(date, typeof date === 'string' && isIsoDate(date) ? toDay(date) : undefined);
    return this.#days.get(date);
  }

  #fact(row: Record<string, unknown>, unit: string): Fact | undefined {
    const { val: value, form } = row;
    if (typeof value !== 'number' || !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return undefined;
    if (typeof form !== 'string' || !REPORT.test(form)) return undefined;
    const end = this.#day(row.end);
    const filed = this.#day(row.filed);
    const start = this.#day(row.start);
    if (end === undefined || filed === undefined || end > filed) return undefined;
    if (start === undefined && row.start !== undefined) return undefined;
    return { start, end, periodEnd: row.end as IsoDate, value, unit, filed: row.filed as IsoDate, form };
  }

  byFiling(tag: string): Map<string, Fact[]> {
    let filings = this.#tags.get(tag);
    if (filings) return filings;
    filings = new Map();
    this.#tags.set(tag, filings);
    const concept = this.#concepts[tag];
    for (const [unit, rows] of Object.entries(isRecord(concept) && isRecord(concept.units) ? concept.units : {})) {
      for (const row of Array.isArray(rows) ? rows : []) {
        const fact = isRecord(row) && this.#fact(row, unit);
        if (!fact) continue;
        // These keys sort in the order of filing, with an amendment after its original.
        const key = `${fact.filed} ${fact.form} ${typeof row.accn === 'string' ? row.accn : ''}`;
        const facts = filings.get(key);
        if (facts) facts.push(fact);
        else filings.set(key, [fact]);
      }
    }
    return filings;
  }
}

/** The reporting currency covers every period of a report, while a translation into dollars covers only the latest. */
function currencyOf(facts: readonly Fact[]): string | undefined {
  const uses = (unit: string): number => facts.filter((fact) => fact.unit === unit).length;
  return [...new Set(facts.map(({ unit }) => unit))].sort(
    (a, b) => uses(b) - uses(a) || Number(a === 'USD') - Number(b === 'USD'),
  )[0];
}

function filingOf(index: FactIndex, key: string, anchors: readonly string[]): Filing[] {
  const facts = anchors.flatMap((tag) => index.byFiling(tag).get(key) ?? []).filter(({ unit }) => CURRENCY.test(unit));
  const stated = facts.filter(({ start, end }) => start !== undefined && end - start >= LEAST_SPAN_DAYS);
  // A report of which only the balance sheet can be read counts as a quarter whose flows are unknown.
  const flows = stated.length > 0 ? stated : facts.map((fact) => ({ ...fact, start: fact.end - QUARTER_DAYS }));
  const currency = currencyOf(flows);
  if (!currency || !flows[0]) return [];
  const spans = new Map<string, Span>();
  for (const { start = 0, end, periodEnd, unit } of flows)
    if (unit === currency) spans.set(`${start} ${end}`, { start, end, periodEnd });
  const reader =
    (start: number | undefined, end: number, unit: string): Read =>
    (tag) =>
      index
        .byFiling(tag)
        .get(key)
        ?.find((fact) => fact.end === end && fact.unit === unit && sameStart(fact.start, start))?.value;
  return [
    {
      filed: flows[0].filed,
      form: flows[0].form,
      currency,
      tags: index.names,
      spans: [...spans.values()].sort((a, b) => a.end - b.end || a.start - b.start),
      during: ({ start, end }, unit = currency) => reader(start, end, unit),
      at: (day) => reader(undefined, day, currency),
    },
  ];
}

/** One filing can start the same period on the last day of the year before, and on the first day of this one. */
const sameStart = (a: number | undefined, b: number | undefined): boolean =>
  a === undefined || b === undefined ? a === b : Math.abs(a - b) <= 3;

/** Every report with a value under one of the `anchors`, oldest first. */
export function filingsOf(concepts: Record<string, unknown>, anchors: readonly string[]): Filing[] {
  const index = new FactIndex(concepts);
  const keys = new Set(anchors.flatMap((tag) => [...index.byFiling(tag).keys()]));
  return [...keys].sort().flatMap((key) => filingOf(index, key, anchors));
}
