import { z } from 'zod';
import type { FactLine } from '../../core/fact.ts';
import { fact, lowered } from '../../core/fact.ts';
import type { Abridged } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { asOfInput, date, originFields, sources, texts } from '../../core/schemas.ts';
import type { Macro, Origin } from '../../market/provider.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { Conditions } from '../../scoring/regime.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { describeIndicators, explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import { dateFact } from '../score/facts.ts';
import { indicatorsJson, indicatorsSchema, marketContextSchema } from '../score/json.ts';
import { regimeCard, regimeChart } from './regime-card.ts';

export interface RegimeResult extends Abridged {
  macro: Macro;
  conditions: Conditions;
  origin: Origin;
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

function regimeFacts({ macro, conditions, origin }: RegimeResult): FactLine[] {
  const adjustments = describeAdjustments(conditions);
  return [
    dateFact('market', macro.asOf, origin),
    fact(
      'market',
      'regime',
      `The market regime is: ${REGIME_NAMES[conditions.regime]}`,
      REGIME_NAMES[conditions.regime],
    ),
    fact('market', 'why', explainRegime(conditions).join(' ')),
    fact(
      'market',
      'adjustments',
      adjustments.length > 0 ? adjustments.join('. ') : 'No grade is adjusted for the market',
    ),
    ...describeIndicators(macro.indicators).map(({ key, label, shown }) =>
      fact('market', snakeCase(key), `The ${lowered(label)} is ${shown}`.replace('The inflation', 'Inflation'), shown),
    ),
  ];
}

export const regime = operation({
  name: 'regime',
  description: 'The market regime, its indicators, and how it adjusts grades.',
  input: z.object({ as_of: asOfInput }),
  output: z
    .object({
      regime: marketContextSchema.shape.regime,
      as_of: date,
      indicators: indicatorsSchema,
      adjustments: texts,
      sources,
      ...originFields,
    })
    .meta({ id: 'Regime' }),
  effect: 'read',
  async run(_input, context): Promise<RegimeResult> {
    const { macro, origin } = await context.services.market.macro(context);
    return { macro, conditions: conditionsOf(macro.indicators), origin };
  },
  json: ({ macro, conditions, origin }) => ({
    regime: conditions.regime,
    as_of: macro.asOf,
    indicators: indicatorsJson(macro.indicators),
    adjustments: describeAdjustments(conditions),
    sources: macro.sources,
    built_in: origin.builtIn === true,
    warnings: origin.warnings,
  }),
  card: regimeCard,
  chart: regimeChart,
  facts: regimeFacts,
  assets: () => [],
});
