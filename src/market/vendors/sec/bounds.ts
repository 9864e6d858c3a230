// A filer's figures from the frames alone. Each is at least as good as the one that its full statements would give, or
// it is left unknown, so that the funnel drops nothing that is A+.
import { addMonths, daysBetween, type IsoDate } from '../../../lib/dates.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { latestStatement } from '../../../scoring/statements.ts';
import { OVERDUE_DAYS } from '../vendor.ts';
import { EQUITY_TAG, INCOME_TAGS, REVENUE_TAGS } from './frames.ts';

/** By the day on which a period ends, then by tag. */
type Shelf = Map<IsoDate, Map<string, number>>;

/** What the frames hold of one filer. */
export interface Book {
  years: Shelf;
  quarters: Shelf;
  balances: Shelf;
  abroad: boolean;
}

/** A margin added to growth. A foreign filer's figures in dollars understate it while its own currency falls. */
const CURRENCY_SLACK = 0.08;
/** A share added to a return on equity, for quarters that were restated only within a year to date. */
const RETURN_SLACK = 0.05;
/**
 * Income below this share of revenue or equity is suspect. The SEC's frames use the latest filing, often a proxy
 * statement, where net income may be in thousands by mistake.
 */
const MISSCALED = 0.001;
const YEAR_TOLERANCE_DAYS = 45;
/** The longest quarter has 17 weeks. */
const QUARTER_DAYS = 120;

/** No results come within a week of the end of a year. */
const NEXT_YEAR_DAYS = 365 + 7;

const isKnown = (value: number | undefined): value is number => value !== undefined;

/** The best or worst of some values, unless one is unknown or there is none. */
const bound = (pick: (...values: number[]) => number, values: (number | undefined)[]): number | undefined =>
  values.length > 0 && values.every(isKnown) ? pick(...values) : undefined;

function yearsBefore(shelf: Shelf, end: IsoDate, back: number): IsoDate | undefined {
  const target = addMonths(end, -12 * back);
  for (const own of shelf.keys()) if (Math.abs(daysBetween(own, target)) <= YEAR_TOLERANCE_DAYS) return own;
  return undefined;
}

const equityAt = (book: Book, end: IsoDate): number | undefined => book.balances.get(end)?.get(EQUITY_TAG);

/** A year's revenue under each definition. None is known where the frames hold only parts, such as interest or rent. */
function revenuesOf(book: Book, end: IsoDate): (number | undefined)[] {
  const [total, netOfInterest, interest, fees, rent, ...others] = REVENUE_TAGS.map((tag) =>
    book.years.get(end)?.get(tag),
  );
  const lender = interest === undefined || fees === undefined ? undefined : interest + fees;
  const all = [total, netOfInterest, lender, ...others];
  const partial =
    (total ?? netOfInterest ?? lender) === undefined && largest([fees, interest, rent]) > largest(all) / 4;
  return partial ? [] : all;
}

const largest = (values: (number | undefined)[]): number => Math.max(0, ...values.filter(isKnown));

/** The highest income of a fiscal year, or of the twelve months to the last of the `quarters` that follow it. */
function incomeOf(book: Book, end: IsoDate, quarters: readonly IsoDate[] = []): number | undefined {
  const size = Math.max(largest(revenuesOf(book, end)), equityAt(book, end) ?? 0);
  const incomes = INCOME_TAGS.filter((tag) => book.years.get(end)?.has(tag)).map((tag) => {
    let income = book.years.get(end)?.get(tag) ?? 0;
    if (Math.abs(income) < MISSCALED * size) return undefined;
    for (const quarter of quarters) {
      const [now, before] = [quarter, yearsBefore(book.quarters, quarter, 1)].map((own) =>
        own === undefined ? undefined : book.quarters.get(own)?.get(tag),
      );
      if (now === undefined || before === undefined) return undefined;
      income += now - before;
    }
    return income;
  });
  // Many filers state the income with minority interests in some reports only.
  return incomes[0] === undefined ? undefined : Math.max(...incomes.filter(isKnown));
}

function returnOf(income: number | undefined, equity: number | undefined): number | undefined {
  if (income === undefined || equity === undefined || equity <= 0) return undefined;
  return (income + RETURN_SLACK * Math.abs(income)) / equity;
}

/** The best growth under any definition of revenue, over any span. After a spin-off the grade takes a shorter one. */
function bestGrowth(book: Book, end: IsoDate): number | undefined {
  const now = revenuesOf(book, end);
  // Income above revenue shows that the frames hold only a side line.
  if (largest(now) <= Math.max(0, incomeOf(book, end) ?? 0)) return undefined;
  const rates = [5, 4, 3].flatMap((span) => {
    const base = yearsBefore(book.years, end, span);
    // If the company was already filing then, its own reports may have the missing year.
    if (!base) return [...book.years.keys()].some((own) => own < addMonths(end, -12 * span)) ? [undefined] : [];
    const then = revenuesOf(book, base);
    if (largest(then) === 0) return [undefined];
    // A tag may change between the years, but one that holds a small part of revenue is not taken for the whole.
    const multiples = then.map((value, i) => {
      if (value === undefined || value < largest(then) / 4) return 0;
      return (value >= largest(then) / 2 ? largest(now) : (now[i] ?? 0)) / value;
    });
    return [Math.max(...multiples) ** (1 / span) - 1];
  });
  const growth = bound(Math.max, rates);
  return growth !== undefined && book.abroad ? growth + CURRENCY_SLACK : growth;
}

/** The ends of the quarters since a fiscal year. Undefined where the grade may rest on a quarter that is not among them. */
function quartersSince(book: Book, end: IsoDate, date: IsoDate): IsoDate[] | undefined {
  const later = [...new Set([...book.quarters.keys(), ...book.balances.keys()])].filter((own) => own > end).sort();
  const unbroken = later.every((own, i) => daysBetween(later[i - 1] ?? end, own) <= QUARTER_DAYS);
  // Where the SEC has no quarterly reports, as for most foreign filers, another vendor supplies the trailing year.
  const filesQuarters = !book.abroad && [...book.quarters.keys()].some((own) => !book.years.has(own));
  return unbroken && filesQuarters && daysBetween(later.at(-1) ?? end, date) <= OVERDUE_DAYS ? later : undefined;
}

interface Bounds {
  roe?: number;
  lowest_roe?: number;
  revenue_growth?: number;
  negative_equity?: boolean;
}

/** The bounds if the latest fiscal year ended on `end`. */
function boundsFrom(book: Book, end: IsoDate, date: IsoDate): Bounds {
  const quarters = quartersSince(book, end, date);
  // A newer fiscal year, which the frames lack, would replace every figure.
  if (quarters ? quarters.length > 3 : daysBetween(end, date) > NEXT_YEAR_DAYS) return {};
  const lastThree = [end, yearsBefore(book.years, end, 1), yearsBefore(book.years, end, 2)];
  const returns = lastThree.map((own) => (own ? returnOf(incomeOf(book, own), equityAt(book, own)) : undefined));
  const yearly = { revenue_growth: bestGrowth(book, end), lowest_roe: bound(Math.min, returns) };
  if (!quarters) return yearly;
  // The grade falls back from a quarter that it distrusts, so each may be the one that counts, and so may the year.
  // A period without positive equity gives no A+, whatever its income.
  const periods = [end, ...quarters]
    .map((own, i) => ({ income: incomeOf(book, end, quarters.slice(0, i)), equity: equityAt(book, own) }))
    .filter(({ equity }) => equity === undefined || equity > 0);
  const current = periods.map(({ income, equity }) => returnOf(income, equity));
  return { ...yearly, roe: bound(Math.max, current), negative_equity: periods.length === 0 };
}

const isRecent = (periodEnd: IsoDate, date: IsoDate): boolean => latestStatement([{ periodEnd }], date) !== undefined;

/** Undefined for a filer with no fiscal year, or one that has stopped filing. */
export function kindestFigures(book: Book, date: IsoDate): Figures | undefined {
  const all: Bounds[] = [];
  for (const periodEnd of [...book.years.keys()].sort().reverse()) {
    if (!isRecent(periodEnd, date)) break;
    all.push(boundsFrom(book, periodEnd, date));
    // Twelve months that follow no earlier year may be a trailing figure from a quarterly report.
    if (yearsBefore(book.years, periodEnd, 1)) break;
  }
  // Two fiscal years that end near 30 June can fall in one frame, which then hides the newer one.
  const stillFiles =
    book.years.size > 0 && [...book.balances.keys(), ...book.quarters.keys()].some((end) => isRecent(end, date));
  if (all.length === 0) return stillFiles ? {} : undefined;
  const figures = (['roe', 'lowest_roe', 'revenue_growth'] as const).flatMap((name) => {
    const best = bound(
      Math.max,
      all.map((each) => each[name]),
    );
    return best === undefined ? [] : [[name, best]];
  });
  return {
    ...Object.fromEntries(figures),
    ...(all.every((each) => each.negative_equity) && { negative_equity: true }),
  };
}
