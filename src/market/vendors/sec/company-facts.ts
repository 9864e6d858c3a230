import { z } from 'zod';
import { daysBetween, type IsoDate } from '../../../lib/dates.ts';
import type { Statement, Statements } from '../../../scoring/statements.ts';
import type {} from '../vendor.ts';
import { validRows } from './rows.ts';
import { type Read, TAXONOMIES, type Taxonomy } from './tags.ts';

export const COMPANY_FACTS = z.object({ facts: z.record(z.string(), z.record(z.string(), z.unknown())) });

const CONCEPT = z.object({ units: z.record(z.string(), z.array(z.unknown())) });
// Only annual reports are read. Quarterly ones may hold trailing twelve months, and proxy statements repeat net income
// at the wrong scale.
const FACT = z.object({
  start: z.iso.date().optional(),
  end: z.iso.date(),
  val: z.number(),
  filed: z.iso.date(),
  form: z.string().regex(/^(10-KT?|20-F|40-F)(\/A)?$/),
});

type Fact = z.infer<typeof FACT> & { unit: string };

/** Years of 52 and 53 weeks fit. `fy` and `fp` are no help: they describe the filing, not the period. */
const YEAR_DAYS = { least: 335, most: 395 };
/** Filings of one year can differ by a few days on when it ended. */
const SAME_YEAR_DAYS = 20;

function isYearly({ start, end }: z.infer<typeof FACT>): boolean {
  const days = start === undefined ? undefined : daysBetween(start, end);
  return days === undefined || (days >= YEAR_DAYS.least && days <= YEAR_DAYS.most);
}

/** A tag's fiscal years and balances from annual reports, the latest filing first. */
function factsOf(concept: unknown): Fact[] {
  return Object.entries(CONCEPT.safeParse(concept).data?.units ?? {})
    .flatMap(([unit, rows]) =>
      validRows(FACT, rows)
        .filter(isYearly)
        .map((fact) => ({ ...fact, unit })),
    )
    .sort((a, b) => b.filed.localeCompare(a.filed));
}

/** Finds the reporting currency. It covers every year of a report, while a translation into dollars covers only one. */
function currencyOf(anchors: readonly Fact[]): string | undefined {
  const newest = anchors.toSorted((a, b) => b.end.localeCompare(a.end) || b.filed.localeCompare(a.filed))[0];
  const units = anchors.filter(({ filed }) => filed === newest?.filed).map(({ unit }) => unit);
  const uses = (unit: string): number => units.filter((each) => each === unit).length;
  return [...new Set(units)].sort((a, b) => uses(b) - uses(a))[0];
}

/** Each fiscal year's end, with the day on which it was first filed. Oldest first. */
function fiscalYears(anchors: readonly Fact[]): { periodEnd: IsoDate; filed: IsoDate }[] {
  const years: { periodEnd: IsoDate; filed: IsoDate }[] = [];
  for (const { end, filed } of anchors.toSorted((a, b) => b.filed.localeCompare(a.filed))) {
    const same = years.find(({ periodEnd }) => Math.abs(daysBetween(periodEnd, end)) <= SAME_YEAR_DAYS);
    if (same) same.filed = filed;
    else years.push({ periodEnd: end, filed });
  }
  return years.sort((a, b) => a.periodEnd.localeCompare(b.periodEnd));
}

function statementsUnder(taxonomy: Taxonomy, concepts: Record<string, unknown>): Statements | undefined {
  const parsed = new Map<string, Fact[]>();
  const facts = (tag: string): Fact[] => {
    if (!parsed.has(tag)) parsed.set(tag, factsOf(concepts[tag]));
    return parsed.get(tag) ?? [];
  };
  const anchors = taxonomy.anchors
    .flatMap(facts)
    .filter(({ start, end, filed, unit }) => start && end <= filed && /^[A-Z]{3}$/.test(unit));
  const currency = currencyOf(anchors);
  if (!currency) return undefined;
  const reader =
    (periodEnd: IsoDate, wanted: string): Read =>
    (tag) =>
      facts(tag).find(({ end, unit }) => end === periodEnd && unit === wanted)?.val;
  const years = fiscalYears(anchors.filter(({ unit }) => unit === currency)).map((period): Statement => {
    const read = reader(period.periodEnd, currency);
    const capex = taxonomy.capex(read);
    return {
      ...period,
      revenue: taxonomy.revenue(read),
      operatingIncome: taxonomy.operatingIncome(read),
      netIncome: taxonomy.netIncome(read),
      operatingCashFlow: taxonomy.operatingCashFlow(read),
      capex: capex && Math.abs(capex),
      equity: taxonomy.equity(read),
      debt: taxonomy.debt(read),
      dilutedShares: taxonomy.dilutedShares(reader(period.periodEnd, 'shares')),
    };
  });
  return { currency, years };
}

/** Each figure is as last restated. A filer that changed its accounting rules is read under the newer ones. */
export function statementsOf({ facts }: z.infer<typeof COMPANY_FACTS>): Statements | undefined {
  const lastEnd = ({ years }: Statements): string => years.at(-1)?.periodEnd ?? '';
  return TAXONOMIES.flatMap((taxonomy) => statementsUnder(taxonomy, facts[taxonomy.name] ?? {}) ?? []).sort((a, b) =>
    lastEnd(b).localeCompare(lastEnd(a)),
  )[0];
}
