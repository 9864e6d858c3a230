import { formatFigure, money, percent, plural } from '../../lib/format.ts';
import { type Allocation, type Slice, UNKNOWN } from '../../portfolio/allocation.ts';
import type { Totals } from '../../portfolio/totals.ts';
import type { Valuation } from '../../portfolio/valuation.ts';
import { gradeOf, showScore } from '../../scoring/grades.ts';
import type { Settings } from '../../scoring/settings.ts';
import { lines, type Section } from '../card.ts';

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

export function feesLine({ totals, settings, lines: held }: Valuation): string | undefined {
  const { yearlyFees, feeShare, feesMostlyKnown, value } = totals;
  const hasFunds = held.some(({ fund, holding }) => fund || holding.asset?.type === 'etf');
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

export function estimateLine({ totals, lines: held }: Valuation): string | undefined {
  const has = (basis: string): boolean => held.some(({ price }) => price?.basis === basis);
  const bases = [has('file') && "your file's prices", has('cost') && 'cost'].filter(Boolean).join(' or ');
  return bases ? `${percent(totals.estimatedShare)} has no quote, and counts at ${bases}.` : undefined;
}

const inLine = (slices: readonly Slice[]): string =>
  slices
    .map(({ name, weight }) => `${SHORT_NAMES[name] ?? name} ${weight < 0.01 ? '<1' : Math.round(weight * 100)}%`)
    .join(' · ');

export function allocationSections({ types, sectors, throughFunds, notes }: Allocation, full: boolean): Section[] {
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
