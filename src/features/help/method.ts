import { z } from 'zod';
import { operation } from '../../core/operation.ts';
import { capitalized, formatFigure, percent } from '../../lib/format.ts';
import { type AssetType, COMPONENTS } from '../../scoring/asset-type.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import { type RubricItem, rubricsFor } from '../../scoring/rubric.ts';
import type { Settings } from '../../scoring/settings.ts';
import type { TextResult } from './text.ts';
import { textCard, textFacts, textJson, textSchema } from './text.ts';

function grades({ aPlusThreshold, confidenceThreshold }: Settings): TextResult {
  const lines = [
    'A score out of 100 is the weighted mean of four components: fundamental 35%, technical 20%, quality 30% and risk 15%. Higher is better in each, so a high risk score is safe.',
    `A+ starts at ${Number((aPlusThreshold * 100).toFixed(1))}, A at 90, A- at 85, B+ at 80, B at 75, B- at 70, C+ at 65, C at 60, C- at 55 and D at 45. Below that is F.`,
    'Confidence is the share of the method for which there was data. Under 30% there is no grade.',
    `A grade is provisional when confidence is under ${percent(confidenceThreshold)}, an essential metric is unknown, the last price is over 7 days old, or nothing confirms a price move that may be a missed split or a mix of pence and pounds.`,
    'A+ status is a grade of A+ that is not provisional.',
    'In backtests on US stocks, under 1 in 100 A grades were followed by a loss the next year, against 1 in 4 or more of D and F. They found no edge in returns.',
    'A grade is a checklist result, not a forecast or advice.',
  ];
  return { title: 'How grades work', sections: [{ lines }] };
}

const REGIME_RULES: TextResult['sections'] = [
  {
    heading: 'The first that fits',
    lines: [
      'High volatility: the VIX is above 25.',
      'Bear market: the S&P 500 is over 5% below its 200-day average, or below it at all while the yield curve is inverted.',
      'Bull market: the S&P 500 is over 2% above that average.',
      'Low volatility: the VIX is under 15.',
      'Sideways market: none of these.',
    ],
  },
  {
    heading: 'What changes',
    lines: [
      'High volatility gives quality more weight, and makes volatility and drawdown cost more.',
      'A bear market makes debt cost more. Both regimes raise the dividend bonus.',
      'Inflation above 4% raises the growth target, and favours wide margins and real assets.',
      'A policy rate up 0.5 points in 6 months tightens the limits on debt and P/E.',
    ],
  },
];

function describeLine(type: AssetType, { metric, weight, essential, target, rule }: RubricItem): string {
  const { label = metric, unit = 'ratio' } = type.metrics[metric] ?? {};
  const ruling = rule?.({});
  if (ruling?.points === 'not applicable') return `${capitalized(label)}: not counted, since ${ruling.why}`;
  const scale = target
    ? `: no points at ${formatFigure(target.zero, unit)}, full at ${formatFigure(target.full, unit)}`
    : '';
  return `${capitalized(label)} (${percent(weight)}${essential ? ', essential' : ''})${scale}`;
}

/** This is generated from the scoring table, so the two cannot disagree. */
function table(type: AssetType, settings: Settings): TextResult {
  const { lines, parts } = rubricsFor(type, settings, conditionsOf({}))({});
  const sections = COMPONENTS.map((component, i) => ({
    heading: `${capitalized(component)} (${percent(parts[i]?.baseWeight ?? 0)})`,
    lines: lines.filter((line) => line.component === component).map((line) => describeLine(type, line)),
  }));
  return { title: `How ${type.labels[1]} are graded, before market adjustments`, sections };
}

export function methodText(topic: string, settings: Settings): TextResult {
  if (topic === 'grades') return grades(settings);
  if (topic === 'regime') return { title: 'How the market regime is read', sections: REGIME_RULES };
  return table(typeNamed(topic), settings);
}

export const explainMethod = operation({
  name: 'explain_method',
  description: 'How grades, regimes or one asset type are worked out.',
  input: z.object({ topic: z.enum(['grades', 'regime', ...TYPE_NAMES]) }),
  output: textSchema,
  effect: 'read',
  run: async ({ topic }, { settings }) => methodText(topic, settings),
  json: textJson,
  card: textCard,
  facts: textFacts,
});
