import { type Command, simpleCommand } from '../src/core/command.ts';
import { history } from '../src/features/alerts/history.ts';
import { DETAILS, SYMBOL, TYPE } from './options.ts';

export const historyCommand: Command = simpleCommand('history', {
  description: "See an asset's grade over time, and why its A+ status changed",
  options: [SYMBOL, TYPE, DETAILS],
  examples: ['/history GOOGL'],
  operation: history,
});
