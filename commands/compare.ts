import { type Command, simpleCommand } from '../src/core/command.ts';
import { compare } from '../src/features/compare/compare.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { splitAssets } from '../src/market/asset-list.ts';
import { AS_OF, DETAILS, FIELDS, PERIOD, SYMBOLS } from './options.ts';

export const compareCommand: Command = simpleCommand('compare', {
  description: `Grade up to ${LIMITS.comparedAssets} assets side by side`,
  options: [SYMBOLS, PERIOD, FIELDS, DETAILS, AS_OF],
  examples: [
    '/compare AAPL MSFT NVDA',
    '/compare home depot, nike',
    '/compare VOO QQQ period=5y',
    '/compare AMZN META GOOGL fields=capex',
  ],
  operation: compare,
  async input(args, context) {
    const reading = { most: args.text('fields') ? LIMITS.rankedAssets : LIMITS.comparedAssets, comparing: true };
    const symbols = await splitAssets(args.text('symbols') ?? '', context.services.market, reading);
    // Words that were kept together may be an unknown name, and saying so helps more than a count.
    if (symbols.length === 1 && symbols[0]?.includes(' ')) await context.services.market.resolve(symbols[0]);
    return { symbols };
  },
  agent: () => 'general',
});
