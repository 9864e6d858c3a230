import type { Command } from '../src/core/command.ts';
import { alertsCommand } from './alerts.ts';
import { askCommand } from './ask.ts';
import { backtestCommand } from './backtest.ts';
import { compareCommand } from './compare.ts';
import { criteriaCommand } from './criteria.ts';
import { discoverCommand } from './discover.ts';
import { helpCommand } from './help.ts';
import { historyCommand } from './history.ts';
import { marketCommand } from './market.ts';
import { portfolioCommand } from './portfolio.ts';
import { chartCommand, priceCommand } from './price.ts';
import { regimeCommand } from './regime.ts';
import { scoreCommand } from './score.ts';
import { watchCommand } from './watch.ts';

/** Help, completion, text parsing and each platform's registration all derive from this list. */
export const COMMANDS: readonly Command[] = [
  scoreCommand,
  discoverCommand,
  compareCommand,
  priceCommand,
  chartCommand,
  marketCommand,
  regimeCommand,
  askCommand,
  watchCommand,
  alertsCommand,
  historyCommand,
  criteriaCommand,
  portfolioCommand,
  backtestCommand,
  helpCommand,
];
