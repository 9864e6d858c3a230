import { bannerOf, componentName, outOf100 } from '../../core/card-parts.ts';
import { type Bar, barsPanel, metersPanel } from '../../core/charts/bars.ts';
import { axisPrice, priceChart, pricesUpTo, withoutOutage } from '../../core/charts/prices.ts';
import { returnsChart } from '../../core/charts/returns-chart.ts';
import { type Chart, COLORS, caption, SERIES_COLORS } from '../../core/charts/svg.ts';
import { toDay } from '../../lib/dates.ts';
import { count, percent, signedPercent } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import type { Prices } from '../../market/provider.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { lastYear } from '../../scoring/indicators.ts';
import { lastDay, upTo } from '../../scoring/series.ts';
import type { Assessment } from '../../screening/assess.ts';
import type { CompareResult, RegimeResult, ScoreResult } from '../../tools/results.ts';
import { loadedView, viewNamed } from './views/index.ts';

/** Returns no prices for built-in figures, since the chart would then show a different date than the grade. */
const pricesOf = async ({ snapshot, origin }: Assessment, market: Market): Promise<Prices | undefined> =>
  origin.builtIn ? undefined : pricesUpTo(snapshot.asset, snapshot.asOf, market);

export async function scoreChart(result: ScoreResult, market: Market): Promise<Chart | undefined> {
  const { assessment, view } = result;
  const side = viewNamed(view?.name);
  if (side) return side.chart?.(assessment, loadedView(result));
  const { snapshot, graded, origin } = assessment;
  const prices = await pricesOf(assessment, market);
  const history = prices && priceChart(snapshot.asset.symbol, prices.closes, axisPrice(prices.currency));
  const meters = COMPONENTS.map((name) => ({
    label: componentName(name),
    value: graded.components[name],
    shown: outOf100(graded.components[name]),
  }));
  // A picture may be shared without its card, so it carries the banner too.
  const banner = bannerOf([{ origin, asOf: snapshot.asOf }]);
  return {
    panels: [...(history?.panels ?? [caption(banner ?? snapshot.asset.symbol)]), metersPanel(meters)],
    alt: [history?.alt, ...meters.map(({ label, shown }) => `${label} ${shown}`)].filter(Boolean).join('; '),
  };
}

export async function compareChart(
  { assessments, performances }: CompareResult,
  market: Market,
): Promise<Chart | undefined> {
  const priced =
    performances?.map(({ closes }) => closes) ??
    (await Promise.all(
      assessments.map(async (each) => {
        const prices = await pricesOf(each, market);
        return prices && lastYear(prices.closes);
      }),
    ));
  const end = Math.max(...priced.map((closes) => (closes && lastDay(closes)) ?? 0));
  // Returns compare only from a shared first day, so an asset whose prices ended long before the others is left out.
  const current = priced.map((closes) => (closes && (lastDay(closes) ?? 0) > end - 30 ? closes : undefined));
  const lines = assessments.flatMap(({ snapshot }, i) => {
    const series = current[i];
    return series ? [{ label: snapshot.asset.symbol, color: SERIES_COLORS[i], series }] : [];
  });
  return returnsChart(lines, 150);
}

export async function regimeChart({ macro, origin }: RegimeResult, market: Market): Promise<Chart> {
  const all = origin.builtIn ? undefined : await market.index().catch(withoutOutage);
  const index = all && upTo(all, toDay(macro.asOf));
  const history = index && priceChart('S&P 500', index, count);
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
  const banner = bannerOf([{ origin, asOf: macro.asOf }]);
  return {
    panels: [
      ...(history?.panels ?? [caption(banner ?? `As of ${macro.asOf}`)]),
      barsPanel(gauges, 'Ticks mark the thresholds that change the rules.'),
    ],
    alt: [history?.alt, ...gauges.map(({ label, shown }) => `${label} ${shown}`)].filter(Boolean).join('; '),
  };
}
