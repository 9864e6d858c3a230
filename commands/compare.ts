import { LIMITS } from '../src/lib/limits.ts';
import { compareTool } from '../src/tools/compare.ts';
import { type Command, simpleCommand } from './command.ts';
import { AS_OF, SYMBOLS } from './options.ts';

export const compare: Command = simpleCommand('compare', {
  description: `Grade up to ${LIMITS.comparedAssets} assets side by side`,
  options: [SYMBOLS, AS_OF],
  examples: ['/compare AAPL MSFT NVDA', '/compare home depot, nike'],
  run: (args, context) => compareTool.run({ symbols: args.list('symbols') }, context),
  agent: () => 'general',
});
