import { fromDay } from '../../lib/dates.ts';
import { listed, signedPercent } from '../../lib/format.ts';
import { indexAt, type Series, slice } from '../../scoring/series.ts';
import { type Line, linesPanel } from './lines.ts';
import { type Chart, caption } from './svg.ts';

/** Closes as returns from the first day that all of them share. Each label gains its line's total. */
export function returnsChart(given: readonly Line[], height?: number): Chart | undefined {
  const drawn = given.filter(({ series }) => series.days.length > 1);
  const start = Math.max(...drawn.map(({ series }) => series.days[0] as number));
  const lines = drawn.map((line) => {
    const { days, values } = slice(line.series, indexAt(line.series, start));
    const series: Series = { days, values: values.map((value) => value / (values[0] as number) - 1) };
    return { ...line, series, label: `${line.label} ${signedPercent(series.values.at(-1) as number)}` };
  });
  // Nothing can lose more than all of its value.
  const panels = linesPanel(lines, signedPercent, [], height, -1);
  if (panels.length === 0) return undefined;
  const title = `Returns since ${fromDay(start)}`;
  return {
    panels: [{ ...caption(title), height: 44 }, ...panels],
    alt: `${title}: ${listed(lines.map(({ label }) => label))}`,
  };
}
