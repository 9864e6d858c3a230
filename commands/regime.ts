import { type Command, simpleCommand } from '../src/core/command.ts';
import { regimeTool } from '../src/features/market/regime.ts';
import { AS_OF, DETAILS, withDetails } from './options.ts';

export const regime: Command = simpleCommand('regime', {
  description: 'Read the market regime, and how it adjusts grades',
  options: [DETAILS, AS_OF],
  examples: ['/regime'],
  run: (args, context) => withDetails(args, regimeTool.run({}, context)),
  agent: (result) => ('details' in result ? undefined : 'general'),
});
