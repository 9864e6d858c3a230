import { groupBy } from '../../../lib/collections.ts';
import { daysBetween, type IsoDate } from '../../../lib/dates.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { statementInputs } from '../../../scoring/statement-inputs.ts';
import {
  type Amount,
  figuresOf,
  periodsOf,
  revenueGrowth,
  type SourcedStatements,
} from '../../../scoring/statements.ts';
import type { Source } from '../../provider.ts';
import { OVERDUE_DAYS } from '../../vendors/vendor.ts';
import { mergeStatements, newestEnd } from './merge-statements.ts';
import type { VendorChain } from './vendor-chain.ts';

const NEEDED: readonly Amount[] = [
  'revenue',
  'operatingIncome',
  'netIncome',
  'operatingCashFlow',
  'capex',
  'equity',
  'debt',
];

/** One company's statements from each vendor that has been asked so far, in order of preference. */
export class StatementLoader {
  readonly #symbol: string;
  readonly #vendors: VendorChain;
  readonly #sources: SourcedStatements[] = [];
  readonly #asked: Set<string> = new Set();
  #merged: SourcedStatements | undefined;

  constructor(symbol: string, vendors: VendorChain) {
    this.#symbol = symbol;
    this.#vendors = vendors;
  }

  /** The sources merged, as they were known on `date`, or now. */
  known(date?: IsoDate): SourcedStatements | undefined {
    if (date) return mergeStatements(this.#sources, date);
    this.#merged ??= mergeStatements(this.#sources);
    return this.#merged;
  }

  /** The merged periods, and each earlier version of them that the preferred source has. */
  versions(): SourcedStatements | undefined {
    const [merged, [first]] = [this.known(), this.#sources];
    if (!merged || first?.currency !== merged.currency) return merged;
    const { years, quarters = [] } = first;
    return { ...merged, years: [...years, ...merged.years], quarters: [...quarters, ...(merged.quarters ?? [])] };
  }

  async #addNext(how: 'first' | 'optional'): Promise<boolean> {
    const found = await this.#vendors[how](
      (vendor, policy) => {
        // A vendor with a tiny allowance is asked only for what the others lack.
        if (this.#asked.has(vendor.name) || (vendor.scarce && !this.#lacksEssentials())) return undefined;
        this.#asked.add(vendor.name);
        return vendor.statements?.(this.#symbol, policy);
      },
      this.#sources.length === 0 || !this.isCurrent ? 'statements' : undefined,
    );
    if (found) {
      this.#sources.push({ ...found.value, source: found.credit });
      this.#merged = undefined;
    }
    // An older copy counts as fresh, unless it is too old to complete the preferred vendor's newest period.
    if (found?.stale && this.#sources.length > 1 && !this.#isComplete)
      this.#vendors.missing.push({ input: 'statements', cause: found.stale.outage.message });
    return found !== undefined;
  }

  get #isComplete(): boolean {
    const known = this.known();
    const periods = known && periodsOf(known.years, known.quarters ?? [], this.#vendors.date);
    const newest = periods && (periods.trailing ?? periods.years[0]);
    return NEEDED.every((amount) => newest?.[amount] !== undefined);
  }

  #lacksEssentials(): boolean {
    const known = this.known();
    const periods = known && periodsOf(known.years, [], this.#vendors.date);
    return (
      !periods ||
      !revenueGrowth(periods) ||
      periods.years[0].netIncome === undefined ||
      periods.years[0].equity === undefined
    );
  }

  /** Loads the preferred vendor's statements. */
  async addFirst(): Promise<void> {
    await this.#addNext('first');
  }

  async addOthers(): Promise<void> {
    while (this.#sources.length > 0 && (await this.#addNext('optional')));
  }

  /** False where another vendor could still replace a figure, by completing the latest quarter or bringing a newer one. */
  get isCurrent(): boolean {
    const known = this.known();
    const periods = known && periodsOf(known.years, known.quarters ?? [], this.#vendors.date);
    if (!periods || !known.quarters?.length || daysBetween(newestEnd(known), this.#vendors.date) > OVERDUE_DAYS)
      return false;
    return this.#isComplete && revenueGrowth(periods)?.years === 5;
  }
}

/** Credits the first source, and each that filled a gap in a period that the grade uses. */
export function statementSources(statements: SourcedStatements | undefined, date: IsoDate): Source[] {
  if (!statements) return [];
  const inputs = [...statementInputs(statements, date).values()].flat();
  return [...groupBy(inputs, ({ source }) => source)].map(([name, own]) => ({
    name,
    what: 'statements',
    date: own
      .map(({ periodEnd }) => periodEnd)
      .sort()
      .at(-1),
  }));
}

/** No results come within a week of the end of a year. */
const NEXT_YEAR_DAYS = 365 + 7;

/**
 * The figures that a further source could not improve, by filling a gap or by bringing a newer period. A company that
 * these rule out needs no second request.
 */
export function settledFigures(statements: SourcedStatements | undefined, date: IsoDate): Figures {
  const periods = statements && periodsOf(statements.years, statements.quarters ?? [], date);
  if (!periods) return {};
  const upToDate = Boolean(statements.quarters?.length) && daysBetween(newestEnd(statements), date) <= OVERDUE_DAYS;
  if (!upToDate && daysBetween(periods.years[0].periodEnd, date) > NEXT_YEAR_DAYS) return {};
  const yearly = figuresOf({ years: periods.years }, undefined);
  const current = figuresOf(periods, undefined);
  const newest = periods.trailing ?? periods.years[0];
  const given = <T>(figure: T, ...amounts: Amount[]): T | undefined =>
    upToDate && amounts.every((amount) => newest[amount] !== undefined) ? figure : undefined;
  return {
    revenue_growth: yearly.revenue_growth_years === 5 ? yearly.revenue_growth : undefined,
    lowest_roe: given(current.lowest_roe, 'netIncome', 'equity') ?? yearly.lowest_roe,
    fcf_growth: yearly.fcf_growth,
    cash_conversion: yearly.cash_conversion,
    dilution: yearly.dilution,
    roe: given(current.roe, 'netIncome', 'equity'),
    negative_equity: given(current.negative_equity, 'equity'),
    debt_to_equity: given(current.debt_to_equity, 'debt', 'equity'),
    profit_margin: given(current.profit_margin, 'netIncome', 'revenue'),
    operating_margin: given(current.operating_margin, 'operatingIncome', 'revenue'),
    fcf_positive: given(current.fcf_positive, 'operatingCashFlow', 'capex'),
  };
}
