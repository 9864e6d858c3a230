import { type Grade, gradeOf, roundScore } from '../../scoring/grades.ts';
import type { HoldingsResult, PortfolioResult } from '../../tools/results.ts';
import { type CandidateJson, candidateJson, finalScore, rounded } from '../score/json.ts';
import type { Slice } from './allocation.ts';
import { type Holding, labelOf } from './holdings.ts';
import type { Improvements, Standing } from './improve.ts';
import { isInDoubt } from './matching.ts';
import { feeOfLine } from './totals.ts';
import { type Line, quotedPrice } from './valuation.ts';

export interface ImprovementJson {
  current_holding: string;
  current_grade: Grade;
  recommended_replacement: CandidateJson;
  /** In score, out of 1. */
  expected_grade_improvement: number | null;
  reason: string;
  risk_impact: {
    volatility_change: number | null;
    drawdown_change: number | null;
    concentration_change: number | null;
  };
  cost_analysis: { yearly_fee_change: number | null; currency: string; includes_tax_and_trading_costs: false };
  implementation_priority: number;
}

function holdingJson(holding: Holding): object {
  const { asset, isin, name, quantity, cost } = holding;
  return {
    symbol: labelOf(holding),
    isin: isin ?? asset?.isin ?? null,
    name: asset?.name ?? name ?? null,
    asset_type: asset?.type ?? null,
    resolved: asset !== undefined,
    quantity,
    average_cost: cost?.amount ?? null,
    cost_currency: cost?.currency ?? null,
  };
}

export function holdingsJson(result: HoldingsResult): object {
  const { action, holdings, skipped = [], notes = [], doubts = [], readAs, changes } = result;
  const leftOut = doubts.map(({ label, line, reason }) => `${label} is left out. Line ${line}: ${reason}.`);
  return {
    action,
    holdings: holdings.map(holdingJson),
    skipped,
    warnings: [...leftOut, ...notes],
    ...(readAs && { read_as: readAs.kind, format: readAs.format, in_doubt: doubts, changes }),
  };
}

function standingJson(standing: Standing, threshold: number): object {
  const { value, score, gradedShare, yearlyFees, largestWeight, topFiveWeight, effectiveHoldings, risk } = standing;
  return {
    total_value: rounded(value, 2),
    weighted_score: score === undefined ? null : roundScore(score, threshold, 4),
    weighted_grade: score === undefined ? null : gradeOf(score, threshold),
    overall_grade: standing.overallScore === undefined ? null : gradeOf(standing.overallScore, threshold),
    graded_share: rounded(gradedShare),
    estimated_share: rounded(standing.estimatedShare),
    unvalued_holdings: standing.unvalued,
    yearly_fees: rounded(yearlyFees, 2),
    fee_known_share: rounded(standing.feeShare),
    concentration: {
      largest_weight: rounded(largestWeight),
      top_five_weight: rounded(topFiveWeight),
      effective_holdings: rounded(effectiveHoldings, 2),
    },
    volatility: risk && rounded(risk.volatility),
    drawdown: risk && rounded(risk.drawdown),
  };
}

const slicesJson = (slices: readonly Slice[]): object[] =>
  slices.map(({ name, weight }) => ({ name, weight: rounded(weight) }));

function lineJson(line: Line): object {
  const { holding, scored, value, weight, gain, trouble } = line;
  return {
    ...holdingJson({ ...holding, name: holding.name ?? line.fund?.quote?.name }),
    mutual_fund: line.fund !== undefined,
    price: quotedPrice(line) ?? null,
    value: rounded(value, 2),
    value_basis: line.price?.basis ?? null,
    weight: rounded(weight),
    yearly_fee_rate: feeOfLine(line) ?? null,
    gain: rounded(gain),
    grade: scored?.graded.grade ?? null,
    final_score: scored ? finalScore(scored.graded) : null,
    provisional: scored?.graded.provisional ?? null,
    reason: trouble ?? null,
  };
}

export function portfolioJson({ valuation: { lines, totals, settings }, allocation }: PortfolioResult): object {
  return {
    currency: settings.currency,
    ...standingJson(totals, settings.aPlusThreshold),
    holdings: lines.map(lineJson),
    exposure: {
      by_type: slicesJson(allocation.types),
      by_sector: slicesJson(allocation.sectors),
      through_funds: rounded(allocation.throughFunds),
      warnings: allocation.notes,
    },
    skipped: [],
    built_in: lines.some(({ reading }) => reading?.origin.builtIn),
  };
}

export function swapsJson({ swaps, before, valuation }: Improvements): ImprovementJson[] {
  return swaps.map(({ line, replacement, why, after, yearlyFeeChange, priority }) => ({
    current_holding: labelOf(line.holding),
    current_grade: line.scored.graded.grade,
    recommended_replacement: candidateJson(replacement),
    expected_grade_improvement: rounded(replacement.graded.score - line.scored.graded.score),
    reason: why,
    risk_impact: {
      volatility_change: rounded(before.risk && after.risk && after.risk.volatility - before.risk.volatility),
      drawdown_change: rounded(before.risk && after.risk && after.risk.drawdown - before.risk.drawdown),
      concentration_change: rounded(1 / after.effectiveHoldings - 1 / before.effectiveHoldings),
    },
    cost_analysis: {
      yearly_fee_change: rounded(yearlyFeeChange, 2),
      currency: valuation.settings.currency,
      includes_tax_and_trading_costs: false,
    },
    implementation_priority: priority,
  }));
}

export function improvementsJson(found: Improvements): object {
  const { aPlusThreshold, currency } = found.valuation.settings;
  return {
    portfolio_improvements: swapsJson(found),
    no_replacement: found.kept.map(({ line, reason }) => ({ symbol: labelOf(line.holding), reason })),
    better_peers: found.kept
      .flatMap(({ peer }) => peer ?? [])
      .map(({ line, replacement, why }) => ({
        current_holding: labelOf(line.holding),
        current_grade: line.scored.graded.grade,
        peer: candidateJson(replacement),
        reason: why,
      })),
    provisional_holdings: found.valuation.lines.filter(isInDoubt).map(({ holding }) => labelOf(holding)),
    currency,
    before: standingJson(found.before, aPlusThreshold),
    after: standingJson(found.after, aPlusThreshold),
    risk_coverage: rounded(found.riskCoverage),
  };
}
