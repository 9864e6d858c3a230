import { box, type Chart, COLORS, caption, MARGIN, type Panel, text, textWidth, WIDTH } from '../../core/charts/svg.ts';
import { bandName, points } from './card.ts';
import { BANDS, type BacktestResult, type Summary } from './result.ts';
import { mainHorizon } from './verdict.ts';

const ROW = 52;
const LEFT = 170;

/** A dot for each mean, on a line for its interval. Only an interval that leaves out zero gets a colour. */
function intervalsPanel(rows: readonly { label: string; summary: Summary }[]): Panel {
  const ends = rows.flatMap(({ summary }) => summary.interval ?? summary.excess);
  const [low, high] = [Math.min(-0.01, ...ends), Math.max(0.01, ...ends)];
  const right = WIDTH - MARGIN - 30 - Math.max(...rows.map(({ summary }) => textWidth(points(summary.excess)) * 1.1));
  const x = (value: number): number => LEFT + ((right - LEFT) * (value - low)) / (high - low);
  const bottom = rows.length * ROW + 10;
  const drawn = rows.map(({ label, summary: { excess, interval } }, i) => {
    const y = 36 + i * ROW;
    const [from, to] = interval ?? [0, 0];
    const color = from > 0 ? COLORS.good : to < 0 ? COLORS.poor : COLORS.text;
    return [
      text(MARGIN, y + 9, label, { color: COLORS.text, bold: true }),
      interval ? box(x(from), y - 3, x(to) - x(from), 6, color, 3) : '',
      `<circle cx="${x(excess).toFixed(1)}" cy="${y}" r="10" fill="${interval ? color : COLORS.ground}" stroke="${color}" stroke-width="3"/>`,
      text(WIDTH - MARGIN, y + 8, points(excess), { color: COLORS.text, anchor: 'end', bold: true }),
    ].join('');
  });
  const key = rows.every(({ summary }) => summary.interval) ? '' : ' Hollow: too little data.';
  return {
    height: bottom + 72,
    svg: [
      box(x(0) - 1, 6, 2, bottom - 6, COLORS.muted),
      text(x(0), bottom + 24, 'average', { size: 23, anchor: 'middle' }),
      ...drawn,
      text(MARGIN, bottom + 62, `Lines show the likely range (95%).${key}`, { size: 23 }),
    ].join(''),
  };
}

export function backtestChart(result: BacktestResult): Chart | undefined {
  // The short card leads with losses and falls, and a picture of returns would stand above them.
  if (result.mode === 'record' || !result.details) return undefined;
  const horizon = mainHorizon(result.universe.forward);
  const rows = BANDS.flatMap((band) => {
    const summary = result.bands[band].forward[horizon];
    return summary ? { label: bandName(band), summary } : [];
  });
  const subtitle = result.outlier
    ? `${horizon} months; ${result.outlier.symbol} distorts the average`
    : `Return against the average, ${horizon} months on, in points`;
  return {
    panels: [caption(subtitle), intervalsPanel(rows)],
    alt: `Points against the equal-weight average over ${horizon} months: ${rows.map(({ label, summary }) => `${label} ${points(summary.excess)}`).join('; ')}`,
  };
}
