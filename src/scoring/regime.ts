import { fromDay, type IsoDate, shiftMonths, toDay } from '../lib/dates.ts';
import { trend } from './indicators.ts';
import { indexAt, type Series, upTo, valueAt } from './series.ts';

export const REGIMES = ['high_vol', 'bear', 'bull', 'low_vol', 'sideways'] as const;
export type Regime = (typeof REGIMES)[number] | 'unknown';

/** Rates are fractions: 0.04 is 4%. */
export interface Indicators {
  vix?: number;
  inflation?: number;
  policyRate?: number;
  /** Over the last six months. */
  policyRateChange?: number;
  /** 10-year yield less 2-year yield. */
  yieldCurve?: number;
  dollarIndex?: number;
  /** The S&P 500 against its 200-close average. */
  trend?: number;
}

/** All that a grade takes from the market. */
export interface Conditions {
  regime: Regime;
  /** Set only while inflation is high. */
  highInflation?: number;
  risingRates: boolean;
  indicators: Indicators;
}

/** Named series as their publishers give them: rates in percent, CPI as an index dated the month's first day. */
export type MacroSeries = Readonly<Record<string, Series | undefined>>;

const CPI_LAG_DAYS = 45;

/** Finds the CPI of a year earlier by date, not by counting rows, because a month can be missing. */
function inflation(cpi: Series, day: number): { rate: number; day: number } | undefined {
  for (let i = indexAt(cpi, day - CPI_LAG_DAYS); i >= 0; i--) {
    const month = cpi.days[i] as number;
    const yearBefore = shiftMonths(month, -12);
    const base = indexAt(cpi, yearBefore);
    if (cpi.days[base] === yearBefore) {
      return { rate: (cpi.values[i] as number) / (cpi.values[base] as number) - 1, day: month };
    }
  }
  return undefined;
}

export function indicatorsAt(macro: MacroSeries, date: IsoDate): Indicators {
  const day = toDay(date);
  const level = (name: string, on: number = day): number | undefined => macro[name] && valueAt(macro[name], on);
  const difference = (a?: number, b?: number): number | undefined =>
    a === undefined || b === undefined ? undefined : Number(((a - b) / 100).toFixed(8));
  return {
    vix: level('vix'),
    inflation: macro.cpi && inflation(macro.cpi, day)?.rate,
    policyRate: difference(level('policy_rate'), 0),
    policyRateChange: difference(level('policy_rate'), level('policy_rate', shiftMonths(day, -6))),
    yieldCurve: difference(level('yield_10y'), level('yield_2y')),
    dollarIndex: level('dollar_index'),
    trend: macro.sp500 && trend(upTo(macro.sp500, day)),
  };
}

export type IndicatorDates = Partial<Record<keyof Indicators, IsoDate>>;

/** The date of the reading behind each indicator. Series end on different days. */
export function indicatorDates(macro: MacroSeries, date: IsoDate): IndicatorDates {
  const day = toDay(date);
  const dated = (found: number | undefined): IsoDate | undefined => (found === undefined ? undefined : fromDay(found));
  const last = (name: string): IsoDate | undefined => dated(macro[name]?.days[indexAt(macro[name], day)]);
  return {
    vix: last('vix'),
    inflation: dated(macro.cpi && inflation(macro.cpi, day)?.day),
    policyRate: last('policy_rate'),
    policyRateChange: last('policy_rate'),
    yieldCurve: last('yield_10y'),
    dollarIndex: last('dollar_index'),
    trend: last('sp500'),
  };
}

export const isInverted = ({ yieldCurve }: Indicators): boolean => yieldCurve !== undefined && yieldCurve < 0;

export function regimeOf(indicators: Indicators): Regime {
  if (Object.values(indicators).every((value) => value === undefined)) return 'unknown';
  const { vix, trend } = indicators;
  if (vix !== undefined && vix > 25) return 'high_vol';
  if (trend !== undefined && trend < -0.05) return 'bear';
  // The index has risen through most yield curve inversions, so one means a bear market only if prices are not rising.
  if (isInverted(indicators) && (trend === undefined || trend < 0)) return 'bear';
  if (trend !== undefined && trend > 0.02) return 'bull';
  if (vix !== undefined && vix < 15) return 'low_vol';
  return 'sideways';
}

export function conditionsOf(indicators: Indicators, regime: Regime = regimeOf(indicators)): Conditions {
  const { inflation = 0, policyRateChange = 0 } = indicators;
  return {
    regime,
    highInflation: inflation > 0.04 ? inflation : undefined,
    risingRates: policyRateChange >= 0.005,
    indicators,
  };
}
