import type { Assessment } from '../../../discovery/assess.ts';
import { count, formatFigure } from '../../../lib/format.ts';
import type { PeerFigure, Peers } from '../../../views/peers.ts';
import { lines } from '../../card.ts';
import { barsPanel } from '../../charts/bars.ts';
import { COLORS, caption, TONE_COLORS } from '../../charts/svg.ts';
import { gradeText, toneOfGraded } from '../common.ts';
import type { ScoreView } from './view.ts';

const TITLES: Readonly<Record<string, string>> = {
  price_earnings: 'P/E',
  profit_margin: 'Net margin',
  revenue_growth: 'Revenue growth',
  expense_ratio: 'Fee',
  dividend_yield: 'Yield',
};

const BEST_SHOWN = 3;

const shown = ({ graded }: Assessment, metric: string, value: number | undefined): string =>
  value === undefined ? '?' : formatFigure(value, graded.rubric.type.metrics[metric]?.unit ?? 'percent');

function feeLine(figures: readonly PeerFigure[]): string | undefined {
  const { higher, known = 0 } = figures.find(({ metric }) => metric === 'expense_ratio') ?? {};
  return higher === undefined
    ? undefined
    : `Cheaper than ${count(higher)} of the ${count(known)} peers with a known fee.`;
}

export const peersView: ScoreView<Peers> = {
  name: 'peers',
  label: 'Peers',
  description: 'Its place among others of its kind',
  body(assessment, { group, count: others, percentile, rank, figures, best }) {
    const { symbol } = assessment.snapshot.asset;
    const leaders = best.slice(0, BEST_SHOWN).map((each) => `${each.snapshot.asset.symbol} ${gradeText(each.graded)}`);
    return {
      table: {
        columns: [{ title: 'Figure' }, { title: symbol, align: 'right' }, { title: 'Median', align: 'right' }],
        rows: figures.map(({ metric, value, median }) => [
          { text: TITLES[metric] ?? metric },
          { text: shown(assessment, metric, value) },
          { text: shown(assessment, metric, median) },
        ]),
      },
      sections: [
        {
          rows: lines(
            rank !== undefined &&
              `Ranks ${count(rank)} of ${count(others + 1)} ${group}, scoring above ${Math.floor(percentile ?? 0)}% of the others.`,
            feeLine(figures),
            leaders.length > 0 && `Best peers: ${leaders.join(' · ')}`,
          ),
        },
      ],
    };
  },
  chart(own, { best }) {
    if (best.length === 0) return undefined;
    const bars = [own, ...best.slice(0, BEST_SHOWN)]
      .sort((a, b) => b.graded.score - a.graded.score)
      .map((each) => ({
        label: each.snapshot.asset.symbol,
        value: each.graded.score,
        shown: gradeText(each.graded),
        color: each === own ? TONE_COLORS[toneOfGraded(each.graded)] : COLORS.muted,
      }));
    const title = `${own.snapshot.asset.symbol} beside its best-graded peers`;
    return {
      panels: [caption(title), barsPanel(bars)],
      alt: `${title}: ${bars.map(({ label, shown: grade }) => `${label} ${grade}`).join(', ')}`,
    };
  },
};
