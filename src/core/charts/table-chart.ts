import type { Cell, Table } from '../card.ts';
import { box, type Chart, COLORS, fitted, MARGIN, TONE_COLORS, text, textWidth, WIDTH } from './svg.ts';

const HEADER = 58;
const GAP = 24;
const PILL_PADDING = 12;
const SIZE = { most: 31, least: 22, caption: 25, title: 24 } as const;
const EMPTY: Cell = { text: '' };

/** A phone has no room for a column of names, so a second column of plain words is drawn under the first. */
const hasCaptions = ({ columns, rows }: Table): boolean =>
  columns.length > 2 && !columns[1]?.align && rows.every((row) => !row[1]?.tone);

interface Column {
  title: string;
  right: boolean;
  cells: Cell[];
}

/** A coloured word, such as a grade, is a pill. A coloured figure, which is aligned right, is not. */
const isPill = (cell: Cell, { right }: Column): boolean => cell.tone !== undefined && !right && cell.text !== '';

function widthOf(column: Column, size: number, first: boolean): number {
  const widths = column.cells.map((cell) =>
    isPill(cell, column) ? textWidth(cell.text, size - 2, true) + 2 * PILL_PADDING : textWidth(cell.text, size, first),
  );
  return Math.max(textWidth(column.title, SIZE.title), ...widths);
}

/** The largest type that fits. The first column takes the spare room, and the widest gives up what is lacking. */
function layOut(columns: readonly Column[]): { size: number; widths: number[] } {
  const room = WIDTH - 2 * MARGIN - GAP * (columns.length - 1);
  const measure = (size: number): number[] => columns.map((column, i) => widthOf(column, size, i === 0));
  const spareOf = (widths: readonly number[]): number => widths.reduce((left, width) => left - width, room);
  let size: number = SIZE.most;
  while (size > SIZE.least && spareOf(measure(size)) < 0) size -= 1;
  const widths = measure(size);
  const spare = spareOf(widths);
  const elastic = spare >= 0 ? 0 : widths.indexOf(Math.max(...widths));
  return { size, widths: widths.map((width, i) => (i === elastic ? Math.max(size, width + spare) : width)) };
}

export function tableChart(table: Table): Chart {
  const captioned = hasCaptions(table);
  const columns = table.columns
    .map(({ title, align }, i) => ({
      title,
      right: align === 'right',
      cells: table.rows.map((row) => row[i] ?? EMPTY),
    }))
    .filter((_, i) => !captioned || i !== 1);
  const { size, widths } = layOut(columns);
  const height = captioned ? 80 : 60;
  const stripes = table.rows.map((_, row) =>
    row % 2 ? '' : box(0, HEADER + row * height, WIDTH, height, COLORS.stripe),
  );

  const drawn = columns.map((column, i) => {
    const width = widths[i] as number;
    const left = widths.slice(0, i).reduce((x, each) => x + each + GAP, MARGIN);
    const [x, anchor] = column.right ? [left + width, 'end' as const] : [left, 'start' as const];
    const cells = column.cells.map((cell, row) => {
      const middle = HEADER + (row + 0.5) * height;
      const color = cell.tone ? TONE_COLORS[cell.tone] : COLORS.text;
      if (isPill(cell, column)) {
        const words = fitted(cell.text, width - 2 * PILL_PADDING + 1, size - 2, true);
        const style = { size: size - 2, color, bold: true, anchor: 'middle' } as const;
        return (
          box(left, middle - 22, width, 44, `${color}26`, 12) + text(left + width / 2, middle + size / 3, words, style)
        );
      }
      const caption = i === 0 && captioned ? table.rows[row]?.[1]?.text : undefined;
      const words = fitted(cell.text, width + 1, size, i === 0);
      const main = text(x, caption ? middle - 4 : middle + size * 0.35, words, { size, color, anchor, bold: i === 0 });
      return caption
        ? main + text(x, middle + 27, fitted(caption, width + GAP / 2, SIZE.caption), { size: SIZE.caption })
        : main;
    });
    const title = fitted(column.title, width + 1, SIZE.title);
    const centred = column.cells.some((cell) => isPill(cell, column));
    const style = { size: SIZE.title, anchor: centred ? 'middle' : anchor } as const;
    return text(centred ? left + width / 2 : x, HEADER - 19, title, style) + cells.join('');
  });

  const line = (texts: readonly string[]): string => texts.filter(Boolean).join(', ');
  const rows = table.rows.map((row) => line(row.map((cell) => cell.text)));
  return {
    panels: [{ height: HEADER + table.rows.length * height, svg: [...stripes, ...drawn].join('') }],
    alt: `${line(table.columns.map(({ title }) => title))}: ${rows.join('; ')}`,
  };
}
