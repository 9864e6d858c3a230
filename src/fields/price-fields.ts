import { PERIOD_LABELS, PERIODS, type Period } from '../market/returns.ts';
import type { ExtraField, FieldSource, Figure, Subject } from './field.ts';

const figure = (value: number | undefined, period?: string): Figure | undefined =>
  value === undefined ? undefined : { value, period };

/** A change, as a fraction, that ends at the last price. */
const change = (
  field: Omit<ExtraField, 'unit' | 'read'>,
  of: (source: FieldSource) => number | undefined,
): ExtraField => ({
  ...field,
  unit: 'percent',
  signed: true,
  read: ({ snapshot }) => figure(of(snapshot), snapshot.price && `to ${snapshot.price.date}`),
});

const from =
  (end: 'high' | 'low') =>
  ({ price, range }: FieldSource): number | undefined =>
    price && range && price.value / range[end] - 1;

const extreme = (end: 'high' | 'low'): ExtraField => ({
  name: `${end}_52w`,
  label: `52-week ${end}`,
  unit: 'price',
  definition: `The ${end}est adjusted close of 52 weeks.`,
  read: ({ snapshot: { price, range } }) =>
    price && range && { value: range[end], currency: price.currency, period: `adjusted closes to ${price.date}` },
});

const RETURN_ALIASES: Readonly<Record<Period, string>> = {
  '1w': '1w week weekly return_week',
  '1m': '1m month monthly return_month',
  '3m': '3m quarter',
  ytd: 'ytd ytd_return',
  '1y': '1y year return returns performance return_year',
  '5y': '5y',
};

function ofCalendarYear({ snapshot: { price, returns, yearReturns } }: Subject, year: number): Figure | undefined {
  const isRunning = price?.date.startsWith(String(year));
  return isRunning
    ? figure(returns?.ytd, `${year} to ${price?.date}`)
    : figure(yearReturns?.[year], `calendar ${year}`);
}

/** Every type has these. */
export const PRICE_FIELDS: readonly ExtraField[] = [
  {
    name: 'price',
    label: 'price',
    unit: 'price',
    aliases: 'share_price stock_price last close quote trading_at',
    definition: 'The last price, in the currency that the asset trades in. A price in doubt counts as unknown.',
    read: ({ snapshot: { price, priceDoubt } }) =>
      price && !priceDoubt ? { value: price.value, currency: price.currency, period: `on ${price.date}` } : undefined,
  },
  change(
    {
      name: 'change',
      label: 'change on the day',
      title: 'Day',
      aliases: '1d day daily today day_change return_1d',
      definition: 'The last price against the close before it.',
    },
    ({ dayChange }) => dayChange,
  ),
  change(
    {
      name: 'from_high',
      label: 'distance from its 52-week high',
      title: 'From high',
      aliases: 'off_high below_high from_peak off_peak from_52_week_high off_52_week_high below_52_week_high',
      definition: 'The last price against the highest adjusted close of 52 weeks, so it is never above zero.',
    },
    from('high'),
  ),
  change(
    {
      name: 'from_low',
      label: 'distance from its 52-week low',
      title: 'From low',
      aliases: 'off_low above_low from_52_week_low off_52_week_low above_52_week_low',
      definition: 'The last price against the lowest adjusted close of 52 weeks, so it is never below zero.',
    },
    from('low'),
  ),
  extreme('high'),
  extreme('low'),
  ...PERIODS.map((period) =>
    change(
      {
        name: `return_${period}`,
        label: `${PERIOD_LABELS[period]} return`,
        title: period.toUpperCase(),
        aliases: RETURN_ALIASES[period],
        definition: `The ${PERIOD_LABELS[period]} gain or loss with dividends reinvested, as a total and not a yearly rate.`,
        longHistory: period === '5y',
      },
      ({ returns }) => returns?.[period],
    ),
  ),
];

/** `return` alone has always meant the last year's, so this is found only with a year: `return[2022]`. */
export const CALENDAR_RETURN: ExtraField = {
  ...change(
    {
      name: 'return',
      label: 'return',
      definition:
        'The gain or loss with dividends reinvested: of the last year, or with return[2022] of a calendar year.',
      longHistory: true,
    },
    ({ returns }) => returns?.['1y'],
  ),
  readYear: ofCalendarYear,
};
