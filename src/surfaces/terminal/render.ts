import { type Card, drawBar, type Row, type Table, type Tone } from '../../core/card.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { ANALYSIS_HEADING } from '../chat/pages.ts';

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

const STATUS_MARKS = { ok: MARKS.pass, warn: ['!', 'yellow'], fail: MARKS.fail } as const;

export function renderDiagnostic({ status, text, fix }: Diagnostic, screen: Screen): string {
  const [mark, color] = STATUS_MARKS[status];
  return `${paint(screen, mark, color)} ${printable(fix ? `${text}\n  ${fix}` : text)}\n`;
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

const labelOf = ({ command, label }: Row): string => [command && `/${command}`, label].filter(Boolean).join(' ');

function lead(row: Row, labelWidth: number, screen: Screen): { text: string; width: number } {
  const { bar, mark } = row;
  const label = labelOf(row);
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
  const labelWidth = Math.max(0, ...rows.map((row) => labelOf(row).length));
  return rows.flatMap((row) => {
    const { text, width } = lead(row, labelWidth, screen);
    const written = [row.text, row.link?.url].filter(Boolean).join(' ');
    return wrap(written, screen.columns - width).map((line, i) => (i === 0 ? text : ' '.repeat(width)) + line);
  });
}

const COLUMN_GAP = '  ';
const NARROWEST_COLUMN = 12;

/** On a narrow screen the widest column of words wraps. Figures are never broken. */
function renderTable({ columns, rows }: Table, screen: Screen): string[] {
  const widths = columns.map(({ title }, i) =>
    rows.reduce((most, row) => Math.max(most, row[i]?.text.length ?? 0), title.length),
  );
  const excess = widths.reduce((sum, width) => sum + width + COLUMN_GAP.length, -COLUMN_GAP.length) - screen.columns;
  const widest = Math.max(...widths.filter((_, i) => !columns[i]?.align));
  const elastic = widths.findIndex((width, i) => width === widest && !columns[i]?.align);
  if (excess > 0 && widest > NARROWEST_COLUMN) widths[elastic] = Math.max(NARROWEST_COLUMN, widest - excess);

  const line = (cells: readonly { text: string; style?: Style }[]): string[] => {
    const wrapped = widths.map((width, i) => wrap(cells[i]?.text ?? '', width));
    return Array.from({ length: Math.max(...wrapped.map(({ length }) => length)) }, (_, at) =>
      widths
        .map((width, i) => {
          const text = wrapped[i]?.[at] ?? '';
          const style = cells[i]?.style;
          const painted = style ? paint(screen, text, style) : text;
          const padding = ' '.repeat(Math.max(0, width - text.length));
          return columns[i]?.align ? padding + painted : painted + padding;
        })
        .join(COLUMN_GAP)
        .trimEnd(),
    );
  };
  return [
    ...line(columns.map(({ title }) => ({ text: title, style: 'dim' }))),
    ...rows.flatMap((row) =>
      line(row.map(({ text, tone }, i) => ({ text, style: tone ? TONES[tone] : i === 0 ? 'bold' : undefined }))),
    ),
  ];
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
    ...(card.subtitle ? styled(screen, card.subtitle) : []),
  ];
  const table = card.table?.rows.length ? renderTable(card.table, screen) : [];
  const sections = card.sections.map(({ heading, rows }) => [
    ...(heading ? styled(screen, heading, 'bold') : []),
    ...renderRows(rows, screen),
  ]);
  // An opening section with no heading belongs to the title.
  if (table.length === 0 && !card.sections[0]?.heading) head.push(...(sections.shift() ?? []));
  const analysis = card.analysis ? [renderAnalysis(card.analysis, screen)] : [];
  const footer = card.footer.flatMap((line) => styled(screen, line, 'dim'));
  return [head, table, ...sections, analysis, footer]
    .filter((block) => block.length > 0)
    .map((block) => block.join('\n'))
    .join('\n\n');
}
