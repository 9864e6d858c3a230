import { regimeTool } from '../src/tools/regime.ts';
import { type Command, simpleCommand } from './command.ts';
import { AS_OF } from './options.ts';

export const regime: Command = simpleCommand('regime', {
  description: 'Read the market regime, and how it adjusts grades',
  options: [AS_OF],
  examples: ['/regime'],
  run: (_args, context) => regimeTool.run({}, context),
  agent: () => 'general',
});
