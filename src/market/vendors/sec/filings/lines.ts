import { BALANCE_LINES, FLOW_LINES, type Lines, type StatementLine } from '../../../../scoring/statements.ts';
import { both, type Maybe, minus, near, plus, type Read } from './amounts.ts';
import type { Span } from './facts.ts';
import type { LineTags } from './line-tags.ts';
import { defined, type Flows, periodOf, type Report, YEAR_DAYS } from './report.ts';

/** A span's lines, and for each the tags that it was read from. */
export interface FlowLines {
  values: Lines;
  tags: Partial<Record<StatementLine, string>>;
}

/** A cost of revenue is believed if, with the overheads, it accounts for this share of all operating costs. */
const LEAST_COSTS_EXPLAINED = 2 / 3;
/** A later reading replaces an earlier one only if it is this much larger, since notes round their figures. */
const CLEARLY_LARGER = 1.1;

function readings(read: Read, ways: LineTags[StatementLine]): { tags: string; value: number }[] {
  return ways.flatMap((way) => {
    const value = typeof way === 'string' ? read(way) : way.map((tag) => read(tag)).reduce(both);
    return value === undefined ? [] : [{ tags: String(way), value }];
  });
}

export const firstReading = (read: Read, ways: LineTags[StatementLine]): Maybe => readings(read, ways)[0]?.value;

/** The tags for the cost of revenue often hold one kind of cost alone, such as the goods that an insurer also sells. */
function grossProfitAndCost(read: Read, table: LineTags, { revenue, operatingIncome }: Flows, others: Lines): Lines {
  if (revenue === undefined) return {};
  const costs = readings(read, table.cost_of_revenue).map(({ value }) => Math.abs(value));
  const stated = firstReading(read, table.gross_profit);
  const implied = stated === undefined ? undefined : revenue - stated;
  const all = revenue - (operatingIncome ?? firstReading(read, table.pretax_income) ?? Number.NaN);
  const overheads = plus(firstReading(read, table.overheads), others.research, others.depreciation) ?? 0;
  const isWhole = (cost: number): boolean => cost > 0 && cost + overheads >= all * LEAST_COSTS_EXPLAINED;
  // A stated gross profit may be after a further line, such as amortization, or be that of one segment.
  const isConfirmed = costs.length === 0 || costs.some((each) => near(each, implied, 0.25));
  const cost = implied !== undefined && implied >= 0 && isConfirmed ? implied : costs.find(isWhole);
  return cost === undefined ? {} : { cost_of_revenue: cost, gross_profit: minus(revenue, cost) };
}

/** Earnings per share are counted in the shares of the company's first report, so that any two can be added up. */
export function flowLinesOf(report: Report, span: Span, flows: Flows): FlowLines {
  const { flow, perShare } = periodOf(report, span);
  const table = report.rules.lines;
  const [values, tags]: [Lines, FlowLines['tags']] = [{}, {}];
  for (const line of FLOW_LINES) {
    if (line === 'gross_profit' || line === 'cost_of_revenue') continue;
    const all = readings(line === 'eps' ? perShare : flow, table[line]);
    let [found] = all;
    // Each of the tags for depreciation is also used for a part of it.
    if (line === 'depreciation')
      for (const each of all) if (found && each.value > found.value * CLEARLY_LARGER) found = each;
    if (!found) continue;
    // Some filers give a cost or a payment a minus sign.
    values[line] = line === 'eps' ? found.value * report.splitFactor : Math.abs(found.value);
    tags[line] = found.tags;
  }
  return { values: { ...values, ...grossProfitAndCost(flow, table, flows, values) }, tags };
}

export function balanceLinesOf(report: Report, day: number): Lines {
  const [read, table] = [report.at(day), report.rules.lines];
  const total = firstReading(read, table.total_assets) ?? Number.POSITIVE_INFINITY;
  const allCash = report.rules.hasBalanceSheet(read) ? firstReading(read, table.cash_with_restricted) : undefined;
  const freeCash = minus(allCash, firstReading(read, table.restricted_cash));
  const lines: Lines = {};
  for (const line of BALANCE_LINES) {
    const value = firstReading(read, table[line]) ?? (line === 'cash' ? freeCash : undefined);
    // Only liabilities can exceed the assets.
    const most = line === 'payables' || line === 'current_liabilities' ? Number.POSITIVE_INFINITY : total;
    if (value !== undefined && value >= 0 && value <= most) lines[line] = value;
  }
  return lines;
}

/** Twelve months as the `year`, plus the `span` since then, less the same span a year before. */
export function trailingLines(year: FlowLines, now: FlowLines, before: FlowLines, span: Span, revenue: Maybe): Lines {
  const lines: Lines = {};
  for (const line of FLOW_LINES) {
    const [whole, added, dropped] = [year, now, before].map(({ values }) => values[line]);
    if (whole === undefined || added === undefined || dropped === undefined) continue;
    // A quarterly report may use another tag. It continues the year's line only if it is of the same size.
    const isSameLine =
      new Set([year, now, before].map(({ tags }) => tags[line])).size === 1 ||
      near(dropped, (whole * (span.end - span.start)) / YEAR_DAYS, 0.25);
    if (line === 'eps' || (isSameLine && dropped <= whole)) lines[line] = whole + added - dropped;
  }
  const cost = revenue === undefined ? undefined : lines.cost_of_revenue;
  return defined({
    ...lines,
    cost_of_revenue: cost,
    gross_profit: cost === undefined ? undefined : minus(revenue, cost),
  });
}
