import { MULTIPLES, type Multiple } from '../market/valuation/valuation.ts';
import { freeCashFlow, type Statement } from '../scoring/statements.ts';
import { quantile, ratio } from '../scoring/statistics.ts';
import type { ExtraField, Field, FieldSource, Figure } from './field.ts';
import { fiscalYear, latestWith, ofFiscalYear, usdPerUnit } from './statement-fields.ts';

type Of = NonNullable<Field['of']>;
type Formula = (marketValue: number | undefined, amount: number | undefined) => number | undefined;

/** A shorter history says little of what is usual. */
const LEAST_MONTHS = 36;

/** In the currency of its statements. A quote's count of shares is the newest, but a past date has no quote. */
function marketValueOf(source: FieldSource): number | undefined {
  const { market_cap: quoted } = source.figures;
  return typeof quoted === 'number' ? ratio(quoted, usdPerUnit(source)) : source.valuation?.marketValue;
}

/** Reads the market value against one amount: now, and at the end of a fiscal year. */
const against = (of: Of, formula: Formula): Required<Pick<Field, 'read' | 'readYear' | 'longHistory'>> => ({
  longHistory: 'years',
  read({ snapshot }) {
    const statement = latestWith(snapshot, [{ of }]);
    const value = formula(marketValueOf(snapshot), statement && of(statement));
    return value === undefined ? undefined : { value, period: `on its accounts to ${statement?.periodEnd}` };
  },
  readYear({ snapshot }, year) {
    const statement = fiscalYear(snapshot, year);
    const value = statement && formula(snapshot.valuation?.yearEnds[statement.periodEnd], of(statement));
    return value === undefined ? undefined : { value, period: `on ${statement?.periodEnd}` };
  },
});

const OWN_EARNINGS = against(MULTIPLES.price_earnings, ratio);

/** The P/E that is graded is the quote's, and a quote without one tells of a loss. Only with no quote is it worked out. */
export const PRICE_EARNINGS: typeof OWN_EARNINGS = {
  ...OWN_EARNINGS,
  read(subject) {
    const { price_earnings: quoted, market_cap: size } = subject.snapshot.figures;
    if (typeof quoted === 'number') return quoted > 0 ? { value: quoted } : undefined;
    return size === undefined ? OWN_EARNINGS.read(subject) : undefined;
  },
};

const READERS: Readonly<Record<Multiple, typeof OWN_EARNINGS>> = {
  price_earnings: PRICE_EARNINGS,
  price_sales: against(MULTIPLES.price_sales, ratio),
  price_book: against(MULTIPLES.price_book, ratio),
};

export const multipleOf = (snapshot: FieldSource, multiple: Multiple): number | undefined =>
  READERS[multiple].read({ snapshot })?.value as number | undefined;

/** Where a multiple stands in its own last five years. The usual range is the middle half of them. */
export interface Standing {
  months: number;
  low: number;
  median: number;
  high: number;
  /** From 0 to 100. It is absent where the multiple has no value now. */
  percentile?: number;
}

export function standingOf(snapshot: FieldSource, multiple: Multiple): Standing | undefined {
  const past = snapshot.valuation?.history[multiple]?.filter((value) => value !== null) ?? [];
  if (past.length < LEAST_MONTHS) return undefined;
  const now = multipleOf(snapshot, multiple);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(past, share)) as [number, number, number];
  const percentile = now && Math.round((100 * past.filter((value) => value < now).length) / past.length);
  return { months: past.length, low, median, high, percentile };
}

const payoutOf = ({ lines, netIncome }: Statement): number | undefined => ratio(lines?.dividends_paid, netIncome);

/** Where the statements have no dividends, the yield times the P/E is the same ratio for one share. */
function payoutRatio(source: FieldSource): Figure | undefined {
  const statement = latestWith(source, [
    { of: ({ lines }) => lines?.dividends_paid },
    { of: MULTIPLES.price_earnings },
  ]);
  if (statement?.lines?.dividends_paid !== undefined) {
    const value = payoutOf(statement);
    return value === undefined ? undefined : { value, period: `12 months to ${statement.periodEnd}` };
  }
  const [paid, multiple] = [source.figures.dividend_yield, multipleOf(source, 'price_earnings')];
  return typeof paid === 'number' && multiple ? { value: paid * multiple } : undefined;
}

/** A type that has statements has these. They change no score. */
export const VALUATION_FIELDS: readonly ExtraField[] = [
  {
    name: 'price_sales',
    label: 'price to sales',
    title: 'P/S',
    unit: 'ratio',
    aliases: 'ps p_s price_to_sales',
    definition: "The market value over a year's revenue.",
    ...READERS.price_sales,
  },
  {
    name: 'price_book',
    label: 'price to book',
    title: 'P/B',
    unit: 'ratio',
    aliases: 'pb p_b price_to_book',
    definition: 'The market value over equity. With negative equity there is none.',
    ...READERS.price_book,
  },
  {
    name: 'fcf_yield',
    label: 'free cash flow yield',
    title: 'FCF yield',
    unit: 'percent',
    aliases: 'free_cash_flow_yield',
    definition: "A year's free cash flow over the market value.",
    ...against(freeCashFlow, (value, cash) => ratio(cash, value)),
  },
  {
    name: 'payout_ratio',
    label: 'payout ratio',
    title: 'Payout',
    unit: 'percent',
    aliases: 'payout',
    definition: 'The share of net income that is paid out as dividends. After a loss there is none.',
    read: ({ snapshot }) => payoutRatio(snapshot),
    readYear: ofFiscalYear(payoutOf),
  },
  {
    name: 'pe_percentile',
    label: 'P/E percentile',
    unit: 'ratio',
    aliases: 'p_e_percentile',
    definition: 'From 0 to 100, in how many of the months of its last five years its P/E was lower than it is now.',
    read({ snapshot }) {
      const { percentile, months } = standingOf(snapshot, 'price_earnings') ?? {};
      return percentile === undefined
        ? undefined
        : { value: percentile, period: `of its last ${months} months with one` };
    },
  },
];
