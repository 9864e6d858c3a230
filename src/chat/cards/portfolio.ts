import { money, percent, plural, signedPercent } from '../../lib/format.ts';
import { labelOf } from '../../portfolio/holdings.ts';
import { type Line, quotedPrice, type Valuation } from '../../portfolio/valuation.ts';
import { gradeOf } from '../../scoring/grades.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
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
import { allocationSections, estimateLine, feesLine, gradeCoverage, overall } from './portfolio-summary.ts';

const PHONE_ROWS = 6;

export const datesOf = ({ lines: held }: Valuation): Dated[] =>
  held.flatMap(({ reading, fund }): Dated | Dated[] => {
    if (reading) return { origin: reading.origin, asOf: reading.snapshot.asOf };
    return fund?.quote?.price ? { origin: fund.quote.origin, asOf: fund.quote.price.date } : [];
  });

export const smallPrintOf = (valuation: Valuation): string[] =>
  smallPrint(
    datesOf(valuation).map(({ asOf }) => asOf),
    valuation.lines.flatMap(({ reading, fund }) => reading?.snapshot.sources ?? fund?.quote?.source ?? []),
  );

function positionOf(line: Line): string {
  const { holding, fund, price = quotedPrice(line) } = line;
  const amount = `${holding.quantity}${price ? ` × ${money(price.value, price.currency)}` : ' held'}`;
  return [amount, holding.asset?.name ?? fund?.quote?.name ?? holding.name].filter(Boolean).join(' · ');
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

export function portfolioCard({ valuation, allocation, details }: PortfolioResult, view: View): Card {
  const { totals, settings, lines: held } = valuation;
  const { currency } = settings;
  const full = details === true || inTerminal(view);
  const { unvalued, overallScore } = totals;
  const caveats = [gradeCoverage(valuation), estimateLine(valuation)].filter(Boolean);
  const shown = full ? held : held.slice(0, PHONE_ROWS - caveats.length);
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
    title: `Your portfolio: ${overall(overallScore, settings)}`,
    subtitle: valued
      ? `${money(totals.value, currency)} in ${plural(priced, 'holding')}${unvalued > 0 ? `, and ${unvalued} with no value` : ''}`
      : undefined,
    tone: overallScore === undefined ? 'neutral' : toneOf(gradeOf(overallScore, settings.aPlusThreshold)),
    table: tableOf(shown, currency, full),
    sections: [
      {
        rows: lines(
          ...caveats,
          feesLine(valuation),
          valued &&
            priced > 1 &&
            full &&
            `Concentration: the largest is ${percent(totals.largestWeight)}${priced > 5 ? ` and the top five ${percent(totals.topFiveWeight)}` : ''}, like ${totals.effectiveHoldings.toFixed(1)} equal holdings.`,
          customCriteria(settings, ASSET_TYPES),
        ),
      },
      ...allocationSections(allocation, full),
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
