import { z } from 'zod';
import { describeAdjustments } from '../scoring/adjustments.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { describeIndicators, explainRegime, REGIME_NAMES } from '../scoring/regime-text.ts';
import { datedAs } from './briefs.ts';
import type { RegimeResult } from './results.ts';
import type { Tool } from './tool.ts';

const schema = z.object({});

export const regimeTool: Tool<z.infer<typeof schema>, RegimeResult> = {
  name: 'regime',
  description: 'The market regime, its indicators, and how it adjusts grades.',
  schema,
  async run(_args, context) {
    const { macro, origin } = await context.services.market.macro(context);
    const conditions = conditionsOf(macro.indicators);
    const brief = (): string =>
      [
        `Regime: ${REGIME_NAMES[conditions.regime]}. ${datedAs(macro.asOf, origin)}`,
        ...explainRegime(conditions),
        describeIndicators(macro.indicators)
          .map(({ label, shown }) => `${label} ${shown}`)
          .join('; '),
        `Adjustments: ${describeAdjustments(conditions).join('. ') || 'none'}.`,
      ].join('\n');
    return { result: { kind: 'regime', macro, conditions, origin }, brief };
  },
};
