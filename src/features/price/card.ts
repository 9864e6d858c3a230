import { type Button, type Card, card, lines } from '../../core/card.ts';
import { bannerOf, type CardOptions, clipped, gradeText, readable, scoreButton } from '../../core/card-parts.ts';
import { linesPanel, type Tick } from '../../core/charts/lines.ts';
import { type Chart, COLORS } from '../../core/charts/svg.ts';
import { fromDay, MINUTE_MS } from '../../lib/dates.ts';
import { listed } from '../../lib/format.ts';
import { namesakeNote } from '../../market/indicators.ts';
import { type Series, seriesOf } from '../../scoring/series.ts';
import { PERIOD_TITLES } from '../score/views/performance.ts';
import { CHART_PERIODS, type PriceResult } from './load.ts';
import { clockIn, STATE_WORDS, showChange, showDelay, showLevel, showStep, showTime, zoneName } from './quote-text.ts';

const LONGEST_NAME = 48;

export const levelOf = ({ quote, indicator }: PriceResult, value: number): string =>
  showLevel(value, indicator?.kind, quote.currency);

/** "1 month: +3.20%". An asset's closes are adjusted, so its figure counts dividends. */
export function periodMove({ drawn: { period, closes, whole }, indicator }: PriceResult): string | undefined {
  const [first, last] = [closes.values[0], closes.values.at(-1)];
  if (period === '1d' || closes.days.length < 2 || first === undefined || last === undefined) return undefined;
  const span = whole ? PERIOD_TITLES[period] : `Since ${fromDay(closes.days[0] as number)}`;
  return `${span}: ${showStep(first, last, indicator?.kind)}`;
}

/** "The market is open. The price is of 2026-08-21, 15:42 New York time, 15 minutes late." */
export function timing({ quote }: PriceResult): string {
  const state = quote.marketState ? `The market is ${STATE_WORDS[quote.marketState]}. ` : '';
  const delay = showDelay([quote]);
  return `${state}The price is ${quote.time ? 'of ' : ''}${showTime(quote)}${delay ? `, ${delay}` : ''}.`;
}

export function priceCard(result: PriceResult, options: CardOptions): Card {
  const { label, quote, indicator, asset, viewed, drawn, notes, origin } = result;
  const span = (name: string, low?: number, high?: number): string | undefined =>
    low && high && low < high ? `${name}: ${levelOf(result, low)} to ${levelOf(result, high)}` : undefined;
  const change = showChange(quote, indicator?.kind);
  const periodButton = (period: string): Button => ({
    label: period,
    command: [`/chart "${asset?.id ?? indicator?.symbol}" period=${period}`, options.asOf && `as_of=${options.asOf}`]
      .filter(Boolean)
      .join(' '),
    inPlace: true,
  });
  const periods = CHART_PERIODS.filter((period) => period !== drawn.period && (period !== '1d' || quote.time));
  const funds = indicator?.funds ? ` Funds that track it have one: ${listed(indicator.funds)}.` : '';
  return card({
    banner: bannerOf([{ origin, asOf: quote.date }]),
    title: `${label}: ${levelOf(result, quote.price)}${change ? ` · ${change} on the day` : ''}`,
    subtitle: [asset && asset.name !== label && `${clipped(asset.name, LONGEST_NAME)} ·`, timing(result)]
      .filter(Boolean)
      .join(' '),
    sections: [
      {
        rows: lines(
          quote.doubt && `This price is in doubt: ${quote.doubt}.`,
          periodMove(result),
          span('Day', quote.dayLow, quote.dayHigh),
          span('52 weeks', quote.yearLow, quote.yearHigh),
          viewed ? `Grade: ${gradeText(viewed.assessment.graded)}` : `It has no grade.${funds}`,
          asset && namesakeNote(asset.symbol),
          ...readable([...notes, ...origin.warnings], options),
        ),
      },
    ],
    footer: [
      [quote.source, indicator?.kind === 'commodity' && quote.time && 'the nearest futures contract']
        .filter(Boolean)
        .join(' · '),
    ],
    buttons: asset && viewed ? [scoreButton('Grade', asset, options)] : [],
    menu: origin.builtIn
      ? undefined
      : {
          placeholder: 'Another period',
          options: periods.map((period) => ({
            ...periodButton(period),
            label: period === '1d' ? '1 day' : PERIOD_TITLES[period],
          })),
        },
  });
}

/** Whole hours, at most five of them. The positions are minutes since 1970. */
const hourTicks =
  (timeZone: string) =>
  (first: number, last: number): Tick[] => {
    const step = 60 * Math.max(1, Math.ceil((last - first) / 60 / 5));
    const start = Math.ceil(first / 60) * 60;
    return Array.from({ length: Math.max(0, Math.floor((last - start) / step) + 1) }, (_, i) => ({
      day: start + i * step,
      label: clockIn(timeZone, (start + i * step) * MINUTE_MS) ?? '',
    }));
  };

export function priceChart(result: PriceResult): Chart | undefined {
  const { label, quote, indicator, drawn } = result;
  const show = (value: number): string => levelOf(result, value).replace(/\.0+$/, '');
  const line = (words: string, series: Series, fell: boolean) =>
    ({ label: words, series, color: fell ? COLORS.poor : COLORS.good, filled: true }) as const;
  const described = (words: string, { values }: Series): string =>
    `${words}, between ${levelOf(result, Math.min(...values))} and ${levelOf(result, Math.max(...values))}`;

  const move = periodMove(result);
  if (move) {
    const { closes } = drawn;
    const fell = (closes.values.at(-1) as number) < (closes.values[0] as number);
    const words = `${label} · ${move}`;
    return { panels: linesPanel([line(words, closes, fell)], show), alt: described(words, closes) };
  }
  const series = seriesOf(drawn.session.map(({ time, price }) => [Math.floor(time / MINUTE_MS), price]));
  if (series.days.length < 2) return undefined;
  const { previousClose, timeZone = 'UTC' } = quote;
  const words = [label, showChange(quote, indicator?.kind), `on ${quote.date}, ${zoneName(timeZone)}`]
    .filter(Boolean)
    .join(' ');
  const level = previousClose && { days: series.days, values: series.values.map(() => previousClose) };
  const drawnLines = [
    line(words, series, (quote.change ?? 0) < 0),
    ...(level ? [{ label: 'Previous close', series: level, color: COLORS.muted, thin: true, dashed: true }] : []),
  ];
  return {
    panels: linesPanel(drawnLines, show, [], undefined, undefined, hourTicks(timeZone)),
    alt: described(words, series),
  };
}
