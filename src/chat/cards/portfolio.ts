import { formatFigure, money, percent, plural, signedPercent } from '../../lib/format.ts';
import { labelOf } from '../../portfolio/holdings.ts';
import type { Line, Valuation } from '../../portfolio/valuation.ts';
import { gradeOf, showScore } from '../../scoring/grades.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Settings } from '../../scoring/settings.ts';
import type { PortfolioResult } from '../../tools/results.ts';
import { type Card, type Cell, card, lines, type Table, toneOf } from '../card.ts';
import {
  assetMenu,
  bannerOf,
  clipped,
  customCriteria,
  type Dated,
  detailsButton,
  gradeCell,
  inTerminal,
  smallPrint,
  starNote,
  type View,
  warningsOf,
} from './common.ts';

const PHONE_ROWS = 6;

export const overall = (score: number | undefined, { aPlusThreshold }: Settings): string =>
  score === undefined ? 'no grade' : `${gradeOf(score, aPlusThreshold)} ${showScore(score, aPlusThreshold)}`;

export const toTheCent = (amount: number, currency: string): string => money(Number(amount.toFixed(2)), currency);

export const datesOf = ({ lines: held }: Valuation): Dated[] =>
  held.flatMap(({ reading }) => (reading ? [{ origin: reading.origin, asOf: reading.snapshot.asOf }] : []));

export const smallPrintOf = (valuation: Valuation): string[] =>
  smallPrint(
    datesOf(valuation).map(({ asOf }) => asOf),
    valuation.lines.flatMap(({ reading }) => reading?.snapshot.sources ?? []),
  );

function positionOf({ holding, reading }: Line): string {
  const price = reading?.snapshot.price;
  const amount = `${holding.quantity}${price ? ` × ${money(price.value, price.currency)}` : ' held'}`;
  return [amount, holding.asset?.name ?? holding.name].filter(Boolean).join(' · ');
}

const gainCell = (gain: number | undefined): Cell =>
  gain === undefined ? { text: '' } : { text: signedPercent(gain), tone: gain < 0 ? 'poor' : 'excellent' };

function tableOf(held: readonly Line[], currency: string, full: boolean): Table {
  const gains = held.some(({ gain }) => gain !== undefined);
  // Cents are noise in a large amount, and cost a phone a column.
  const amount = (value: number): string =>
    full || value < 100 ? money(value, currency) : money(Math.round(value), currency).replace(/\.00$/, '');
  const figures = ['Weight', 'Value', ...(gains ? ['Gain'] : [])];
  return {
    columns: [{ title: 'Asset' }, { title: 'Grade' }, ...figures.map((title) => ({ title, align: 'right' as const }))],
    rows: held.map(({ holding, scored, weight, value, gain }) => [
      { text: clipped(labelOf(holding), 14) },
      scored ? gradeCell(scored.graded) : { text: 'none', tone: 'neutral' },
      { text: weight === undefined ? '' : percent(weight) },
      { text: value === undefined ? '' : amount(value) },
      ...(gains ? [gainCell(gain)] : []),
    ]),
  };
}

export function portfolioCard({ valuation, details }: PortfolioResult, view: View): Card {
  const { totals, settings, lines: held } = valuation;
  const { currency } = settings;
  const full = details === true || inTerminal(view);
  const shown = full ? held : held.slice(0, PHONE_ROWS);
  const unvalued = held.filter(({ value }) => value === undefined).length;
  const priced = held.length - unvalued;
  const valued = totals.value > 0;
  const troubled = held.filter(({ trouble }) => trouble);
  const all = detailsButton(
    shown.length < held.length ? `All ${held.length} holdings` : 'Details',
    ['/portfolio show'],
    {},
  );
  return card({
    banner: bannerOf(datesOf(valuation)),
    title: `Your portfolio: ${overall(totals.score, settings)}`,
    subtitle: valued
      ? `${money(totals.value, currency)} in ${plural(priced, 'holding')}${unvalued > 0 ? `, and ${unvalued} with no value` : ''}`
      : undefined,
    tone: totals.score === undefined ? 'neutral' : toneOf(gradeOf(totals.score, settings.aPlusThreshold)),
    table: tableOf(shown, currency, full),
    sections: [
      {
        rows: lines(
          valued && totals.gradedShare < 0.9995 && `The grade covers ${percent(totals.gradedShare)} of that value.`,
          valued &&
            totals.yearlyFees + totals.unknownFees > 0 &&
            `Yearly fund fees: ${toTheCent(totals.yearlyFees, currency)} (${formatFigure(Number((totals.yearlyFees / totals.value).toFixed(5)), 'fee')})${totals.unknownFees > 0 ? `, without ${plural(totals.unknownFees, 'fund')} of unknown fee` : ''}.`,
          valued &&
            priced > 1 &&
            (full || totals.gradedShare >= 0.9995) &&
            `Concentration: the largest is ${percent(totals.largestWeight)}${priced > 5 ? ` and the top five ${percent(totals.topFiveWeight)}` : ''}, like ${totals.effectiveHoldings.toFixed(1)} equal holdings.`,
          customCriteria(settings, ASSET_TYPES),
        ),
      },
      {
        heading: 'Not graded or valued',
        // With no value to speak of, the reasons are all that there is to say.
        rows: (full ? troubled : valued ? [] : troubled.slice(0, 2)).map(({ holding, trouble = '' }) => ({
          label: labelOf(holding),
          text: trouble,
        })),
      },
      {
        heading: 'Positions',
        rows: (full ? held : []).map((line) => ({ label: labelOf(line.holding), text: positionOf(line) })),
      },
      warningsOf(datesOf(valuation), view),
    ],
    footer: [...starNote(shown.flatMap(({ scored }) => scored ?? [])), ...smallPrintOf(valuation)],
    menu: assetMenu(
      held.flatMap(({ scored }) => scored?.snapshot.asset ?? []),
      view,
    ),
    buttons: [{ label: 'Improve', command: '/portfolio improve' }, ...(details ? [] : [{ ...all, inPlace: true }])],
  });
}
