import { type Command, simpleCommand } from '../src/core/command.ts';
import { historyTool } from '../src/features/alerts/history.ts';
import { DETAILS, SYMBOL, TYPE, withDetails } from './options.ts';

export const history: Command = simpleCommand('history', {
  description: "See an asset's grade over time, and why its A+ status changed",
  options: [SYMBOL, TYPE, DETAILS],
  examples: ['/history GOOGL'],
  run: (args, context) =>
    withDetails(args, historyTool.run({ symbol: args.text('symbol') ?? '', type: args.text('type') ?? null }, context)),
});
