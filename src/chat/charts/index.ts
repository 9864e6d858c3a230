import type { Result } from '../../agent/results.ts';
import type { Services } from '../../services.ts';
import type { Picture } from '../pages.ts';
import { backtestChart } from './backtest-chart.ts';
import { historyChart } from './history-chart.ts';
import { type Chart, compareChart, regimeChart, scoreChart } from './market-charts.ts';
import { toPng } from './png.ts';
import { stack } from './svg.ts';

async function layOut(result: Result, { market }: Services): Promise<Chart | undefined> {
  switch (result.kind) {
    case 'score':
      return scoreChart(result, market);
    case 'compare':
      return compareChart(result, market);
    case 'regime':
      return regimeChart(result, market);
    case 'history':
      return historyChart(result);
    case 'backtest':
      return backtestChart(result);
    default:
      return undefined;
  }
}

export async function chartOf(result: Result, services: Services): Promise<Picture | undefined> {
  const chart = await layOut(result, services);
  return chart && { name: `${result.kind}.png`, png: await toPng(stack(chart.panels)), alt: chart.alt };
}
