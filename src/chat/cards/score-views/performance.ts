import { money, signedPercent } from '../../../lib/format.ts';
import { PERIODS, type Period } from '../../../market/returns.ts';
import type { Performance } from '../../../views/performance.ts';
import { type Cell, lines } from '../../card.ts';
import { returnsChart } from '../../charts/returns-chart.ts';
import { COLORS } from '../../charts/svg.ts';
import type { ScoreView } from './view.ts';

export const PERIOD_TITLES: Readonly<Record<Period, string>> = {
  '1w': '1 week',
  '1m': '1 month',
  '3m': '3 months',
  ytd: 'This year',
  '1y': '1 year',
  '5y': '5 years',
};

export const returnCell = (value: number | undefined): Cell =>
  value === undefined ? { text: '?' } : { text: signedPercent(value), tone: value < 0 ? 'poor' : 'excellent' };

export const performanceView: ScoreView<Performance> = {
  name: 'performance',
  label: 'Performance',
  description: 'Returns beside the S&P 500, and the 52-week range',
  body({ snapshot: { asset, price } }, { returns, benchmark, range, to }) {
    const known = Object.keys(returns).length > 0;
    const titles = [asset.symbol, ...(benchmark ? ['S&P 500'] : [])];
    const table = {
      columns: [{ title: 'Return' }, ...titles.map((title) => ({ title, align: 'right' as const }))],
      rows: PERIODS.map((period) => [
        { text: PERIOD_TITLES[period] },
        returnCell(returns[period]),
        ...(benchmark ? [{ text: returnCell(benchmark.returns[period]).text }] : []),
      ]),
    };
    const span = range && `${money(range.low, price?.currency)} to ${money(range.high, price?.currency)}`;
    return {
      table: known ? table : undefined,
      sections: [{ rows: lines(span && `52-week range: ${span}`) }],
      footer: known && to ? [`From adjusted closes to ${to}. Returns are totals, not yearly rates.`] : [],
    };
  },
  chart: ({ snapshot }, { closes, benchmark }) =>
    closes.days.length < 2
      ? undefined
      : returnsChart(
          [
            { label: snapshot.asset.symbol, series: closes, color: COLORS.good },
            ...(benchmark ? [{ label: 'S&P 500', series: benchmark.closes, color: COLORS.muted, thin: true }] : []),
          ],
          150,
        ),
};
