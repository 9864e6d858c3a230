import type { Scored } from '../../discovery/assess.ts';
import { formatFigure } from '../../lib/format.ts';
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

/** A name with what its line also stands for: "Alphabet + GOOG", or "SPDR S&P 500 + 12 alike". */
export function withAlike(name: string, [other, ...more]: readonly Scored[] = []): string {
  if (!other) return name;
  return `${name} + ${more.length > 0 ? `${more.length + 1} alike` : other.snapshot.asset.symbol}`;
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
      { text: withAlike(nameOf(scored), alike.get(scored)) },
      gradeCell(scored.graded),
      ...extra.map(({ text }) => ({ text: text(scored) })),
    ]),
  };
}
