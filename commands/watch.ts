import type { Action, Command } from '../src/core/command.ts';
import { watchAdd, watchList, watchRemove } from '../src/features/alerts/watch.ts';
import { SYMBOLS, symbolsOf } from './options.ts';

const input: Action['input'] = async (args, context) => ({ symbols: await symbolsOf(args, context) });

export const watchCommand: Command = {
  name: 'watch',
  description: 'Hear in this channel when an asset gains or loses A+ status',
  actions: [
    {
      name: 'list',
      description: "Show this channel's watchlist",
      options: [],
      examples: ['/watch list'],
      operation: watchList,
    },
    {
      name: 'add',
      description: 'Watch assets in this channel',
      options: [SYMBOLS],
      examples: ['/watch add NVDA VOO BTC'],
      operation: watchAdd,
      input,
    },
    {
      name: 'remove',
      description: 'Stop watching assets that you added; managers can remove any',
      options: [SYMBOLS],
      examples: ['/watch remove NVDA'],
      operation: watchRemove,
      input,
    },
  ],
};
