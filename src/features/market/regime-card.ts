import { bullets, type Card, card, lines, type Tone } from '../../core/card.ts';
import {
  bannerOf,
  type CardOptions,
  detailsButton,
  inTerminal,
  sourcesLine,
  warningsOf,
} from '../../core/card-parts.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import type { Regime } from '../../scoring/regime.ts';
import { describeIndicators, explainRegime, REGIME_NAMES } from '../../scoring/regime-text.ts';
import type { RegimeResult } from '../../tools/results.ts';

const TONES: Readonly<Record<Regime, Tone>> = {
  high_vol: 'poor',
  bear: 'poor',
  bull: 'good',
  low_vol: 'good',
  sideways: 'neutral',
  unknown: 'neutral',
};

export function regimeCard({ macro, conditions, origin, details }: RegimeResult, view: CardOptions): Card {
  const full = details === true || inTerminal(view);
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
      warningsOf([{ origin }], view),
    ],
    footer: [
      [`As of ${macro.asOf}.`, ...sourcesLine(macro.sources, false)].join(' '),
      'It describes that date, and is not a forecast or advice.',
    ],
    buttons: details ? [] : [detailsButton('Details', ['/regime'], view)],
  });
}
