import type { Command } from '../src/core/command.ts';
import { addToWatchlist, removeFromWatchlist, showWatchlist } from '../src/features/alerts/watch.ts';
import { SYMBOLS, symbolsOf } from './options.ts';

export const watch: Command = {
  name: 'watch',
  description: 'Hear in this channel when an asset gains or loses A+ status',
  actions: [
    {
      name: 'list',
      description: "Show this channel's watchlist",
      options: [],
      examples: ['/watch list'],
      run: (_args, context) => showWatchlist(context),
    },
    {
      name: 'add',
      description: 'Watch assets in this channel',
      options: [SYMBOLS],
      examples: ['/watch add NVDA VOO BTC'],
      run: async (args, context) => addToWatchlist(await symbolsOf(args, context), context),
    },
    {
      name: 'remove',
      description: 'Stop watching assets that you added; managers can remove any',
      options: [SYMBOLS],
      examples: ['/watch remove NVDA'],
      run: async (args, context) => removeFromWatchlist(await symbolsOf(args, context), context),
    },
  ],
};
