import { box, COLORS, MARGIN, type Panel, text, textWidth, WIDTH } from './svg.ts';

export interface ColumnSeries {
  label: string;
  color: string;
  /** One for each group. An unknown value leaves a gap. */
  values: readonly (number | undefined)[];
}

const PLOT = { top: 62, height: 130 } as const;

/** Groups of upright bars on one scale, which always includes zero. A table beside it gives the figures. */
export function columnsPanel(groups: readonly string[], series: readonly ColumnSeries[]): Panel {
  const known = series.flatMap(({ values }) => values.filter((value) => value !== undefined));
  const [low, high] = [Math.min(0, ...known), Math.max(0, ...known)];
  const y = (value: number): number => PLOT.top + (PLOT.height * (high - value)) / (high - low || 1);
  const step = (WIDTH - 2 * MARGIN) / groups.length;
  const width = Math.min(40, (step * 0.8) / series.length);
  let x = MARGIN;
  const legend = series.map(({ label, color }) => {
    const at = x;
    x += textWidth(label) + 54;
    return box(at, 26, 18, 18, color, 3) + text(at + 26, 44, label, { color: COLORS.text });
  });
  const columns = groups.map((group, i) => {
    const middle = MARGIN + step * (i + 0.5);
    const bars = series.map(({ color, values }, j) => {
      const value = values[i];
      if (value === undefined) return '';
      const left = middle + (j - series.length / 2) * width;
      return box(left, Math.min(y(0), y(value)), width - 2, Math.max(2, Math.abs(y(value) - y(0))), color, 2);
    });
    return bars.join('') + text(middle, PLOT.top + PLOT.height + 32, group, { anchor: 'middle' });
  });
  const axis = box(MARGIN, y(0), WIDTH - 2 * MARGIN, 1, COLORS.muted);
  return { height: PLOT.top + PLOT.height + 38, svg: [...legend, ...columns, axis].join('') };
}
