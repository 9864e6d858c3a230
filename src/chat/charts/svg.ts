/**
 * A chart brings its own dark ground, so it reads the same in light and dark themes. It is narrow with large type,
 * because a phone shows it at about half this width. The series colours stay apart for colour-blind readers.
 */
export const WIDTH = 720;
export const MARGIN = 28;

export const COLORS = {
  ground: '#1b1f27',
  grid: '#39404d',
  text: '#f2f4f8',
  muted: '#aab2c0',
  good: '#3ecf8e',
  fair: '#f2c14e',
  poor: '#ff7a70',
} as const;

export const SERIES_COLORS: readonly string[] = ['#f2f4f8', '#56b4e9', '#f0a030', '#3ecf8e', '#e08fd0'];

/** A horizontal band of a chart, drawn from its own top edge. */
export interface Panel {
  height: number;
  svg: string;
}

interface TextStyle {
  size?: number;
  color?: string;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
}

const TEXT_SIZE = 22;

/** Estimates the width of text in DejaVu Sans, erring on the wide side. */
export const textWidth = (words: string, size: number = TEXT_SIZE): number => words.length * size * 0.64;

export function text(
  x: number,
  y: number,
  words: string,
  { size = TEXT_SIZE, color = COLORS.muted, anchor = 'start', bold }: TextStyle = {},
): string {
  const safe = words
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" font-size="${size}" fill="${color}" text-anchor="${anchor}"${bold ? ' font-weight="bold"' : ''}>${safe}</text>`;
}

export const box = (x: number, y: number, width: number, height: number, color: string, radius: number = 0): string =>
  `<rect x="${x.toFixed(1)}" y="${y.toFixed(1)}" width="${Math.max(0, width).toFixed(1)}" height="${height}" rx="${radius}" fill="${color}"/>`;

export function heading(title: string, subtitle: string): Panel {
  const size = Math.min(34, Math.floor((WIDTH - 2 * MARGIN) / (title.length * 0.68)));
  return {
    height: 100,
    svg: text(MARGIN, 52, title, { size, color: COLORS.text, bold: true }) + text(MARGIN, 86, subtitle),
  };
}

export function stack(panels: readonly Panel[]): string {
  let top = 0;
  const groups = panels.map(({ height, svg }) => {
    top += height;
    return `<g transform="translate(0 ${top - height})">${svg}</g>`;
  });
  const height = top + MARGIN / 2;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="DejaVu Sans">${box(0, 0, WIDTH, height, COLORS.ground)}${groups.join('')}</svg>`;
}
