import { historyTool } from '../src/tools/history.ts';
import { type Command, simpleCommand } from './command.ts';
import { SYMBOL, TYPE } from './options.ts';

export const history: Command = simpleCommand('history', {
  description: "See an asset's grade over time, and why its A+ status changed",
  options: [SYMBOL, TYPE],
  examples: ['/history GOOGL'],
  run: (args, context) =>
    historyTool.run({ symbol: args.text('symbol') ?? '', type: args.text('type') ?? null }, context),
});
