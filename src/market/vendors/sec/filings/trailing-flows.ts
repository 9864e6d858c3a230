import type { Lines, Statement } from '../../../../scoring/statements.ts';
import { type Maybe, near } from './amounts.ts';
import type { Span } from './facts.ts';
import type { FiscalYear } from './fiscal-years.ts';
import { flowLinesOf, trailingLines } from './lines.ts';
import { bestOf, FLOWS, type Flows, flowsOf, isYear, periodOf, type Report, sameDate, YEAR_DAYS } from './report.ts';
import type { Revenues } from './taxonomy.ts';

/** A year to date, as its own report stated it. */
interface YearToDate {
  span: Span;
  flows: Flows;
  revenues: Revenues;
  /** The factor by which that report restated the revenue of the same span a year before. */
  restatedBy: number;
}

/** Twelve months of flows. Each is either exact or rough. */
interface TwelveMonths {
  exact: Flows;
  rough: Flows;
  rivals: NonNullable<Statement['rivals']>;
  /** Only those that are exact. */
  lines?: Lines;
}

/** A restatement by less than this share leaves the trailing year close enough. */
const SMALL_RESTATEMENT = 0.05;

const sameSpan = (a: Span, b: Span, daysApart = 0): boolean =>
  sameDate(a.start + daysApart, b.start) && sameDate(a.end + daysApart, b.end);

/** Works out twelve months as an earlier twelve, plus the span since then, less the same span a year before. */
export class TrailingFlows {
  readonly #stated: YearToDate[] = [];

  read(report: Report, span: Span, base: FiscalYear | undefined): TwelveMonths {
    const read = (each: Span | undefined): ReturnType<typeof flowsOf> | undefined =>
      each && flowsOf(report, periodOf(report, each));
    const now = flowsOf(report, periodOf(report, span));
    const earlier = report.spans.find((each) => sameSpan(each, span, YEAR_DAYS));
    const before = read(earlier);
    const first = earlier && this.#stated.findLast((each) => sameSpan(each.span, earlier));
    const restatedBy = first && before ? restatement(first.revenues, before.revenues) : 1;
    this.#stated.push({ span, ...now, restatedBy });
    const result: TwelveMonths = { exact: {}, rough: {}, rivals: {} };
    if (!base) return result;

    // After a disposal, quarters are restated before their year is, and the three terms then describe two businesses.
    // The year is on the new footing if its own report brought a restatement of about the same size.
    const expected = base.restatedBy / (first?.restatedBy ?? 1);
    const moved = Math.abs(1 - restatedBy);
    const isOtherBusiness =
      moved > SMALL_RESTATEMENT && Math.abs(restatedBy - expected) > Math.max(SMALL_RESTATEMENT, moved / 3);
    const revenues = before && sameRevenues(base, now.revenues, before.revenues, span);
    const stated = read(report.spans.find((each) => each.end === span.end && isYear(each)));
    const equityStands = near(report.rules.equity(report.at(base.span.end)), base.statement.equity, 0.001);

    for (const name of FLOWS) {
      const terms = name === 'revenue' && revenues ? revenues : { now: now.flows[name], before: before?.flows[name] };
      const [whole, was] = [bestOf(base.statement, name), first?.flows[name]];
      if (whole === undefined || terms.now === undefined) continue;
      // Sales and spending only add up, so a part of the year that exceeds the whole is of something else.
      const dropped =
        (name === 'revenue' || name === 'capex') && (terms.before ?? 0) > whole ? undefined : terms.before;
      const isAsFirstStated = near(was, dropped, SMALL_RESTATEMENT);
      const isExact =
        dropped !== undefined &&
        base.statement[name] !== undefined &&
        sameDate(span.start, base.span.end) &&
        (name === 'revenue' ? revenues && !isOtherBusiness : isAsFirstStated || !isOtherBusiness);
      if (isExact) {
        result.exact[name] = whole + terms.now - dropped;
        // A correction of one figure may not be in its year yet. One of income is, if the year's equity stands.
        const isSettled = name === 'revenue' || (name === 'netIncome' && equityStands);
        if (!isSettled && was !== undefined && !isAsFirstStated && moved <= SMALL_RESTATEMENT)
          result.rivals[name] = { value: whole + terms.now - was, source: "last year's figure as first reported" };
      } else if (stated?.flows[name] !== undefined) result.exact[name] = stated.flows[name];
      else {
        // The months that the report does not cover are taken from the earlier twelve, evenly if nothing says better.
        const rest = whole - ((isOtherBusiness ? was : dropped) ?? (whole * (span.end - span.start)) / YEAR_DAYS);
        result.rough[name] = terms.now + rest * (name === 'revenue' && isOtherBusiness ? restatedBy : 1);
      }
    }
    if (earlier && before && sameDate(span.start, base.span.end) && !isOtherBusiness) {
      const year = { values: base.statement.lines ?? {}, tags: base.lineTags ?? {} };
      const [added, dropped] = [flowLinesOf(report, span, now.flows), flowLinesOf(report, earlier, before.flows)];
      result.lines = trailingLines(year, added, dropped, span, result.exact.revenue);
    }
    return result;
  }
}

/** The factor between two statements of one span's revenue. Another choice of definition is not a restatement. */
function restatement(first: Revenues, again: Revenues): number {
  const [was] = first.values();
  const [now] = again.values();
  return !was || !now || [...first.values()].some((value) => near(value, now)) ? 1 : now / was;
}

/** Both years to date under the fiscal year's definition of revenue, or under another that is of the same size. */
function sameRevenues(
  year: FiscalYear,
  now: Revenues,
  before: Revenues,
  span: Span,
): { now: Maybe; before: Maybe } | undefined {
  const whole = bestOf(year.statement, 'revenue');
  const evenShare = ((whole ?? 0) * (span.end - span.start)) / YEAR_DAYS;
  const isYears = (name: string): boolean => near(year.revenues.get(name), whole);
  const [own] = now.values();
  const shared = [...now.keys()].filter((name) => before.has(name));
  const isOfSize = (name: string): boolean => near(before.get(name), evenShare, 0.35);
  const name =
    shared.find((each) => isYears(each) && (isOfSize(each) || (now.get(each) ?? 0) >= (own ?? 0) / 2)) ??
    // A definition under which the year had clearly other revenue cannot continue it.
    shared.find((each) => isOfSize(each) && near(year.revenues.get(each) ?? whole, whole, SMALL_RESTATEMENT));
  return name === undefined ? undefined : { now: now.get(name), before: before.get(name) };
}
