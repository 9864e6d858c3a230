import { compareTool } from './compare.ts';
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
  scoreTool,
  screenTool,
  compareTool,
  regimeTool,
  methodTool,
  watchTool,
  portfolioTool,
];
