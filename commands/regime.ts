import { type Command, simpleCommand } from '../src/core/command.ts';
import { regime } from '../src/features/market/regime.ts';
import { AS_OF, DETAILS } from './options.ts';

export const regimeCommand: Command = simpleCommand('regime', {
  description: 'Read the market regime, and how it adjusts grades',
  options: [DETAILS, AS_OF],
  examples: ['/regime'],
  operation: regime,
  agent: () => 'general',
});
