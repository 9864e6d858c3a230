import type { Tone } from '../card.ts';

/**
 * A chart brings its own dark ground, so it reads the same in light and dark themes. It is narrow with large type,
 * because a phone shows it at about two fifths of this width. The series colours stay apart for colour-blind readers.
 */
export const WIDTH = 720;
export const MARGIN = 28;

export const COLORS = {
  ground: '#12161f',
  stripe: '#1a202b',
  grid: '#2c3442',
  text: '#f2f4f8',
  muted: '#a0aabb',
  good: '#3ecf8e',
  fair: '#f2c14e',
  poor: '#ff7a70',
} as const;

export const TONE_COLORS: Readonly<Record<Tone, string>> = {
  excellent: COLORS.good,
  good: '#6cb8ff',
  fair: COLORS.fair,
  poor: COLORS.poor,
  neutral: COLORS.muted,
  error: COLORS.poor,
};

export const SERIES_COLORS: readonly string[] = ['#f2f4f8', '#56b4e9', '#f0a030', '#3ecf8e', '#e08fd0'];

/** A horizontal band of a chart, drawn from its own top edge. */
export interface Panel {
  height: number;
  svg: string;
}

export interface Chart {
  panels: Panel[];
  /** The same content in words. */
  alt: string;
}

interface TextStyle {
  size?: number;
  color?: string;
  anchor?: 'start' | 'middle' | 'end';
  bold?: boolean;
}

const TEXT_SIZE = 26;

/** The widths of the font's letters in ems, by class. Any other letter is taken to be a whole em wide. */
const LETTER_WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ijlIJ.,:;'·/ ]/, 0.29],
  [/[ftr()-]/, 0.36],
  [/[mMW%]/, 0.88],
  [/[w+&→]/, 0.76],
  [/[cszkvxy*]/, 0.52],
  [/[\p{Ll}\d$€£]/u, 0.575],
  [/\p{Lu}/u, 0.66],
];

/** Estimates the width of text in DejaVu Sans Condensed, erring on the wide side. */
export function textWidth(words: string, size: number = TEXT_SIZE, bold: boolean = false): number {
  let ems = 0;
  for (const letter of words) ems += LETTER_WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? 1;
  return ems * size * (bold ? 1.12 : 1);
}

/** Shortens text to a width, at the end of a word unless that would waste much of the room. */
export function fitted(words: string, width: number, size: number = TEXT_SIZE, bold: boolean = false): string {
  if (textWidth(words, size, bold) <= width) return words;
  let kept = '';
  let used = textWidth('…', size, bold);
  for (const letter of words) {
    used += textWidth(letter, size, bold);
    if (used > width) break;
    kept += letter;
  }
  const space = words.lastIndexOf(' ', kept.length);
  return `${(space > kept.length * 0.7 ? kept.slice(0, space) : kept).replace(/[\s,(&-]+$/, '')}…`;
}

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

/** A line that says what the picture shows. The card's title is not repeated in it. */
export const caption = (words: string): Panel => ({
  height: 58,
  svg: text(MARGIN, 44, fitted(words, WIDTH - 2 * MARGIN)),
});

export function stack(panels: readonly Panel[]): string {
  let top = 0;
  const groups = panels.map(({ height, svg }) => {
    top += height;
    return `<g transform="translate(0 ${top - height})">${svg}</g>`;
  });
  const height = top + MARGIN / 2;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="DejaVu Sans" font-stretch="condensed">${box(0, 0, WIDTH, height, COLORS.ground)}${groups.join('')}</svg>`;
}
