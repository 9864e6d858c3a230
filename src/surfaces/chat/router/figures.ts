import type { Performed } from '../../../core/perform.ts';
import { resultOf } from '../../../core/perform.ts';
import { compare } from '../../../features/compare/compare.ts';
import { score } from '../../../features/score/score.ts';
import { capitalized, formatFigure, listed, money } from '../../../lib/format.ts';
import { showMetric } from '../../../scoring/rationale.ts';
import type { Assessment } from '../../../screening/assess.ts';
import { metricsAsked } from './metrics.ts';
import type { Question } from './question.ts';
import { anyOf } from './words.ts';

const PAYOUT = anyOf('acc', 'dist', 'accumulat\\w+', 'distributing');
const PRICE = anyOf('prices?', 'trading at');

function figureLine(
  { snapshot, graded: { rubric, figures } }: Assessment,
  metrics: readonly string[],
  priced: boolean,
): string[] {
  const { asset, price } = snapshot;
  const values = metrics.flatMap((metric) => {
    const label = rubric.type.metrics[metric]?.label;
    return label ? `${capitalized(label)}: ${showMetric(rubric, metric, figures)}` : [];
  });
  if (priced && price) values.unshift(`Price: ${money(price.value, price.currency)}`);
  return values.length > 0 ? [[asset.symbol, ...values].join(' · ')] : [];
}

/** Only a fund's full name tells whether it pays its income out. */
function payoutLine({ snapshot: { asset } }: Assessment): string {
  return /\b(acc|accumulati\w+|dist|distributi\w+)\b/i.test(asset.name)
    ? `Its full name says which: ${asset.name}.`
    : `Aplus has no data on whether ${asset.symbol} accumulates or distributes.`;
}

/** For a mix such as "60% VTI, 40% BND", its score and fee by weight. */
function mixLine({ text, assets }: Question, assessments: readonly Assessment[]): string[] {
  const weights = [...text.matchAll(/(\d+(?:\.\d+)?)%/g)].map(([, weight]) => Number(weight) / 100);
  const parts = assets.flatMap(({ id }) => assessments.find(({ snapshot }) => snapshot.asset.id === id) ?? []);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (
    parts.length < 2 ||
    parts.length !== assets.length ||
    weights.length !== parts.length ||
    Math.abs(total - 1) > 1e-6
  )
    return [];
  const weighted = (read: (part: Assessment) => unknown): number =>
    parts.reduce((sum, part, i) => sum + Number(read(part)) * (weights[i] ?? 0), 0);
  const fee = weighted(({ graded }) => graded.figures.expense_ratio);
  const means = [
    `a score of ${weighted(({ graded }) => graded.score * 100).toFixed(1)}`,
    ...(Number.isNaN(fee) ? [] : [`a fee of ${formatFigure(fee, 'fee')}`]),
  ];
  return [`At those weights, the mix averages ${listed(means)}.`];
}

/** The figures that the question asks for, since the command's own card may leave them out. */
export function figureLines(question: Question, performed: Performed): string[] {
  const [scored, compared] = [resultOf(score, performed), resultOf(compare, performed)];
  const assessments = scored ? [scored.assessment] : (compared?.assessments ?? []);
  const metrics = metricsAsked(question.text);
  const priced = compared !== undefined && PRICE.test(question.text);
  return [
    ...assessments.flatMap((each) => figureLine(each, metrics, priced)),
    ...(PAYOUT.test(question.text) ? assessments.map(payoutLine) : []),
    ...mixLine(question, assessments),
  ];
}
