import { type Command, simpleCommand } from '../src/core/command.ts';
import { backtest } from '../src/features/backtest/backtest.ts';
import { LIMITS } from '../src/lib/limits.ts';
import { DETAILS, SYMBOLS, symbolsOf, TYPE } from './options.ts';

export const backtestCommand: Command = simpleCommand('backtest', {
  description: 'See what followed past grades: losses, deep falls and returns',
  options: [
    { ...TYPE, description: 'What to test; stocks by default', position: 'word' },
    { ...SYMBOLS, description: 'Test these alone, such as AAPL,MSFT,NVDA', required: false },
    { name: 'watchlist', description: "Test this channel's watchlist", kind: 'flag' },
    { name: 'from', description: 'The first date to grade (YYYY-MM-DD)', kind: 'date' },
    { name: 'to', description: 'The last date to grade (YYYY-MM-DD)', kind: 'date' },
    { name: 'record', description: "Show how this bot's own A+ calls did", kind: 'flag' },
    DETAILS,
  ],
  examples: ['/backtest', '/backtest symbols=AAPL,MSFT,NVDA from=2021-01-01', '/backtest record=true'],
  operation: backtest,
  input: async (args, context) => ({
    symbols: args.text('symbols') && (await symbolsOf(args, context, LIMITS.backtestSymbols)),
  }),
});
