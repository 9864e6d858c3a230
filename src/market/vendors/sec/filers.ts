import { addMonths, daysBetween, type IsoDate } from '../../../lib/dates.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import {
  latestStatement,
  type Statement,
  type StatementFigures,
  statementFigures,
} from '../../../scoring/statements.ts';
import type { Filer } from '../vendor.ts';
import { DEBT_FLOOR_TAGS, type Point, REVENUE_TAGS } from './frames.ts';
import { commonShares, type Ticker } from './tickers.ts';

/** What the frames hold of one filer: by date, then by tag. */
interface Book {
  periods: Map<IsoDate, Map<string, number>>;
  abroad: boolean;
}

/** A margin added to growth. A foreign filer's figures in dollars understate it while its own currency falls. */
const CURRENCY_SLACK = 0.08;
/**
 * A profit margin below this is suspect. The SEC's frames use the latest filing, often a proxy statement, where net
 * income may be in thousands by mistake.
 */
const MISSCALED_MARGIN = 0.001;
const YEAR_TOLERANCE_DAYS = 45;

type Read = (tag: string) => number | undefined;

function firstOf(read: Read, ...tags: string[]): number | undefined {
  return tags.map(read).find((value) => value !== undefined);
}

function gaapRevenue(read: Read): number | undefined {
  const [total, netOfInterest, interest, fees, ...contracts] = REVENUE_TAGS.map(read);
  const lender = interest === undefined || fees === undefined ? undefined : interest + fees;
  const stated = [total, netOfInterest, lender, ...contracts].filter((value) => value !== undefined);
  // Some filers put a side line under a tag that is meant for the total.
  return stated.find((value) => value >= Math.max(...stated) / 2);
}

function yearsOf({ periods }: Book): Statement[] {
  const years = [...periods].map(([periodEnd, values]): Statement => {
    const read: Read = (tag) => values.get(tag);
    const revenue = gaapRevenue(read);
    const income = firstOf(read, 'NetIncomeLoss', 'ProfitLoss');
    const misscaled = income !== undefined && Math.abs(income) < MISSCALED_MARGIN * (revenue ?? 0);
    return {
      periodEnd,
      revenue,
      netIncome: misscaled ? undefined : income,
      equity: read('StockholdersEquity'),
      debt: firstOf(read, ...DEBT_FLOOR_TAGS),
    };
  });
  return years
    .filter(({ revenue, netIncome }) => revenue !== undefined || netIncome !== undefined)
    .sort((a, b) => a.periodEnd.localeCompare(b.periodEnd));
}

function yearBefore(years: readonly Statement[], latest: Statement, back: number): Statement | undefined {
  const target = addMonths(latest.periodEnd, -12 * back);
  return years.find(({ periodEnd }) => Math.abs(daysBetween(periodEnd, target)) <= YEAR_TOLERANCE_DAYS);
}

/** The best revenue growth over any span that the grade might use. The grade takes the longest with a usable start. */
function bestGrowth(years: readonly Statement[], latest: Statement): number | undefined {
  const rates: number[] = [];
  for (const span of [5, 4, 3]) {
    const base = yearBefore(years, latest, span);
    const start = addMonths(latest.periodEnd, -12 * span);
    // The company was already filing then, so its own reports may have the missing year, and growth is left unknown.
    if (base ? base.revenue === undefined : years.some(({ periodEnd }) => periodEnd < start)) return undefined;
    if (!base?.revenue || base.revenue < 0) continue;
    rates.push(((latest.revenue ?? 0) / base.revenue) ** (1 / span) - 1);
    if (base.netIncome !== undefined && base.netIncome <= base.revenue) break;
  }
  return rates.length > 0 ? Math.max(...rates) : undefined;
}

/** One set of figures for each period that may be the latest fiscal year. */
function readings(years: readonly Statement[], date: IsoDate): StatementFigures[] {
  const latest = latestStatement(years, date);
  if (!latest) return [];
  const figures = statementFigures(years, date, 1);
  const own = { ...figures, revenue_growth: figures.revenue === undefined ? undefined : bestGrowth(years, latest) };
  // Twelve months that follow no earlier year may be a trailing figure from a quarterly report.
  const earlier = yearBefore(years, latest, 1) ? [] : readings(years.slice(0, -1), date);
  return [own, ...earlier];
}

function kindestFigures(book: Book, date: IsoDate): Figures | undefined {
  const all = readings(
    yearsOf(book).filter(({ periodEnd }) => periodEnd <= date),
    date,
  );
  if (all.length === 0) return undefined;
  const best = (pick: (...values: number[]) => number, name: keyof StatementFigures): number | undefined => {
    const values = all.map((figures) => figures[name]);
    return values.every((value): value is number => Number.isFinite(value)) ? pick(...values) : undefined;
  };
  const growth = best(Math.max, 'revenue_growth');
  const debt = best(Math.min, 'debt_to_equity');
  const figures = {
    roe: best(Math.max, 'roe'),
    lowest_roe: best(Math.max, 'lowest_roe'),
    revenue_growth: growth !== undefined && book.abroad ? growth + CURRENCY_SLACK : growth,
    profit_margin: best(Math.max, 'profit_margin'),
    debt_to_equity: debt !== undefined && debt >= 0 ? debt : undefined,
    negative_equity: all.every((each) => each.negative_equity) || undefined,
  };
  return Object.fromEntries(Object.entries(figures).filter(([, value]) => value !== undefined));
}

/** Values are matched by the day on which their period ends, whichever frame they came in. */
export function filersOf(
  tickers: readonly Ticker[],
  frames: readonly { tag: string; points: readonly Point[] }[],
  date: IsoDate,
): Filer[] {
  const shares = commonShares(tickers);
  const books = new Map<number, Book>(shares.map(([, cik]) => [cik, { periods: new Map(), abroad: false }]));
  for (const { tag, points } of frames) {
    for (const [cik, end, value, abroad] of points) {
      const book = books.get(cik);
      book?.periods.set(end, (book.periods.get(end) ?? new Map()).set(tag, value));
      if (book && abroad) book.abroad = true;
    }
  }
  return shares.flatMap(([symbol, cik, name]) => {
    const book = books.get(cik);
    const figures = book && kindestFigures(book, date);
    return figures ? [{ symbol, name, figures }] : [];
  });
}
