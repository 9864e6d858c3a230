import { z } from 'zod';
import { requireHistory, studyUniverse } from '../backtest/backtest.ts';
import type { BacktestResult } from '../backtest/result.ts';
import { TYPE_NAMES } from '../scoring/registry.ts';
import type { Tool } from './tool.ts';

const schema = z.object({ type: z.enum(TYPE_NAMES).nullable() });

export const backtestTool: Tool<z.infer<typeof schema>, BacktestResult> = {
  name: 'backtest',
  description: 'How past grades did: later losses, falls and returns.',
  schema,
  async run(args, context) {
    const { services, settings } = context;
    const type = args.type ?? undefined;
    requireHistory(services, type);
    return {
      result: {
        kind: 'backtest',
        mode: 'universe',
        details: false,
        options: type ? [`type=${type}`] : [],
        settings,
        ...(await studyUniverse(services, { type, settings }, context)),
      },
    };
  },
};
