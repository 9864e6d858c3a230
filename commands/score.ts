import { scoreTool } from '../src/agent/tools/score.ts';
import { type Command, simpleCommand } from './command.ts';
import { AS_OF, SYMBOL, TYPE } from './options.ts';

export const score: Command = simpleCommand('score', {
  description: 'Grade one asset from A+ to F, and see why',
  options: [SYMBOL, TYPE, { name: 'details', description: 'Show every metric and its points', kind: 'flag' }, AS_OF],
  examples: ['/score AAPL', '/score bitcoin', '/score VOO details=true'],
  async run(args, context) {
    const { result, brief } = await scoreTool.run(
      { symbol: args.text('symbol') ?? '', type: args.text('type') ?? null },
      context,
    );
    return { result: result.kind === 'score' ? { ...result, details: args.flag('details') } : result, brief };
  },
  agent: (result) => (result.kind === 'score' && !result.details ? result.assessment.snapshot.asset.type : undefined),
});
