import { z } from 'zod';
import { type FactLine, fact, type Subjects } from '../../core/fact.ts';
import { operation } from '../../core/operation.ts';
import { asOfInput, date, known, number, symbolInput, text, texts, typeInput } from '../../core/schemas.ts';
import { fromDay } from '../../lib/dates.ts';
import { viewedJson, viewedSchema } from '../score/views/index.ts';
import { levelOf, periodMove, priceCard, priceChart, timing } from './card.ts';
import { CHART_PERIODS, loadPrice, type PriceResult } from './load.ts';
import { quoteFields, quoteJson, showChange } from './quote-text.ts';

const always = { symbol: true, name: true, as_of: true, price: true, day_change: true } as const;

/** For an asset that has a grade, it has every field of a Score. */
const priceSchema = viewedSchema
  .partial()
  .extend({
    ...viewedSchema.pick({ ...always, sources: true, built_in: true, warnings: true }).shape,
    quote: z.object({
      value: number.describe('The latest price. A yield is in percent'),
      ...quoteFields,
      day_high: known,
      day_low: known,
      high_52w: known,
      low_52w: known,
      doubt: text.nullable().describe('Why the price may be wrong'),
    }),
    chart: z.object({
      period: z.enum(CHART_PERIODS),
      points: z.array(z.object({ at: z.union([date, z.iso.datetime()]), value: number })),
    }),
    notes: texts.describe('What the chart lacks'),
  })
  .meta({
    id: 'Price',
    description: 'Only a graded asset has the optional fields. `quote` can be newer than `price`.',
  });

function priceJson({
  quote,
  asset,
  label,
  viewed,
  drawn,
  notes,
  sources,
  origin,
}: PriceResult): z.output<typeof priceSchema> {
  const { closes, session, period } = drawn;
  const fields = quoteJson(quote);
  return {
    symbol: asset?.symbol ?? quote.symbol,
    name: asset?.name ?? label,
    as_of: quote.date,
    price: { value: quote.price, currency: quote.currency ?? 'USD', date: quote.date },
    day_change: fields.change,
    sources,
    built_in: origin.builtIn === true,
    ...(viewed && viewedJson(viewed)),
    warnings: origin.warnings,
    quote: {
      value: quote.price,
      ...fields,
      day_high: quote.dayHigh ?? null,
      day_low: quote.dayLow ?? null,
      high_52w: quote.yearHigh ?? null,
      low_52w: quote.yearLow ?? null,
      doubt: quote.doubt ?? null,
    },
    chart: {
      period,
      points: [
        ...session.map(({ time, price }) => ({ at: new Date(time).toISOString(), value: price })),
        ...Array.from(closes.days, (day, i) => ({ at: fromDay(day), value: closes.values[i] as number })),
      ],
    },
    notes,
  };
}

function priceFacts(result: PriceResult, subjects: Subjects): FactLine[] {
  const { label, quote, indicator, asset, notes, origin } = result;
  const subject = asset ? subjects.asked(asset) : 'indicator';
  const [level, change, move] = [levelOf(result, quote.price), showChange(quote, indicator?.kind), periodMove(result)];
  const cautions = [
    ...(origin.builtIn ? ['These are built-in figures, and are not live'] : []),
    ...(quote.doubt ? [`The price is in doubt: ${quote.doubt}`] : []),
    ...notes,
  ];
  const name = asset ? subject : label;
  // Several indicators can be read in one answer, so each has names of its own.
  const key = (what: string): string =>
    asset ? what : `${label.toLowerCase().replace(/\W+/g, '_').replace(/^_|_$/g, '')}_${what}`;
  return [
    fact(subject, key('price'), `${name} is at ${level} (${quote.date})`, level),
    ...(change ? [fact(subject, key('day_change'), `${name} moved ${change} on ${quote.date}`, change)] : []),
    ...(move ? [fact(subject, key('period_change'), `${name}, ${move}`, move)] : []),
    fact(subject, key('price_time'), timing(result)),
    ...cautions.map((note, i) => fact(subject, key(`price_note_${i + 1}`), note)),
  ];
}

export const price = operation({
  name: 'price',
  description: 'The latest price of an asset, index, yield, commodity or currency pair.',
  input: z.object({ symbol: symbolInput, type: typeInput, period: z.enum(CHART_PERIODS).optional(), as_of: asOfInput }),
  output: priceSchema,
  effect: 'read',
  run: ({ symbol, type, period }, context) => loadPrice(symbol, type, period, context),
  json: priceJson,
  card: priceCard,
  chart: priceChart,
  facts: priceFacts,
  assets: ({ asset }) => (asset ? [asset] : []),
});
