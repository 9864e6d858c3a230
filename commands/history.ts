import { gradeHistoryOf } from '../src/alerts/grade-history.ts';
import { entriesOf, findEntry } from '../src/alerts/watchlist.ts';
import { type Command, simpleCommand } from './command.ts';
import { SYMBOL, TYPE } from './options.ts';

export const history: Command = simpleCommand('history', {
  description: "See an asset's grade over time, and why its A+ status changed",
  options: [SYMBOL, TYPE],
  examples: ['/history GOOGL'],
  async run(args, context) {
    const { services, scope } = context;
    const [input, type] = [args.text('symbol') ?? '', args.text('type')];
    // A watched asset keeps its history even when no provider knows it any more.
    const entry = await findEntry(services, await entriesOf(services.store, scope.channel), input, type);
    const { asset } = entry ?? (await services.market.resolve(input, type));
    return { result: { kind: 'history', ...(await gradeHistoryOf(services, scope, asset, context)) } };
  },
});
