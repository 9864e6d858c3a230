import type { Assessment } from '../../discovery/assess.ts';
import { toDay } from '../../lib/dates.ts';
import { capitalized, count, listed, percent, signedPercent } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import type { Prices } from '../../market/provider.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { lastYear } from '../../scoring/indicators.ts';
import { REGIME_NAMES } from '../../scoring/regime-text.ts';
import { indexAt, lastDay, slice, upTo } from '../../scoring/series.ts';
import type { CompareResult, RegimeResult, ScoreResult } from '../../tools/results.ts';
import { bannerOf, gradeText, outOf100, scoreOf } from '../cards/common.ts';
import { type Bar, barsPanel } from './bars.ts';
import { linesPanel } from './lines.ts';
import { axisPrice, movingAverage, pricesUpTo, withoutOutage } from './prices.ts';
import { type Chart, COLORS, heading, SERIES_COLORS } from './svg.ts';

/** Returns no prices for built-in figures, since the chart would then show a different date than the grade. */
const pricesOf = async ({ snapshot, origin }: Assessment, market: Market): Promise<Prices | undefined> =>
  origin.builtIn ? undefined : pricesUpTo(snapshot.asset, snapshot.asOf, market);

export async function scoreChart({ assessment }: ScoreResult, market: Market): Promise<Chart> {
  const { snapshot, graded, origin } = assessment;
  const prices = await pricesOf(assessment, market);
  const history = prices
    ? linesPanel(
        [
          { label: 'Price', series: lastYear(prices.closes) },
          { label: '50-day average', series: movingAverage(prices.closes, 50), thin: true },
          { label: '200-day average', series: movingAverage(prices.closes, 200), thin: true },
        ],
        axisPrice(prices.currency),
      )
    : [];
  const bars = COMPONENTS.map((name) => ({
    label: capitalized(name),
    value: graded.components[name],
    shown: outOf100(graded.components[name]),
  }));
  const subtitle = bannerOf([{ origin, asOf: snapshot.asOf }]) ?? `As of ${snapshot.asOf}`;
  return {
    panels: [heading(`${snapshot.asset.symbol}: ${gradeText(graded)}`, subtitle), ...history, barsPanel(bars)],
    alt: `${snapshot.asset.symbol}: ${history.length > 0 ? 'a year of prices with both averages, and ' : ''}the four components of its score`,
  };
}

export async function compareChart({ assessments }: CompareResult, market: Market): Promise<Chart> {
  const priced = await Promise.all(assessments.map(async (each) => (await pricesOf(each, market))?.closes));
  const end = Math.max(...priced.map((closes) => (closes && lastDay(closes)) ?? 0));
  // Returns compare only from a shared first day, so an asset whose prices ended long before the others is left out.
  const current = priced.map((closes) => (closes && (lastDay(closes) ?? 0) > end - 30 ? closes : undefined));
  const start = Math.max(...current.map((closes) => (closes && lastYear(closes).days[0]) ?? 0));
  const lines = assessments.flatMap(({ snapshot }, i) => {
    const closes = current[i];
    if (!closes) return [];
    const { days, values } = slice(closes, indexAt(closes, start));
    return [
      {
        label: snapshot.asset.symbol,
        color: SERIES_COLORS[i],
        series: { days, values: values.map((value) => value / (values[0] as number) - 1) },
      },
    ];
  });
  const bars = assessments.map(({ snapshot, graded }, i) => ({
    label: snapshot.asset.symbol,
    value: graded.score,
    shown: `${graded.grade} ${scoreOf(graded)}${graded.provisional ? '*' : ''}`,
    color: SERIES_COLORS[i],
    marks: [graded.rubric.settings.aPlusThreshold],
  }));
  const returns = linesPanel(lines, signedPercent);
  const builtIn = assessments.some(({ origin }) => origin.builtIn);
  const dates = [...new Set(assessments.map(({ snapshot }) => snapshot.asOf))].sort();
  const provisional = assessments.some(({ graded }) => graded.provisional) ? ' * Provisional.' : '';
  return {
    panels: [
      heading(
        returns.length > 0 ? 'Return and score' : 'Scores',
        builtIn ? 'Built-in figures, not live.' : `As of ${listed(dates)}`,
      ),
      ...returns,
      barsPanel(bars, `The tick is where A+ starts.${provisional}`),
    ],
    alt: `The scores${returns.length > 0 ? ' and past returns' : ''} of ${listed(bars.map(({ label }) => label))}`,
  };
}

export async function regimeChart({ macro, conditions, origin }: RegimeResult, market: Market): Promise<Chart> {
  const all = origin.builtIn ? undefined : await market.index().catch(withoutOutage);
  const index = all && upTo(all, toDay(macro.asOf));
  const history = index
    ? linesPanel(
        [
          { label: 'S&P 500', series: lastYear(index) },
          { label: '200-day average', series: movingAverage(index, 200), color: SERIES_COLORS[2], thin: true },
        ],
        count,
      )
    : [];
  const gauge = (
    label: string,
    value: number | undefined,
    show: (value: number) => string,
    scale: Bar['scale'],
    marks: number[],
    alarming: (value: number) => boolean,
  ): Bar => ({
    label,
    value,
    shown: value === undefined ? 'unknown' : show(value),
    scale,
    marks,
    color: value !== undefined && alarming(value) ? COLORS.poor : COLORS.good,
  });
  const { vix, trend, inflation, yieldCurve } = macro.indicators;
  const gauges = [
    gauge(
      'VIX',
      vix,
      (value) => value.toFixed(1),
      [0, 50],
      [15, 25],
      (value) => value > 25,
    ),
    gauge('Trend', trend, signedPercent, [-0.2, 0.2], [-0.05, 0.02], (value) => value < -0.05),
    gauge('Inflation', inflation, percent, [-0.01, 0.1], [0.04], (value) => value > 0.04),
    gauge('Yield curve', yieldCurve, signedPercent, [-0.015, 0.025], [0], (value) => value < 0),
  ];
  return {
    panels: [
      heading(
        capitalized(REGIME_NAMES[conditions.regime]),
        bannerOf([{ origin, asOf: macro.asOf }]) ?? `As of ${macro.asOf}`,
      ),
      ...history,
      barsPanel(gauges, 'Ticks mark the thresholds that change the rules.'),
    ],
    alt: 'The market indicators against their thresholds',
  };
}
