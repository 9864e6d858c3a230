// What the table keeps of five years of closes: the few that a return can start from during the next week. With the
// latest price, those give every return without another request.
import { fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import { beta, priceFigures } from '../../scoring/indicators.ts';
import { type Series, seriesOf } from '../../scoring/series.ts';
import { PERIODS, periodStart, type Returns, returnsOf, yearReturnsOf } from '../returns.ts';

type Point = [day: number, value: number];

export interface KeptCloses {
  /** Two lists take a third of the memory of one list of pairs. */
  days: number[];
  values: number[];
  /** Moves of one day that may be splits which the vendor has not applied, each as its ratio. */
  jumps: Point[];
  /** As of the last close. */
  figures: Figures;
}

/** How long kept closes serve. A week's return needs a close that is seven days old. */
export const CLOSES_LIFE_DAYS: number = 7.5;
const LONG_WEEKEND_DAYS = 5;

/** Whether a price that moved by this ratio may have split: 3 for 2, or 2 for 1 and beyond, either way. */
export function mayBeSplit(ratio: number): boolean {
  const size = Math.max(ratio, 1 / ratio);
  return size >= 1.85 || Math.abs(size / 1.5 - 1) <= 0.05;
}

const short = (value: number): number => Number(value.toPrecision(6));

export function keepCloses(closes: Series, index: Series | undefined): KeptCloses {
  const { days, values } = closes;
  const last = days.at(-1) as number;
  const starts = PERIODS.map((period) => periodStart(period, last, fromDay(last)));
  const newYears = [0, 1, 2, 3, 4, 5].map((back) => toDay(`${Number(fromDay(last).slice(0, 4)) - back}-01-01`));
  const [points, jumps]: [Point[], Point[]] = [[], []];
  days.forEach((day, i) => {
    const [value = 0, before = value, next = Number.POSITIVE_INFINITY] = [values[i], values[i - 1], days[i + 1]];
    // Five years of closes begin just after the day that their return starts from, if that is no trading day.
    if (i === 0 && day - Math.min(...starts) <= LONG_WEEKEND_DAYS) points.push([day - LONG_WEEKEND_DAYS, short(value)]);
    const isStart = starts.some((start) => next > start && day <= start + CLOSES_LIFE_DAYS + 2);
    if (isStart || day === last || newYears.some((first) => day < first && next >= first))
      points.push([day, short(value)]);
    if (mayBeSplit(value / before)) jumps.push([day, short(value / before)]);
  });
  const figures = Object.entries({ ...priceFigures(closes), beta: beta(closes, index) });
  return {
    days: points.map(([day]) => day),
    values: points.map(([, value]) => value),
    jumps,
    figures: Object.fromEntries(
      figures.flatMap(([name, value]) => (value === undefined ? [] : [[name, short(value)]])),
    ),
  };
}

export interface PriceReturns {
  returns: Returns;
  yearReturns: Record<number, number>;
}

/** The returns without dividends: first as the closes give them, and then, if there are jumps, as if those were splits. */
export function returnsFrom(
  { days, values, jumps }: KeptCloses,
  price: number | undefined,
  date: IsoDate,
): PriceReturns[] {
  const points = days.map((own, i): Point => [own, values[i] as number]);
  const [lastDay, lastClose] = points.at(-1) as Point;
  const day = Math.max(toDay(date), lastDay);
  // Closes have no currency, and London's are in pence.
  const now = price === undefined ? lastClose : price * (Math.abs(Math.log10(lastClose / price) - 2) < 0.2 ? 100 : 1);
  const all = price === undefined ? points : [...points.filter(([own]) => own < day), [day, now] as Point];
  const suspect = mayBeSplit(now / lastClose) ? [...jumps, [day, now / lastClose] as Point] : jumps;
  const measure = (splits: readonly Point[]): PriceReturns => {
    const adjusted = ([own, value]: Point): Point => [
      own,
      splits.reduce((close, [on, ratio]) => (own < on ? close * ratio : close), value),
    ];
    const series = seriesOf(all.map(adjusted));
    return { returns: returnsOf(series, date), yearReturns: yearReturnsOf(series) };
  };
  return suspect.length > 0 ? [measure([]), measure(suspect)] : [measure([])];
}
