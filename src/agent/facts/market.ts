import { type FactLine, fact, lowered } from '../../core/fact.ts';
import { dateFact } from '../../features/score/facts.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import { describeIndicators, explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import type { RegimeResult, TextResult } from '../../tools/results.ts';

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export function regimeLines({ macro, conditions, origin }: RegimeResult): FactLine[] {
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

/** Code wrote these lines, so each can be cited as it stands. */
export function textLines({ title, sections }: TextResult): FactLine[] {
  const subject =
    title
      .toLowerCase()
      .replace(/^how (the )?/, '')
      .match(/\w+/)?.[0] ?? 'text';
  const sentences = sections.flatMap(({ heading, lines }) =>
    heading && lines.some((line) => !line.endsWith('.')) ? [`${heading}: ${lines.map(lowered).join('; ')}`] : lines,
  );
  return [title, ...sentences.map((sentence, i) => fact(subject, `rule_${i + 1}`, sentence))];
}
