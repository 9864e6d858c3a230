import { type Card, drawBar, type Row, type Tone } from '../card.ts';
import { ANALYSIS_HEADING } from '../pages.ts';

export interface Screen {
  color: boolean;
  columns: number;
}

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;
type Style = keyof typeof CODES;

const TONES: Readonly<Record<Tone, Style>> = {
  excellent: 'green',
  good: 'cyan',
  fair: 'yellow',
  poor: 'red',
  neutral: 'bold',
  error: 'red',
};
const MARKS: Readonly<Record<NonNullable<Row['mark']>, readonly [string, Style]>> = {
  pass: ['✓', 'green'],
  fail: ['✗', 'red'],
  unknown: ['?', 'dim'],
  bullet: ['•', 'dim'],
};
const WIDEST = 100;

export function screenOf(stream: NodeJS.WriteStream, env: NodeJS.ProcessEnv = process.env): Screen {
  const color = env.FORCE_COLOR
    ? env.FORCE_COLOR !== '0'
    : Boolean(stream.isTTY) && !env.NO_COLOR && env.TERM !== 'dumb';
  // Piped text is left unwrapped, for whatever reads it.
  return { color, columns: stream.isTTY ? Math.min(stream.columns || 80, WIDEST) : Number.POSITIVE_INFINITY };
}

/** Control characters in a name could move the cursor or retitle the window. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, ' ');

export function paint({ color }: Screen, text: string, ...styles: Style[]): string {
  return color && text && styles.length > 0
    ? `\x1b[${styles.map((style) => CODES[style]).join(';')}m${text}\x1b[0m`
    : text;
}

function wrap(text: string, width: number): string[] {
  return printable(text)
    .split('\n')
    .flatMap((paragraph) => {
      const wrapped: string[] = [];
      for (const word of paragraph.split(' ')) {
        const last = wrapped.at(-1);
        if (last !== undefined && last.length + word.length < width) wrapped[wrapped.length - 1] = `${last} ${word}`;
        else wrapped.push(word);
      }
      return wrapped;
    });
}

function lead({ bar, mark, label }: Row, labelWidth: number, screen: Screen): { text: string; width: number } {
  const parts: (readonly [text: string, width: number])[] = [];
  if (bar !== undefined) {
    const { filled, empty } = drawBar(bar);
    const style = bar >= 0.8 ? 'green' : bar >= 0.55 ? 'yellow' : 'red';
    parts.push([paint(screen, filled, style) + paint(screen, empty, 'dim'), filled.length + empty.length]);
  }
  if (mark) parts.push([paint(screen, ...MARKS[mark]), 1]);
  if (label) parts.push([paint(screen, printable(label).padEnd(labelWidth), 'bold'), labelWidth]);
  return {
    text: parts.map(([text]) => `${text} `).join(''),
    width: parts.reduce((sum, [, width]) => sum + width + 1, 0),
  };
}

function renderRows(rows: readonly Row[], screen: Screen): string[] {
  const labelWidth = Math.max(0, ...rows.map((row) => row.label?.length ?? 0));
  return rows.flatMap((row) => {
    const { text, width } = lead(row, labelWidth, screen);
    return wrap(row.text, screen.columns - width).map((line, i) => (i === 0 ? text : ' '.repeat(width)) + line);
  });
}

export const styled = (screen: Screen, text: string, ...styles: Style[]): string[] =>
  wrap(text, screen.columns).map((line) => paint(screen, line, ...styles));

export function renderAnalysis(text: string, screen: Screen): string {
  return [paint(screen, ANALYSIS_HEADING, 'bold'), ...wrap(text, screen.columns)].join('\n');
}

export function renderCard(card: Card, screen: Screen): string {
  const head = [
    ...(card.banner ? styled(screen, card.banner, 'yellow') : []),
    ...styled(screen, card.title, 'bold', TONES[card.tone]),
  ];
  const sections = card.sections.map(({ heading, rows }) => [
    ...(heading ? styled(screen, heading, 'bold') : []),
    ...renderRows(rows, screen),
  ]);
  // An opening section with no heading belongs to the title.
  if (!card.sections[0]?.heading) head.push(...(sections.shift() ?? []));
  const analysis = card.analysis ? [renderAnalysis(card.analysis, screen)] : [];
  const footer = card.footer.flatMap((line) => styled(screen, line, 'dim'));
  return [head, ...sections, analysis, footer]
    .filter((block) => block.length > 0)
    .map((block) => block.join('\n'))
    .join('\n\n');
}
