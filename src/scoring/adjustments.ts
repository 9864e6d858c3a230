import { percent } from '../lib/format.ts';
import type { Conditions } from './regime.ts';
import { traitsOf } from './registry.ts';

/** What the market conditions change in the method. Each is neutral in a calm market. */
export interface Tuning {
  qualityWeight: number;
  volatilityPenalty: number;
  debtPenalty: number;
  dividendBonus: number;
  extraGrowth: number;
  operatingMarginWeight: number;
  realAssetBonus: number;
  debtLimit: number;
  priceEarningsBounds: number;
  rateSensitiveRoe: number;
}

export function tuningOf({ regime, highInflation, risingRates }: Conditions): Tuning {
  const stressed = regime === 'high_vol';
  const inflated = highInflation !== undefined;
  return {
    qualityWeight: stressed ? 1.2 : 1,
    volatilityPenalty: stressed ? 1.5 : 1,
    debtPenalty: regime === 'bear' ? 1.4 : 1,
    dividendBonus: stressed || regime === 'bear' ? 1.3 : 1,
    extraGrowth: inflated ? highInflation - 0.02 : 0,
    operatingMarginWeight: inflated ? 1.5 : 1,
    realAssetBonus: inflated ? 0.05 : 0,
    debtLimit: risingRates ? 0.8 : 1,
    priceEarningsBounds: risingRates ? 0.8 : 1,
    rateSensitiveRoe: risingRates ? 1.25 : 1,
  };
}

/** The adjustments in force, in words: those that touch `assetType`, or all of them. */
export function describeAdjustments(conditions: Conditions, assetType?: string): string[] {
  const t = tuningOf(conditions);
  const onCompanies = assetType === undefined || traitsOf(assetType).hasStatements;
  const line = (cause: string, effects: (string | false)[]): string[] => {
    const applying = effects.filter((effect) => effect !== false);
    return applying.length > 0 ? [`${cause}: ${applying.join('; ')}`] : [];
  };
  const dividend = onCompanies && `dividend bonus ×${t.dividendBonus}`;
  const lines: string[] = [];
  if (conditions.regime === 'high_vol') {
    const penalty = `points lost to volatility and drawdown count ×${t.volatilityPenalty}`;
    lines.push(...line('High volatility', [`quality weighs ×${t.qualityWeight}`, penalty, dividend]));
  }
  if (conditions.regime === 'bear') {
    lines.push(...line('Bear market', [onCompanies && `points lost to debt count ×${t.debtPenalty}`, dividend]));
  }
  if (conditions.highInflation !== undefined) {
    lines.push(
      ...line(`Inflation of ${percent(conditions.highInflation)}`, [
        onCompanies && `default growth target up ${(t.extraGrowth * 100).toFixed(1)} points`,
        onCompanies && `operating margin weighs ×${t.operatingMarginWeight}`,
        (onCompanies || traitsOf(assetType).hasHoldings) && `real assets gain ${t.realAssetBonus * 100} quality points`,
      ]),
    );
  }
  if (conditions.risingRates) {
    lines.push(
      ...line('Rising rates', [
        onCompanies && `default debt limit ×${t.debtLimit}`,
        onCompanies && `P/E bounds ×${t.priceEarningsBounds}`,
        onCompanies && `default ROE target ×${t.rateSensitiveRoe} for real estate and utilities`,
      ]),
    );
  }
  return lines;
}
