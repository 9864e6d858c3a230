import type { Command } from '../src/core/command.ts';
import { alerts } from './alerts.ts';
import { ask } from './ask.ts';
import { backtest } from './backtest.ts';
import { compare } from './compare.ts';
import { criteria } from './criteria.ts';
import { discover } from './discover.ts';
import { helpCommand } from './help.ts';
import { history } from './history.ts';
import { portfolio } from './portfolio.ts';
import { regime } from './regime.ts';
import { score } from './score.ts';
import { watch } from './watch.ts';

/** Help, completion, text parsing and each platform's registration all derive from this list. */
export const COMMANDS: readonly Command[] = [
  score,
  discover,
  compare,
  regime,
  ask,
  watch,
  alerts,
  history,
  criteria,
  portfolio,
  backtest,
  helpCommand(() => COMMANDS),
];
