import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { Regime } from '../../scoring/regime.ts';
import { describeIndicators, explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import type { RegimeResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Tone } from '../card.ts';
import { bannerOf, sourcesLine, warningsOf } from './common.ts';

const TONES: Readonly<Record<Regime, Tone>> = {
  high_vol: 'poor',
  bear: 'poor',
  bull: 'good',
  low_vol: 'good',
  sideways: 'neutral',
  unknown: 'neutral',
};

export function regimeCard({ macro, conditions, origin }: RegimeResult): Card {
  const adjustments = describeAdjustments(conditions);
  const readings = describeIndicators(macro.indicators).map(({ key, label, shown }) => {
    const date = macro.dates[key];
    const when = key === 'inflation' ? `for ${date?.slice(0, 7)}` : `on ${date}`;
    return `${label}: ${shown}${date && date !== macro.asOf && shown !== 'unknown' ? ` (${when})` : ''}`;
  });
  return card({
    banner: bannerOf([{ origin, asOf: macro.asOf }]),
    title: `Regime: ${REGIME_NAMES[conditions.regime]}`,
    tone: TONES[conditions.regime],
    sections: [
      { rows: lines(...explainRegime(conditions)) },
      { heading: 'Indicators', rows: bullets(readings) },
      {
        heading: 'Adjustments to grades',
        rows: adjustments.length > 0 ? bullets(adjustments) : lines('None in force.'),
      },
      warningsOf([{ origin }]),
    ],
    footer: [
      [`As of ${macro.asOf}.`, ...sourcesLine(macro.sources, false)].join(' '),
      'A regime describes the market on that date. It is not a forecast or advice.',
    ],
  });
}
