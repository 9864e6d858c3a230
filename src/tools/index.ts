import type { Tool } from '../core/operation.ts';
import { historyTool } from '../features/alerts/history.ts';
import { watchTool } from '../features/alerts/watch.ts';
import { backtestTool } from '../features/backtest/backtest.ts';
import { compareTool } from '../features/compare/compare.ts';
import { screenTool } from '../features/discover/screen.ts';
import { searchTool } from '../features/discover/search.ts';
import { methodTool } from '../features/help/method.ts';
import { regimeTool } from '../features/market/regime.ts';
import { portfolioTool } from '../features/portfolio/portfolio.ts';
import { scoreTool } from '../features/score/score.ts';
import { withAsOf } from './as-of.ts';

/** All that a prompt may list under `tools`. */
export const TOOLS: readonly Tool[] = [
  searchTool,
  withAsOf(scoreTool),
  withAsOf(screenTool),
  withAsOf(compareTool),
  withAsOf(regimeTool),
  historyTool,
  backtestTool,
  methodTool,
  watchTool,
  portfolioTool,
];
