import { box, COLORS, fitted, MARGIN, type Panel, text, WIDTH } from './svg.ts';

export interface Tile {
  label: string;
  shown: string;
  /** From -1, the deepest red, to 1, the deepest green. */
  heat: number;
}

const COLUMNS = 3;
const TILE = { height: 62, gap: 5, label: 23, figure: 26 } as const;

/** Figures in a grid, each on a ground that deepens with its size. */
export function tilesPanel(tiles: readonly Tile[]): Panel {
  const width = (WIDTH - 2 * MARGIN - (COLUMNS - 1) * TILE.gap) / COLUMNS;
  const drawn = tiles.map(({ label, shown, heat }, i) => {
    const x = MARGIN + (i % COLUMNS) * (width + TILE.gap);
    const y = 6 + Math.floor(i / COLUMNS) * (TILE.height + TILE.gap);
    const opacity = (0.08 + 0.42 * Math.min(1, Math.abs(heat))).toFixed(2);
    const style = { color: COLORS.text, anchor: 'middle' } as const;
    return [
      `<g opacity="${opacity}">${box(x, y, width, TILE.height, heat < 0 ? COLORS.poor : COLORS.good, 8)}</g>`,
      text(x + width / 2, y + 25, fitted(label, width - 10, TILE.label), { ...style, size: TILE.label }),
      text(x + width / 2, y + 53, shown, { ...style, size: TILE.figure, bold: true }),
    ].join('');
  });
  return { height: Math.ceil(tiles.length / COLUMNS) * (TILE.height + TILE.gap) + 8, svg: drawn.join('') };
}
