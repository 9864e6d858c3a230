import { withAsOf } from './as-of.ts';
import { backtestTool } from './backtest.ts';
import { compareTool } from './compare.ts';
import { historyTool } from './history.ts';
import { methodTool } from './method.ts';
import { portfolioTool } from './portfolio.ts';
import { regimeTool } from './regime.ts';
import { scoreTool } from './score.ts';
import { screenTool } from './screen.ts';
import { searchTool } from './search.ts';
import type { Tool } from './tool.ts';
import { watchTool } from './watch.ts';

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
