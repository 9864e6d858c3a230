import { capitalized } from '../../lib/format.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { total } from '../../scoring/grade.ts';
import { showMetric } from '../../scoring/rationale.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { REGIME_NAMES } from '../../scoring/regime-text.ts';
import { pointsOf, type Rubric, rubricsFor } from '../../scoring/rubric.ts';
import type { Settings } from '../../scoring/settings.ts';
import { isStatementFigure } from '../../scoring/statement-inputs.ts';
import type { FirmGrade, Report } from './rule.ts';

const MOST_METRICS = 3;
/** A cause is left out if it moved the score less than this share of what the largest cause did. */
const MINOR_SHARE = 0.15;
/** Less than this would show as 0.0 points. */
const NOTICEABLE = 0.0005;

const inPoints = (change: number): string => `${change > 0 ? '+' : ''}${(change * 100).toFixed(1)} points`;

function newReport(from: Report | undefined, to: Report | undefined): string[] {
  if (!to || (from?.periodEnd === to.periodEnd && from.filed === to.filed)) return [];
  const what = `${to.form ?? 'report'} for the ${to.span === 'year' ? 'fiscal year' : 'quarter'} to ${to.periodEnd}`;
  const kind = from?.periodEnd === to.periodEnd ? 'Restated' : 'New';
  return [`${kind} figures: the ${what}${to.filed ? `, filed on ${to.filed}` : ''} (${to.source})`];
}

function scoreUnder(rubric: Rubric, { figures }: FirmGrade): number {
  return total(
    rubric,
    rubric.lines.map((line) => pointsOf(line, figures)),
    figures,
  ).score;
}

/**
 * Explains what moved a score between two firm grades. A metric's effect is what the score would lose if that metric
 * alone went back to its old value. The market's is what the old figures gain or lose under the new conditions.
 */
export function reasonsFor(type: AssetType, settings: Settings, from: FirmGrade, to: FirmGrade): string[] {
  const rubricOf = (firmGrade: FirmGrade): Rubric =>
    rubricsFor(type, settings, conditionsOf(firmGrade.indicators))(firmGrade.figures);
  const [before, after] = [rubricOf(from), rubricOf(to)];
  const score = scoreUnder(after, to);
  const effects = [...new Set(after.lines.map((line) => line.metric))]
    .map((metric) => {
      const points = after.lines.map((line) => pointsOf(line, line.metric === metric ? from.figures : to.figures));
      return { metric, effect: score - total(after, points, to.figures).score };
    })
    .filter(({ effect }) => Math.abs(effect) >= NOTICEABLE)
    .sort((a, b) => Math.abs(b.effect) - Math.abs(a.effect))
    .filter(({ effect }, _, [largest]) => Math.abs(effect) >= MINOR_SHARE * Math.abs(largest?.effect ?? 0))
    .slice(0, MOST_METRICS);
  const moved = effects.map(({ metric, effect }) => {
    const label = capitalized(type.metrics[metric]?.label ?? metric);
    return `${label}: ${showMetric(before, metric, from.figures)} → ${showMetric(after, metric, to.figures)} (${inPoints(effect)})`;
  });

  const market = scoreUnder(after, from) - scoreUnder(before, from);
  const [was, is] = [before, after].map(({ conditions }) => REGIME_NAMES[conditions.regime]);
  const adjustments = describeAdjustments(after.conditions, type.name);
  const lifted = describeAdjustments(before.conditions, type.name).length > 0 && adjustments.length === 0;
  const regime = `Regime: ${was === is ? is : `${was} → ${is}`}${Math.abs(market) >= NOTICEABLE ? ` (${inPoints(market)})` : ''}`;
  const reasons = [
    ...(effects.some(({ metric }) => isStatementFigure(metric)) ? newReport(from.report, to.report) : []),
    ...moved,
    ...(Math.abs(market) >= Math.max(NOTICEABLE, MINOR_SHARE * Math.abs(effects[0]?.effect ?? 0)) ||
    (was !== is && (adjustments.length > 0 || lifted))
      ? [[regime, ...(lifted ? ['No adjustment is in force now'] : adjustments)].join('. ')]
      : []),
  ];
  return [
    ...(reasons.length > 0 ? reasons : ['Several small moves, none worth a tenth of a point alone']),
    ...(to.missing ? [`The score is an estimate, but the change is certain: ${to.missing}`] : []),
  ];
}
