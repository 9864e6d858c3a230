import { z } from 'zod';
import { flag, known, letter, number, rounded, text, texts } from '../../core/schemas.ts';
import { gradeOf, roundScore } from '../../scoring/grades.ts';
import { candidateJson, candidateSchema, finalScore, priceSchema } from '../score/json.ts';
import { accountOf } from './accounts.ts';
import type { Slice } from './allocation.ts';
import type { HoldingsResult } from './changes.ts';
import type { Cost, Saving } from './cheaper.ts';
import { type Balance, type Holding, isMutualFund, labelOf } from './holdings.ts';
import type { Improvements, Standing } from './improve.ts';
import { gainOnSale, isInDoubt } from './matching.ts';
import { pictureJson, pictureSchema } from './picture.ts';
import type { ImprovementsResult, PortfolioResult } from './portfolio.ts';
import { feeOfLine } from './totals.ts';
import { quotedPrice, type ValuedHolding } from './valuation.ts';

const holdingSchema = z.object({
  symbol: text,
  isin: text.nullable(),
  name: text.nullable(),
  asset_type: text.nullable(),
  resolved: flag,
  quantity: number,
  average_cost: known,
  cost_currency: text.nullable(),
});

const skippedSchema = z.array(z.object({ line: z.int(), label: text, reason: text }));

const balanceSchema = z.object({
  label: text,
  account: text,
  asset_class: z.enum(['cash', 'bonds']),
  amount: number,
  currency: text.nullable(),
});

export const holdingsSchema = z
  .object({
    action: text,
    holdings: z.array(holdingSchema),
    skipped: skippedSchema,
    warnings: texts,
    account: text.optional(),
    balances: z.array(balanceSchema).optional(),
    read_as: text.optional(),
    format: text.optional(),
    in_doubt: skippedSchema.optional(),
    changes: z.array(z.object({ symbol: text, before: number, after: number })).optional(),
  })
  .meta({ id: 'Holdings' });

const standingSchema = z.object({
  total_value: known,
  weighted_score: known,
  weighted_grade: letter.nullable(),
  overall_grade: letter.nullable().describe('The headline: `weighted_grade` where most of the money is graded'),
  graded_share: known,
  estimated_share: known.describe('The share of `total_value` that has no market price'),
  unvalued_holdings: z.int().describe('They are in no total or share'),
  yearly_fees: known,
  fee_known_share: known.describe('The share of `total_value` whose fee is known'),
  concentration: z.object({ largest_weight: known, top_five_weight: known, effective_holdings: known }),
  volatility: known.optional(),
  drawdown: known.optional(),
});

const positionSchema = holdingSchema.extend({
  mutual_fund: flag,
  price: priceSchema.nullable(),
  value: known,
  value_basis: text.nullable().describe('`market`, `file` or `cost`'),
  weight: known.describe('Of total_value'),
  weight_with_cash: known.describe('Of `total_with_cash`'),
  accounts: z.array(z.object({ name: text, quantity: number, date: text.nullable() })),
  yearly_fee_rate: known.describe('As a fraction'),
  gain: known.describe('On the average cost, as a fraction'),
  grade: letter.nullable(),
  final_score: known,
  provisional: flag.nullable(),
  reason: text.nullable().describe('Why it has no grade or no value'),
});

const slicesSchema = z.array(z.object({ name: text, weight: known }));

export const portfolioSchema = standingSchema
  .extend({
    currency: text,
    holdings: z.array(positionSchema),
    balances: z.array(balanceSchema.extend({ value: known })),
    ...pictureSchema.shape,
    exposure: z.object({
      by_type: slicesSchema,
      by_sector: slicesSchema,
      through_funds: known.describe("The share that funds' holdings placed in sectors"),
      warnings: texts,
    }),
    skipped: skippedSchema,
    built_in: flag,
  })
  .meta({ id: 'Portfolio' });

const heldFields = { current_holding: text, current_grade: letter, reason: text };

export const swapSchema = z.object({
  ...heldFields,
  recommended_replacement: candidateSchema,
  expected_grade_improvement: known.describe('In score, out of 1'),
  risk_impact: z.object({
    volatility_change: known,
    drawdown_change: known,
    concentration_change: known.describe('In the sum of squared weights'),
  }),
  cost_analysis: z.object({
    yearly_fee_change: known.describe('Below zero is a saving'),
    gain_on_sale: known,
    currency: text,
    includes_tax_and_trading_costs: z.literal(false),
  }),
  implementation_priority: z.int().min(1).max(5).describe('1 is the highest'),
});

const costFields = { yearly_fee_rate: number, yearly_cost: known };

const savingSchema = z.object({
  current_holding: text,
  ...costFields,
  symbol: text,
  name: text,
  asset_type: text,
  grade: letter.nullable(),
  provisional: flag.nullable(),
  new_fee_rate: number,
  yearly_saving: known,
  gain_on_sale: known,
  reason: text,
});

export const improvementsSchema = z
  .object({
    cheaper_funds: z.array(savingSchema),
    costly_funds: z.array(z.object({ symbol: text, ...costFields })).describe('With no cheaper match'),
    unknown_fees: texts,
    warnings: texts,
    portfolio_improvements: z.array(swapSchema),
    no_replacement: z.array(z.object({ symbol: text, reason: text })),
    better_peers: z
      .array(z.object({ ...heldFields, peer: candidateSchema, gain_on_sale: known }))
      .describe('Peers under A+, for some of `no_replacement`'),
    provisional_holdings: texts.describe('The symbols that were not judged'),
    currency: text,
    before: standingSchema,
    after: standingSchema,
    risk_coverage: known.describe('The share of the value that the figures of risk cover'),
  })
  .meta({ id: 'Improvements' });

function holdingJson(holding: Holding): z.output<typeof holdingSchema> {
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

const balanceJson = ({ label, account, kind, amount, currency }: Balance): z.output<typeof balanceSchema> => ({
  label,
  account: accountOf({ account }),
  asset_class: kind ?? 'cash',
  amount,
  currency: currency ?? null,
});

export function holdingsJson(result: HoldingsResult): z.output<typeof holdingsSchema> {
  const { action, holdings, skipped = [], notes = [], doubts = [], readAs, changes, account, cash } = result;
  const leftOut = doubts.map(({ label, line, reason }) => `${label} is left out. Line ${line}: ${reason}.`);
  return {
    action,
    holdings: holdings.map(holdingJson),
    skipped,
    warnings: [...leftOut, ...notes],
    account,
    balances: cash?.map(balanceJson),
    ...(readAs && { read_as: readAs.kind, format: readAs.format, in_doubt: doubts, changes }),
  };
}

function standingJson(standing: Standing, threshold: number): z.output<typeof standingSchema> {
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

const slicesJson = (slices: readonly Slice[]): z.output<typeof slicesSchema> =>
  slices.map(({ name, weight }) => ({ name, weight: rounded(weight) }));

function lineJson(line: ValuedHolding): z.output<typeof positionSchema> {
  const { holding, scored, value, weight, gain, trouble } = line;
  return {
    ...holdingJson(holding),
    mutual_fund: isMutualFund(holding),
    price: quotedPrice(line) ?? null,
    value: rounded(value, 2),
    value_basis: line.price?.basis ?? null,
    weight: rounded(weight),
    weight_with_cash: rounded(line.share),
    accounts: (line.lots ?? []).map(({ holding: lot }) => ({
      name: accountOf(lot),
      quantity: lot.quantity,
      date: lot.date ?? null,
    })),
    yearly_fee_rate: feeOfLine(line) ?? null,
    gain: rounded(gain),
    grade: scored?.graded.grade ?? null,
    final_score: scored ? finalScore(scored.graded) : null,
    provisional: scored?.graded.provisional ?? null,
    reason: trouble ?? null,
  };
}

export function portfolioJson({ valuation, allocation, picture }: PortfolioResult): z.output<typeof portfolioSchema> {
  const { lines, cash, totals, settings } = valuation;
  return {
    currency: settings.currency,
    ...standingJson(totals, settings.aPlusThreshold),
    holdings: lines.map(lineJson),
    balances: cash.map((balance) => ({ ...balanceJson(balance), value: rounded(balance.value, 2) })),
    ...pictureJson(picture, valuation),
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

export function swapsJson({ swaps, before, valuation }: Improvements): z.output<typeof swapSchema>[] {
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
      gain_on_sale: rounded(gainOnSale(line), 2),
      currency: valuation.settings.currency,
      includes_tax_and_trading_costs: false,
    },
    implementation_priority: priority,
  }));
}

const costJson = ({ line, fee }: Cost): { yearly_fee_rate: number; yearly_cost: number | null } => ({
  yearly_fee_rate: fee,
  yearly_cost: rounded(line.value * fee, 2),
});

function savingJson(saving: Saving): z.output<typeof savingSchema> {
  const { line, replacement, graded, newFee, yearlySaving, why } = saving;
  const { symbol, name, type } = replacement.snapshot.asset;
  return {
    current_holding: labelOf(line.holding),
    ...costJson(saving),
    symbol,
    name,
    asset_type: type,
    grade: graded?.grade ?? null,
    provisional: graded?.provisional ?? null,
    new_fee_rate: newFee,
    yearly_saving: rounded(yearlySaving, 2),
    gain_on_sale: rounded(gainOnSale(line), 2),
    reason: why,
  };
}

export function improvementsJson(found: ImprovementsResult): z.output<typeof improvementsSchema> {
  const { aPlusThreshold, currency } = found.valuation.settings;
  return {
    cheaper_funds: found.fees.savings.map(savingJson),
    costly_funds: found.fees.unmatched.map((cost) => ({ symbol: labelOf(cost.line.holding), ...costJson(cost) })),
    unknown_fees: found.fees.unknown.map(({ holding }) => labelOf(holding)),
    warnings: found.warnings,
    portfolio_improvements: swapsJson(found),
    no_replacement: found.kept.map(({ line, reason }) => ({ symbol: labelOf(line.holding), reason })),
    better_peers: found.kept
      .flatMap(({ peer }) => peer ?? [])
      .map(({ line, replacement, why }) => ({
        current_holding: labelOf(line.holding),
        current_grade: line.scored.graded.grade,
        peer: candidateJson(replacement),
        gain_on_sale: rounded(gainOnSale(line), 2),
        reason: why,
      })),
    provisional_holdings: found.valuation.lines.filter(isInDoubt).map(({ holding }) => labelOf(holding)),
    currency,
    before: standingJson(found.before, aPlusThreshold),
    after: standingJson(found.after, aPlusThreshold),
    risk_coverage: rounded(found.riskCoverage),
  };
}
