import { type Command, simpleCommand } from '../src/core/command.ts';
import { marketOverview } from '../src/features/market/market.ts';
import { AS_OF, DETAILS } from './options.ts';

export const marketCommand: Command = simpleCommand('market', {
  description: "See today's market: indices, sectors, movers and earnings",
  options: [DETAILS, AS_OF],
  examples: ['/market'],
  operation: marketOverview,
});
