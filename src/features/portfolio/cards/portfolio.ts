import { bullets, type Card, type Cell, card, lines, type Section, type Table, toneOf } from '../../../core/card.ts';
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
import { groupBy, unique } from '../../../lib/collections.ts';
import { formatFigure, listed, money, percent, plural, signedPercent, someOf } from '../../../lib/format.ts';
import { gradeOf, showScore } from '../../../scoring/grades.ts';
import { ASSET_TYPES, traitsOf } from '../../../scoring/registry.ts';
import type { Settings } from '../../../scoring/settings.ts';
import { sum } from '../../../scoring/statistics.ts';
import { type Allocation, type Slice, UNKNOWN } from '../allocation.ts';
import { isMutualFund, labelOf } from '../holdings.ts';
import type { PortfolioResult } from '../portfolio.ts';
import { titleOf } from '../title.ts';
import { quotedPrice, type Valuation, type ValuedHolding } from '../valuation.ts';
import { accountSections, earningsRows, mixLine, roundly, unplacedLine } from './picture.ts';

/** The table gives way to what must be said under it, down to its fewest rows. */
const PHONE = { rows: 10, fewestRows: 3, mostRows: 6, notices: 4 };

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

/** A fund's name opens with its maker's, so it is the last words that tell two funds apart. */
function endOf(title: string, width: number): string {
  const words = title.split(' ');
  while (words.length > 2 && words.join(' ').length > width) words.shift();
  return clipped(words.join(' '), width);
}

function tableOf(
  held: readonly ValuedHolding[],
  { cash, whole, settings: { currency } }: Valuation,
  full: boolean,
): Table {
  const gains = held.some(({ gain }) => gain !== undefined);
  const amount = (value: number): string => (full ? money(value, currency) : roundly(value, currency));
  const balances = [...groupBy(cash, ({ kind }) => (kind ? 'Bonds' : 'Cash'))].map(([name, own]) => {
    const value = sum(own.map((each) => each.value ?? 0));
    return [name, '', percent(value / (whole || 1)), amount(value), ...(gains ? [''] : [])].map((text) => ({ text }));
  });
  const figures = ['Weight', 'Value', ...(gains ? ['Gain'] : [])];
  return {
    columns: [{ title: 'Asset' }, { title: 'Grade' }, ...figures.map((title) => ({ title, align: 'right' as const }))],
    rows: held
      .map(({ holding, scored, share: weight, value, gain }): Cell[] => [
        { text: endOf(titleOf(holding), full ? 40 : 16) },
        scored ? gradeCell(scored.graded) : { text: 'none', tone: 'neutral' },
        { text: weight === undefined ? '' : percent(weight) },
        { text: value === undefined ? '' : amount(value) },
        ...(gains ? [gainCell(gain)] : []),
      ])
      .concat(balances),
  };
}

function subtitleOf({ totals, whole, cash, lines: held, settings }: Valuation, accounts: number): string | undefined {
  if (totals.value === 0 && cash.length === 0) return undefined;
  const { unvalued } = totals;
  const parts = [
    ...(held.length > 0 ? [plural(held.length - unvalued, 'holding')] : []),
    ...(cash.some(({ kind }) => kind) ? ['bonds'] : []),
    ...(cash.some(({ kind }) => !kind) ? ['cash'] : []),
  ];
  const where = accounts > 1 ? `, across ${accounts} accounts` : '';
  return `${money(whole, settings.currency)} in ${listed(parts)}${where}${unvalued > 0 ? `, and ${unvalued} with no value` : ''}`;
}

function unconvertedLine({ cash, settings }: Valuation): string | undefined {
  const labels = cash.flatMap(({ label, value, currency }) => (value === undefined ? [currency ?? label] : []));
  return labels.length > 0
    ? `Cash in ${someOf(unique(labels))} is left out, since it has no rate to ${settings.currency}.`
    : undefined;
}

export function portfolioCard(
  { valuation, allocation, picture, details }: PortfolioResult,
  options: CardOptions,
): Card {
  const { totals, settings, lines: held } = valuation;
  const full = details === true || inTerminal(options);
  const { unvalued, overallScore } = totals;
  const caveats = [gradeCoverage(valuation), estimateLine(valuation), unconvertedLine(valuation)];
  const told = full ? picture.notices : picture.notices.slice(0, PHONE.notices);
  const more = picture.notices.length - told.length;
  const notices = [...bullets(told.map(({ text }) => text)), ...lines(more > 0 && `Details has ${more} more.`)];
  const summary = [
    ...lines(unplacedLine(picture.mix), mixLine(picture.mix)),
    ...earningsRows(picture, valuation, full),
    ...lines(...caveats, feesLine(valuation)),
  ];
  const room = Math.min(PHONE.mostRows, Math.max(PHONE.fewestRows, PHONE.rows - notices.length - summary.length));
  const shown = full ? held : held.slice(0, room);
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
    subtitle: subtitleOf(valuation, picture.accounts.length),
    tone: overallScore === undefined ? 'neutral' : toneOf(gradeOf(overallScore, settings.aPlusThreshold)),
    table: tableOf(shown, valuation, full),
    sections: [
      { rows: notices },
      {
        rows: summary.concat(
          lines(
            valued &&
              priced > 1 &&
              full &&
              `Concentration${valuation.cash.length > 0 ? ', without the cash' : ''}: the largest is ${percent(totals.largestWeight)}${priced > 5 ? ` and the top five ${percent(totals.topFiveWeight)}` : ''}, like ${totals.effectiveHoldings.toFixed(1)} equal holdings.`,
            customCriteria(settings, ASSET_TYPES),
          ),
        ),
      },
      ...(full ? [...accountSections(picture, valuation), ...allocationSections(allocation)] : []),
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
    buttons: [
      { label: 'Improve', command: '/portfolio improve' },
      ...(valuation.target ? [] : [{ label: 'Set a target', command: '/portfolio target' }]),
      ...(details ? [] : [{ ...all, inPlace: true }]),
    ],
  });
}

/** A share from here on is shown as 100%. */
const WHOLE = 0.9995;

export const overall = (score: number | undefined, { aPlusThreshold }: Settings): string =>
  score === undefined ? 'no overall grade' : `${gradeOf(score, aPlusThreshold)} ${showScore(score, aPlusThreshold)}`;

export const toTheCent = (amount: number, currency: string): string => money(Number(amount.toFixed(2)), currency);

/** What the shares are of. */
const moneyOf = ({ totals, cash }: Valuation): string =>
  totals.unvalued > 0 ? 'the known value' : cash.length > 0 ? 'holdings' : 'the money';

export function gradeCoverage(valuation: Valuation): string | undefined {
  const { totals, settings } = valuation;
  const { score, overallScore, gradedShare, unvalued } = totals;
  if (score === undefined) return undefined;
  const share = `${percent(gradedShare)} of ${moneyOf(valuation)}`;
  if (overallScore !== undefined) return gradedShare < WHOLE || unvalued > 0 ? `The grade covers ${share}.` : undefined;
  const why =
    gradedShare > 0.5
      ? `${plural(unvalued, 'holding has', 'holdings have')} no usable price or cost, and may be most of the money`
      : `Only ${share} is graded`;
  return `${why}. The graded part is ${overall(score, settings)}.`;
}

function feesLine(valuation: Valuation): string | undefined {
  const { totals, settings, lines: held } = valuation;
  const { yearlyFees, feeShare, feesMostlyKnown, value } = totals;
  const hasFunds = held.some(({ holding }) => isMutualFund(holding) || traitsOf(holding.asset?.type).hasFee);
  if (!hasFunds || value === 0) return undefined;
  const amount = toTheCent(yearlyFees, settings.currency);
  const share = `${percent(feeShare)} of ${moneyOf(valuation)}`;
  if (!feesMostlyKnown || (yearlyFees === 0 && feeShare < WHOLE)) {
    const lack = feeShare < WHOLE ? `not known for ${percent(1 - feeShare)} of ${moneyOf(valuation)}` : 'not all known';
    return `Yearly fund fees: ${lack}${yearlyFees > 0 ? `; at least ${amount}` : ''}.`;
  }
  const rate = formatFigure(Number((yearlyFees / (value * feeShare)).toFixed(5)), 'fee');
  return `Yearly fund fees: ${amount} (${rate})${feeShare < WHOLE ? `, on the ${share} whose fee is known` : ''}.`;
}

function estimateLine({ totals, cash, lines: held }: Valuation): string | undefined {
  const has = (basis: string): boolean => held.some(({ price }) => price?.basis === basis);
  const bases = [has('file') && "your file's prices", has('cost') && 'cost'].filter(Boolean).join(' or ');
  return bases
    ? `${percent(totals.estimatedShare)}${cash.length > 0 ? ' of holdings' : ''} has no quote, and counts at ${bases}.`
    : undefined;
}

function allocationSections({ types, sectors, throughFunds, notes }: Allocation): Section[] {
  const known = sectors.filter(({ name }) => name !== UNKNOWN);
  const through = throughFunds > 0 && `${percent(throughFunds)} of the money is placed by what its funds hold.`;
  const rows = (slices: readonly Slice[]): Section['rows'] =>
    slices.map(({ name, weight }) => ({ label: name, text: percent(weight) }));
  return [
    { heading: 'By type', rows: rows(types) },
    { heading: 'By sector', rows: [...rows(known.length > 0 ? sectors : []), ...lines(through, ...notes)] },
  ];
}
