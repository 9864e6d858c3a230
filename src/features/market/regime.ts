import { z } from 'zod';
import type { Tool } from '../../core/operation.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import type { RegimeResult } from '../../tools/results.ts';

const schema = z.object({});

export const regimeTool: Tool<z.infer<typeof schema>, RegimeResult> = {
  name: 'regime',
  description: 'The market regime, its indicators, and how it adjusts grades.',
  schema,
  async run(_args, context) {
    const { macro, origin } = await context.services.market.macro(context);
    const conditions = conditionsOf(macro.indicators);
    return { result: { kind: 'regime', macro, conditions, origin } };
  },
};
