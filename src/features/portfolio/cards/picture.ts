import { lines, type Row, type Section } from '../../../core/card.ts';
import { clipped } from '../../../core/card-parts.ts';
import { capitalized, money, percent, plural, signedPercent, someOf } from '../../../lib/format.ts';
import { sum } from '../../../scoring/statistics.ts';
import type { PartSum } from '../earnings.ts';
import type { Mix } from '../mix.ts';
import type { Picture } from '../picture.ts';
import { titleOf } from '../title.ts';
import type { Valuation } from '../valuation.ts';
import { balanceRow } from './holdings.ts';

/** Cents are noise in a large amount, and cost a phone a column. */
export const roundly = (amount: number, currency: string): string =>
  Math.abs(amount) < 100
    ? money(Number(amount.toFixed(2)), currency)
    : money(Math.round(amount), currency).replace(/\.00$/, '');

const wholePercent = (weight: number): string => `${weight > 0 && weight < 0.01 ? '<1' : Math.round(weight * 100)}%`;

/** Nothing where most of the money is in no class, since the rest would be taken for the whole. */
export function mixLine({ parts, unplaced }: Mix): string | undefined {
  const unknown = sum(unplaced.map(({ value = 0 }) => value));
  if (sum(parts.map(({ value }) => value)) <= unknown) return undefined;
  const shown = parts
    .filter(({ value, target }) => value !== 0 || target)
    .map(({ assetClass, weight, target }) => {
      const aim = target === undefined ? '' : ` (target ${wholePercent(target)})`;
      return `${capitalized(assetClass)} ${wholePercent(weight)}${aim}`;
    });
  return `${unknown > 0 ? 'The rest: ' : ''}${shown.join(' · ')}`;
}

export function unplacedLine({ unplaced }: Mix): string | undefined {
  const valued = unplaced.filter(({ value }) => value);
  if (valued.length === 0) return undefined;
  const names = someOf(
    valued.map(({ holding }) => clipped(titleOf(holding), 30)),
    2,
  );
  const share = percent(sum(valued.map((line) => line.share ?? 0)));
  return `The split into stocks and bonds is not known for ${share} of your money (${names}).`;
}

const onPart = ({ coverage }: PartSum, what: string): string =>
  coverage < 0.995 ? `, on the ${wholePercent(coverage)} of holdings with ${what}` : '';

/** The gain, the income and the past year. */
export function earningsRows(
  { gain, income, year, mix }: Picture,
  { totals, settings: { currency } }: Valuation,
  full: boolean,
): Row[] {
  const basis = [
    year?.mixesCurrencies && 'each in its own currency',
    year && !year.indexHasDividends && 'the index without dividends',
  ].filter(Boolean);
  const isMixed = mix.parts.some(({ assetClass, weight }) => assetClass === 'bonds' && weight >= 0.1);
  // An income that is known for a small part would be taken for the whole.
  const showsIncome = income && income.coverage > 0.5;
  const least = income?.amount ? `; at least ${roundly(income.amount, currency)}` : '';
  return lines(
    gain &&
      `Total ${gain.amount < -0.005 ? 'loss' : 'gain'}: ${roundly(Math.abs(gain.amount), currency)} (${signedPercent(gain.rate)})${onPart(gain, 'a cost')}.`,
    showsIncome &&
      `Yearly income: about ${roundly(income.amount, currency)} (${percent(income.rate)})${onPart(income, 'a known yield')}.`,
    !showsIncome &&
      (full || income !== undefined) &&
      totals.value > 0 &&
      `Yearly income: not known for ${wholePercent(1 - (income?.coverage ?? 0))} of holdings${least}.`,
    full && !year && totals.value > 0 && 'Past year: too few prices are known to set it against the S&P 500.',
    year &&
      `Past year: today's holdings ${signedPercent(year.rate)}${onPart(year, 'prices')}; S&P 500${isMixed ? ', which is all stocks,' : ''} ${signedPercent(year.index)}${basis.length > 0 ? ` (${basis.join('; ')})` : ''}.`,
  );
}

export function accountSections({ accounts }: Picture, { cash, settings }: Valuation): Section[] {
  const isSeveral = accounts.length > 1;
  return [
    {
      heading: 'Accounts',
      rows: (isSeveral ? accounts : []).map(({ name, value, holdings }) => ({
        label: name,
        text: `${roundly(value, settings.currency)} · ${plural(holdings, 'holding')}`,
      })),
    },
    { heading: 'Cash and the like', rows: cash.map((balance) => balanceRow(balance, isSeveral)) },
  ];
}
