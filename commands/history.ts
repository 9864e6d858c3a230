import { pastOf } from '../src/alerts/past.ts';
import { type Command, simpleCommand } from './command.ts';
import { SYMBOL, TYPE } from './options.ts';

export const history: Command = simpleCommand('history', {
  description: "See an asset's grade over time, and why its A+ status changed",
  options: [SYMBOL, TYPE],
  examples: ['/history GOOGL'],
  async run(args, context) {
    return {
      result: {
        kind: 'history',
        ...(await pastOf(context.services, context.scope, args.text('symbol') ?? '', args.text('type'), context)),
      },
    };
  },
});
