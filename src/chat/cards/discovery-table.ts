import type { Scored } from '../../discovery/assess.ts';
import { formatFigure, listed } from '../../lib/format.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import type { Table } from '../card.ts';
import { gradeCell, shortName } from './common.ts';

interface Column {
  title: string;
  align?: 'right';
  text(scored: Scored): string;
}

function figure({ graded }: Scored, metric: string): string {
  const unit = graded.rubric.type.metrics[metric]?.unit;
  const value = graded.figures[metric];
  return unit && value !== undefined ? formatFigure(value, unit) : '';
}

const FEE: Column = { title: 'Fee', align: 'right', text: (scored) => figure(scored, 'expense_ratio') };
const SIZE: Column = {
  title: 'Size',
  align: 'right',
  text: (scored) => figure(scored, scored.graded.rubric.type.size),
};
const TYPE: Column = { title: 'Type', align: 'right', text: ({ graded }) => graded.rubric.type.labels[0] };

const ALIKE_NAMED = 3;

/** A name with what its line also stands for, largest first: "Alphabet + GOOG", or "SPDR S&P 500 + VOO and 11 more". */
export function withAlike(name: string, wide: boolean, alike: readonly Scored[] = []): string {
  if (alike.length === 0) return name;
  const size = ({ graded }: Scored): number => Number(graded.figures[graded.rubric.type.size] ?? 0);
  const symbols = alike.toSorted((a, b) => size(b) - size(a)).map(({ snapshot }) => snapshot.asset.symbol);
  // A phone cuts off the end of a name.
  if (!wide) return `+ ${alike.length > 1 ? `${alike.length} alike` : symbols[0]} · ${name}`;
  const more = symbols.length > ALIKE_NAMED ? [`${symbols.length - ALIKE_NAMED} more`] : [];
  return `${name} + ${listed([...symbols.slice(0, ALIKE_NAMED), ...more])}`;
}

/** A phone has room for one column after the grade, so it gets the one that tells these rows apart best. */
export function discoveryTable(
  shown: readonly Scored[],
  types: readonly AssetType[],
  wide: boolean,
  alike: ReadonlyMap<Scored, readonly Scored[]>,
): Table {
  const all = [
    ...(types.length > 1 ? [TYPE] : []),
    ...(types.some(({ metrics }) => metrics.expense_ratio) ? [FEE] : []),
    SIZE,
  ];
  const extra = wide ? all : all.slice(0, 1);
  const nameOf = ({ snapshot, graded }: Scored): string => {
    const group = wide && graded.rubric.type.group?.(graded.figures);
    return [shortName(snapshot.asset.name, wide), group && `(${group.toLowerCase()})`].filter(Boolean).join(' ');
  };
  return {
    columns: [
      { title: 'Asset' },
      { title: 'Name' },
      { title: 'Grade' },
      ...extra.map(({ title, align }) => ({ title, align })),
    ],
    rows: shown.map((scored) => [
      { text: scored.snapshot.asset.symbol },
      { text: withAlike(nameOf(scored), wide, alike.get(scored)) },
      gradeCell(scored.graded),
      ...extra.map(({ text }) => ({ text: text(scored) })),
    ]),
  };
}
