import { DAY_MS, shiftMonths } from '../../lib/dates.ts';
import type { Series } from '../../scoring/series.ts';
import { box, COLORS, MARGIN, type Panel, SERIES_COLORS, text, textWidth, WIDTH } from './svg.ts';

export interface Line {
  label: string;
  series: Series;
  color?: string;
  /** For a reference, such as an average. */
  thin?: boolean;
  dashed?: boolean;
  /** Shades the area under it. */
  filled?: boolean;
  /** It breaks off between points that are more days apart than this. */
  longestStep?: number;
  /** A range of values, shaded behind it. */
  band?: { label: string; low: number; high: number };
}

export interface Dot {
  day: number;
  value: number;
  color: string;
}

/** A label under the axis of time. */
export interface Tick {
  day: number;
  label: string;
}

const MONTHS: readonly string[] = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const PLOT_HEIGHT = 200;
const LEGEND_ROW = 36;
const BAND_COLOR = '#29384d';

/** About four round values that span the range. */
function valueTicks(low: number, high: number): number[] {
  const rough = (high - low || Math.abs(high) / 10 || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((each) => each * power >= rough) ?? 10);
  const first = Math.floor(low / step + 1e-9);
  const steps = Math.max(1, Math.ceil(high / step - 1e-9) - first);
  return Array.from({ length: steps + 1 }, (_, i) => Number(((first + i) * step).toPrecision(10)));
}

function dayTicks(first: number, last: number): Tick[] {
  const parts = (day: number): Date => new Date(day * DAY_MS);
  if (last - first < 70) {
    const step = Math.max(1, Math.ceil((last - first) / 4));
    const days = Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => first + i * step);
    return days.map((day) => ({ day, label: `${parts(day).getUTCDate()} ${MONTHS[parts(day).getUTCMonth()]}` }));
  }
  const months = [1, 2, 3, 6, 12, 24, 60].find((each) => (last - first) / 30.4 / each <= 5) ?? 120;
  const ticks: Tick[] = [];
  for (let day = Date.UTC(parts(first).getUTCFullYear(), 0) / DAY_MS; day <= last; day = shiftMonths(day, months)) {
    const month = parts(day).getUTCMonth();
    if (day >= first)
      ticks.push({ day, label: month === 0 ? String(parts(day).getUTCFullYear()) : (MONTHS[month] as string) });
  }
  return ticks;
}

function legend(lines: readonly (Pick<Line, 'label' | 'thin'> & { color: string; size?: number })[]): Panel {
  let x = MARGIN;
  let y = LEGEND_ROW + 10;
  const entries = lines.map(({ label, color, thin, size = 5 }) => {
    const width = textWidth(label) + 54;
    if (x > MARGIN && x + width > WIDTH) [x, y] = [MARGIN, y + LEGEND_ROW];
    x += width;
    return (
      box(x - width, y - 7.5 - size / 2, 22, size, color, 2) +
      text(x - width + 30, y, label, { color: thin ? COLORS.muted : COLORS.text })
    );
  });
  return { height: y + 32, svg: entries.join('') };
}

/** Returns nothing if there are fewer than two days to draw a line between. The axis stops at `floor`. */
export function linesPanel(
  given: readonly Line[],
  show: (value: number) => string,
  dots: readonly Dot[] = [],
  height: number = PLOT_HEIGHT,
  floor: number = Number.NEGATIVE_INFINITY,
  timeTicks: (first: number, last: number) => Tick[] = dayTicks,
): Panel[] {
  const lines = given
    .map((line, i) => ({ color: SERIES_COLORS[i] ?? COLORS.muted, ...line }))
    .filter(({ series }) => series.days.length > 1);
  if (lines.length === 0) return [];
  const first = Math.min(...lines.map(({ series }) => series.days[0] as number));
  const last = Math.max(...lines.map(({ series }) => series.days.at(-1) as number));
  const values = lines.flatMap(({ series }) => [...series.values]);
  const round = valueTicks(Math.min(...values), Math.max(...values));
  const ticks = round.filter((tick) => tick >= floor);
  const [low, high] = [Math.max(floor, round[0] as number), round.at(-1) as number];
  const left = MARGIN + Math.max(...ticks.map((tick) => textWidth(show(tick)))) + 10;
  const right = WIDTH - MARGIN;
  const x = (day: number): number => left + ((right - left) * (day - first)) / (last - first);
  const y = (value: number): number => (height * (high - value)) / (high - low);

  const grid = ticks.map(
    (tick) =>
      box(left, y(tick), right - left, 1, COLORS.grid) + text(left - 10, y(tick) + 8, show(tick), { anchor: 'end' }),
  );
  const dates = timeTicks(first, last).map(({ day, label }) =>
    text(Math.min(x(day), WIDTH - textWidth(label) / 2 - 6), height + 34, label, { anchor: 'middle' }),
  );
  const paths = lines.toReversed().map(({ series, color, thin, dashed, filled, longestStep }) => {
    const points = Array.from(
      series.days,
      (day, i) => `${x(day).toFixed(1)},${y(series.values[i] as number).toFixed(1)}`,
    );
    const corners = [series.days.at(-1), series.days[0]].map((day) => `${x(day as number).toFixed(1)},${height}`);
    const shade = `<linearGradient id="shade" x2="0" y2="1"><stop stop-color="${color}" stop-opacity="0.3"/><stop offset="1" stop-color="${color}" stop-opacity="0"/></linearGradient><polygon points="${[...points, ...corners].join(' ')}" fill="url(#shade)"/>`;
    const isBreak = (day: number, i: number): boolean => day - (series.days[i - 1] ?? day) > (longestStep ?? last);
    const starts = [0, ...[...series.days].flatMap((day, i) => (isBreak(day, i) ? i : []))];
    const runs = starts.map(
      (start, i) =>
        `<polyline points="${points.slice(start, starts[i + 1]).join(' ')}" fill="none" stroke="${color}" stroke-width="${thin ? 2.5 : 3.5}" stroke-linejoin="round"${dashed ? ' stroke-dasharray="8 6"' : ''}/>`,
    );
    return (filled ? shade : '') + runs.join('');
  });
  const marks = dots.map(
    ({ day, value, color }) =>
      `<circle cx="${x(day).toFixed(1)}" cy="${y(value).toFixed(1)}" r="9" fill="${color}" stroke="${COLORS.ground}" stroke-width="2"/>`,
  );
  const bands = lines.flatMap(({ band }) => (band ? { ...band, color: BAND_COLOR, thin: true, size: 18 } : []));
  const shades = bands.map((band) => box(left, y(band.high), right - left, y(band.low) - y(band.high), band.color));
  return [
    legend([...lines, ...bands]),
    { height: height + 52, svg: [...shades, ...grid, ...dates, ...paths, ...marks].join('') },
  ];
}
