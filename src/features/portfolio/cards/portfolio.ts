import { type Card, type Cell, card, lines, type Section, type Table, toneOf } from '../../../core/card.ts';
import {
  assetMenu,
  bannerOf,
  type CardOptions,
  clipped,
  customCriteria,
  type Dated,
  detailsButton,
  gradeCell,
  inTerminal,
  smallPrint,
  starNote,
  warningsOf,
} from '../../../core/card-parts.ts';
import { formatFigure, money, percent, plural, signedPercent } from '../../../lib/format.ts';
import { gradeOf, showScore } from '../../../scoring/grades.ts';
import { ASSET_TYPES, traitsOf } from '../../../scoring/registry.ts';
import type { Settings } from '../../../scoring/settings.ts';
import { type Allocation, type Slice, UNKNOWN } from '../allocation.ts';
import { isMutualFund, labelOf } from '../holdings.ts';
import type { PortfolioResult } from '../portfolio.ts';
import type { Totals } from '../totals.ts';
import { quotedPrice, type Valuation, type ValuedHolding } from '../valuation.ts';

const PHONE_ROWS = 6;

export const datesOf = ({ lines: held }: Valuation): Dated[] =>
  held.flatMap(({ reading }) => (reading ? { origin: reading.origin, asOf: reading.snapshot.asOf } : []));

export const smallPrintOf = (valuation: Valuation): string[] =>
  smallPrint(
    datesOf(valuation).map(({ asOf }) => asOf),
    valuation.lines.flatMap(({ reading }) => reading?.snapshot.sources ?? []),
  );

function positionOf(line: ValuedHolding): string {
  const { holding, price = quotedPrice(line) } = line;
  const amount = `${holding.quantity}${price ? ` × ${money(price.value, price.currency)}` : ' held'}`;
  return [amount, holding.asset?.name ?? holding.name].filter(Boolean).join(' · ');
}

const gainCell = (gain: number | undefined): Cell =>
  gain === undefined ? { text: '' } : { text: signedPercent(gain), tone: gain < 0 ? 'poor' : 'excellent' };

function tableOf(held: readonly ValuedHolding[], currency: string, full: boolean): Table {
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

export function portfolioCard({ valuation, allocation, details }: PortfolioResult, options: CardOptions): Card {
  const { totals, settings, lines: held } = valuation;
  const { currency } = settings;
  const full = details === true || inTerminal(options);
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
      warningsOf(datesOf(valuation), options),
    ],
    footer: [...starNote(shown.flatMap(({ scored }) => scored ?? [])), ...smallPrintOf(valuation)],
    menu: assetMenu(
      held.flatMap(({ scored }) => scored?.snapshot.asset ?? []),
      options,
    ),
    buttons: [{ label: 'Improve', command: '/portfolio improve' }, ...(details ? [] : [{ ...all, inPlace: true }])],
  });
}

/** A share from here on is shown as 100%. */
const WHOLE = 0.9995;
const PHONE_SECTORS = 3;
const SHORT_NAMES: Readonly<Record<string, string>> = {
  'Information Technology': 'Tech',
  'Communication Services': 'Communication',
  'Consumer Discretionary': 'Discretionary',
  'Consumer Staples': 'Staples',
};

export const overall = (score: number | undefined, { aPlusThreshold }: Settings): string =>
  score === undefined ? 'no overall grade' : `${gradeOf(score, aPlusThreshold)} ${showScore(score, aPlusThreshold)}`;

export const toTheCent = (amount: number, currency: string): string => money(Number(amount.toFixed(2)), currency);

/** What the shares are of. */
const moneyOf = ({ unvalued }: Totals): string => (unvalued > 0 ? 'the known value' : 'the money');

export function gradeCoverage({ totals, settings }: Valuation): string | undefined {
  const { score, overallScore, gradedShare, unvalued } = totals;
  if (score === undefined) return undefined;
  const share = `${percent(gradedShare)} of ${moneyOf(totals)}`;
  if (overallScore !== undefined) return gradedShare < WHOLE || unvalued > 0 ? `The grade covers ${share}.` : undefined;
  const why =
    gradedShare > 0.5
      ? `${plural(unvalued, 'holding has', 'holdings have')} no usable price or cost, and may be most of the money`
      : `Only ${share} is graded`;
  return `${why}. The graded part is ${overall(score, settings)}.`;
}

function feesLine({ totals, settings, lines: held }: Valuation): string | undefined {
  const { yearlyFees, feeShare, feesMostlyKnown, value } = totals;
  const hasFunds = held.some(({ holding }) => isMutualFund(holding) || traitsOf(holding.asset?.type).hasFee);
  if (!hasFunds || value === 0) return undefined;
  const amount = toTheCent(yearlyFees, settings.currency);
  const share = `${percent(feeShare)} of ${moneyOf(totals)}`;
  if (!feesMostlyKnown || (yearlyFees === 0 && feeShare < WHOLE)) {
    const lack = feeShare < WHOLE ? `not known for ${percent(1 - feeShare)} of ${moneyOf(totals)}` : 'not all known';
    return `Yearly fund fees: ${lack}${yearlyFees > 0 ? `; at least ${amount}` : ''}.`;
  }
  const rate = formatFigure(Number((yearlyFees / (value * feeShare)).toFixed(5)), 'fee');
  return `Yearly fund fees: ${amount} (${rate})${feeShare < WHOLE ? `, on the ${share} whose fee is known` : ''}.`;
}

function estimateLine({ totals, lines: held }: Valuation): string | undefined {
  const has = (basis: string): boolean => held.some(({ price }) => price?.basis === basis);
  const bases = [has('file') && "your file's prices", has('cost') && 'cost'].filter(Boolean).join(' or ');
  return bases ? `${percent(totals.estimatedShare)} has no quote, and counts at ${bases}.` : undefined;
}

const inLine = (slices: readonly Slice[]): string =>
  slices
    .map(({ name, weight }) => `${SHORT_NAMES[name] ?? name} ${weight < 0.01 ? '<1' : Math.round(weight * 100)}%`)
    .join(' · ');

function allocationSections({ types, sectors, throughFunds, notes }: Allocation, full: boolean): Section[] {
  const known = sectors.filter(({ name }) => name !== UNKNOWN);
  if (!full) {
    const shown = [...known.slice(0, PHONE_SECTORS), ...sectors.slice(known.length)];
    return [{ rows: lines(types.length > 1 && inLine(types), known.length > 0 && `Top sectors: ${inLine(shown)}`) }];
  }
  const through = throughFunds > 0 && `${percent(throughFunds)} of the money is placed by what its funds hold.`;
  const rows = (slices: readonly Slice[]): Section['rows'] =>
    slices.map(({ name, weight }) => ({ label: name, text: percent(weight) }));
  return [
    { heading: 'By type', rows: rows(types) },
    { heading: 'By sector', rows: [...rows(known.length > 0 ? sectors : []), ...lines(through, ...notes)] },
  ];
}
