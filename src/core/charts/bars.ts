import { box, COLORS, MARGIN, type Panel, text, textWidth, WIDTH } from './svg.ts';

export interface Bar {
  label: string;
  /** From `low` to `high` of its scale; a bar with no value is left empty. */
  value: number | undefined;
  shown: string;
  color?: string;
  scale?: readonly [low: number, high: number];
  /** Thresholds, drawn as ticks across the bar. */
  marks?: readonly number[];
}

const ROW = 44;
const THICKNESS = 20;

const scoreColor = (score: number): string => (score >= 0.8 ? COLORS.good : score >= 0.55 ? COLORS.fair : COLORS.poor);

/** Each bar grows from zero, so a value below zero grows to the left. */
export function barsPanel(bars: readonly Bar[], caption?: string): Panel {
  const left = MARGIN + Math.max(...bars.map(({ label }) => textWidth(label))) + 24;
  const width = WIDTH - MARGIN - Math.max(...bars.map(({ shown }) => textWidth(shown) * 1.1)) - 14 - left;
  const rows = bars.map(({ label, value, shown, color, scale: [low, high] = [0, 1], marks = [] }, i) => {
    const y = 14 + i * ROW;
    const x = (at: number): number => left + (width * (Math.min(high, Math.max(low, at)) - low)) / (high - low);
    return [
      text(MARGIN, y + 18, label, { color: COLORS.text }),
      box(left, y, width, THICKNESS, COLORS.grid, 4),
      value === undefined
        ? ''
        : box(Math.min(x(0), x(value)), y, Math.abs(x(value) - x(0)), THICKNESS, color ?? scoreColor(value), 4),
      ...marks.map((mark) => box(x(mark) - 1.5, y - 5, 3, THICKNESS + 10, COLORS.text)),
      text(WIDTH - MARGIN, y + 18, shown, { color: COLORS.text, anchor: 'end', bold: true }),
    ].join('');
  });
  const height = bars.length * ROW + 8;
  return {
    height: height + (caption ? 30 : 0),
    svg: rows.join('') + (caption ? text(MARGIN, height + 18, caption, { size: 23 }) : ''),
  };
}

const METER = { height: 66, gap: 40, thickness: 12 } as const;

/** Scores from 0 to 1, two to a row, each with its label and figure above its bar. */
export function metersPanel(meters: readonly Pick<Bar, 'label' | 'value' | 'shown'>[]): Panel {
  const width = (WIDTH - 2 * MARGIN - METER.gap) / 2;
  const drawn = meters.map(({ label, value, shown }, i) => {
    const [x, y] = [MARGIN + (i % 2) * (width + METER.gap), 32 + Math.floor(i / 2) * METER.height];
    return [
      text(x, y, label, { color: COLORS.text }),
      text(x + width, y, value === undefined ? '?' : shown, {
        size: 28,
        color: COLORS.text,
        anchor: 'end',
        bold: true,
      }),
      box(x, y + 13, width, METER.thickness, COLORS.grid, 6),
      value === undefined ? '' : box(x, y + 13, width * Math.min(1, value), METER.thickness, scoreColor(value), 6),
    ].join('');
  });
  return { height: Math.ceil(meters.length / 2) * METER.height + 6, svg: drawn.join('') };
}
