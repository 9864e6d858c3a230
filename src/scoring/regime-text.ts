import { percent, signedPercent } from '../lib/format.ts';
import { type Conditions, type Indicators, isInverted, type Regime } from './regime.ts';

export const REGIME_NAMES: Readonly<Record<Regime, string>> = {
  high_vol: 'high volatility',
  bear: 'bear market',
  bull: 'bull market',
  low_vol: 'low volatility',
  sideways: 'sideways market',
  unknown: 'unknown',
};

const points = (fraction: number): string => `${fraction > 0 ? '+' : ''}${(fraction * 100).toFixed(2)} points`;

const READINGS: readonly (readonly [keyof Indicators, string, (value: number) => string])[] = [
  ['vix', 'VIX', (value) => value.toFixed(1)],
  ['trend', 'S&P 500 against its 200-day average', signedPercent],
  ['inflation', 'Inflation', percent],
  ['policyRate', 'Policy rate', (value) => `${(value * 100).toFixed(2)}%`],
  ['policyRateChange', 'Policy rate change in 6 months', points],
  ['yieldCurve', 'Yield curve (10-year less 2-year)', points],
  ['dollarIndex', 'Dollar index', (value) => value.toFixed(1)],
];

export function describeIndicators(indicators: Indicators): { key: keyof Indicators; label: string; shown: string }[] {
  return READINGS.map(([key, label, show]) => {
    const value = indicators[key];
    return { key, label, shown: value === undefined ? 'unknown' : show(value) };
  });
}

/** Why the market is in this regime, and a warning where the yield curve is inverted. */
export function explainRegime({ regime, indicators }: Conditions): string[] {
  const { vix, trend } = indicators;
  const index =
    trend === undefined
      ? 'The trend of the S&P 500 is unknown'
      : `The S&P 500 is ${percent(Math.abs(trend))} ${trend < 0 ? 'below' : 'above'} its 200-day average`;
  const fear = `the VIX is ${vix?.toFixed(1) ?? 'unknown'}`;
  const reasons: Record<Regime, string> = {
    high_vol: `Markets are stressed: ${fear}, above 25.`,
    bear: `${index}, and ${fear}.`,
    bull: `${index}, and ${fear}.`,
    low_vol: `Markets are calm with no clear trend: ${fear}, under 15.`,
    sideways: `${index}, and ${fear}: no clear trend, and no stress.`,
    unknown: 'No market indicator is known, so no grade is adjusted.',
  };
  return isInverted(indicators)
    ? [reasons[regime], 'The yield curve is inverted, which has often come before a recession.']
    : [reasons[regime]];
}
