import { bullets, type Card, card, lines, type Tone } from '../../core/card.ts';
import {
  bannerOf,
  type CardOptions,
  detailsButton,
  inTerminal,
  sourcesLine,
  warningsOf,
} from '../../core/card-parts.ts';
import type { Bar } from '../../core/charts/bars.ts';
import { barsPanel } from '../../core/charts/bars.ts';
import { priceChart, withoutOutage } from '../../core/charts/prices.ts';
import type { Chart } from '../../core/charts/svg.ts';
import { COLORS, caption } from '../../core/charts/svg.ts';
import { toDay } from '../../lib/dates.ts';
import { count, percent, signedPercent } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { Regime } from '../../scoring/regime.ts';
import { describeIndicators, explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import { upTo } from '../../scoring/series.ts';
import type { RegimeResult } from './regime.ts';

const TONES: Readonly<Record<Regime, Tone>> = {
  high_vol: 'poor',
  bear: 'poor',
  bull: 'good',
  low_vol: 'good',
  sideways: 'neutral',
  unknown: 'neutral',
};

export function regimeCard({ macro, conditions, origin, details }: RegimeResult, options: CardOptions): Card {
  const full = details === true || inTerminal(options);
  const [reason, ...more] = explainRegime(conditions);
  const adjustments = describeAdjustments(conditions);
  const shown = full ? adjustments : adjustments.slice(0, 1);
  const readings = describeIndicators(macro.indicators).map(({ key, label, shown }) => {
    const date = macro.dates[key];
    const when = key === 'inflation' ? `for ${date?.slice(0, 7)}` : `on ${date}`;
    return `${label}: ${shown}${date && date !== macro.asOf && shown !== 'unknown' ? ` (${when})` : ''}`;
  });
  return card({
    banner: bannerOf([{ origin, asOf: macro.asOf }]),
    title: `Regime: ${REGIME_NAMES[conditions.regime]}`,
    subtitle: reason,
    tone: TONES[conditions.regime],
    sections: [
      { rows: lines(...more) },
      { heading: 'Indicators', rows: full ? bullets(readings) : [] },
      {
        heading: 'Adjustments to grades',
        rows:
          adjustments.length > 0
            ? [
                ...bullets(shown),
                ...lines(
                  shown.length < adjustments.length && `${adjustments.length - shown.length} more under Details.`,
                ),
              ]
            : lines('None in force.'),
      },
      warningsOf([{ origin }], options),
    ],
    footer: [
      [`As of ${macro.asOf}.`, ...sourcesLine(macro.sources, false)].join(' '),
      'It describes that date, and is not a forecast or advice.',
    ],
    buttons: details ? [] : [detailsButton('Details', ['/regime'], options)],
  });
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
