import { z } from 'zod';
import { type FactLine, fact } from '../../core/fact.ts';
import { operation } from '../../core/operation.ts';
import { asOfInput, date, flag, number, text, texts } from '../../core/schemas.ts';
import { toDecimals } from '../../lib/rounding.ts';
import { describeAdjustments } from '../../scoring/adjustments.ts';
import { REGIME_NAMES } from '../../scoring/regime-text.ts';
import { marketStateSchema, quoteFields, quoteJson, showChange, showLevel } from '../price/quote-text.ts';
import { dateFact } from '../score/facts.ts';
import { indicatorsJson, indicatorsSchema } from '../score/json.ts';
import { marketCard, sectorsChart, showMovers, showReporters, showSectors, timingOf } from './card.ts';
import type { Mover } from './companies.ts';
import { loadOverview, type Overview } from './overview.ts';
import { regime } from './regime.ts';

const change = number.describe('On the day, as a fraction');
const moverSchema = z.object({ symbol: text, name: text, price: number, currency: text, change }).meta({ id: 'Mover' });

const marketSchema = regime.output
  .extend({
    market_state: marketStateSchema.describe('Of the US stock market'),
    indicators: z.array(
      z.object({ name: text, symbol: text, value: number.describe('A yield is in percent'), ...quoteFields }),
    ),
    regime_indicators: indicatorsSchema,
    moves_date: date.nullable().describe('The day of the sectors, gainers and losers'),
    sectors: z.array(z.object({ name: text, change, market_cap: number, companies: number })),
    gainers: z.array(moverSchema),
    losers: z.array(moverSchema),
    earnings: z.array(z.object({ symbol: text, name: text, date, estimated: flag })),
    notes: texts.describe('What is missing, and why'),
  })
  .meta({ id: 'Market' });

const moverJson = ({ asset: { symbol, name }, price, currency, change }: Mover): z.output<typeof moverSchema> => ({
  symbol,
  name,
  price,
  currency,
  change: toDecimals(change, 6),
});

function marketJson(overview: Overview): z.output<typeof marketSchema> {
  const { asOf, state, indicators, companies, regime: reading, notes, sources, origin } = overview;
  const { sectors = [], gainers = [], losers = [], earnings = [] } = companies ?? {};
  return {
    as_of: asOf,
    market_state: state ?? null,
    indicators: indicators.map(({ indicator: { name, symbol }, quote }) => ({
      name,
      symbol,
      value: quote.price,
      ...quoteJson(quote),
    })),
    moves_date: companies?.date ?? null,
    sectors: sectors.map(({ name, change, size, companies }) => ({
      name,
      change: toDecimals(change, 6),
      market_cap: Math.round(size),
      companies,
    })),
    gainers: gainers.map(moverJson),
    losers: losers.map(moverJson),
    earnings: earnings.map(({ asset: { symbol, name }, nextEarnings: { date, estimated = false } }) => ({
      symbol,
      name,
      date,
      estimated,
    })),
    regime: reading?.conditions.regime ?? 'unknown',
    regime_indicators: indicatorsJson(reading?.macro.indicators ?? {}),
    adjustments: reading ? describeAdjustments(reading.conditions) : [],
    notes,
    sources,
    built_in: origin.builtIn === true,
    warnings: origin.warnings,
  };
}

function marketFacts(overview: Overview): FactLine[] {
  const { asOf, indicators, companies, regime: reading, notes, origin } = overview;
  const { date, sectors = [], gainers = [], losers = [], earnings } = companies ?? {};
  const listing = (name: string, opening: string, shown: string | undefined): FactLine[] =>
    shown ? [fact('market', name, `${opening} ${shown}`, shown)] : [];
  const timing = timingOf(overview);
  return [
    dateFact('market', asOf, origin),
    ...(timing ? [fact('market', 'hours', timing)] : []),
    indicators.map(({ indicator: { name, kind, series = 'bitcoin' }, quote }) => {
      const moved = showChange(quote, kind);
      const shown = `${showLevel(quote.price, kind, quote.currency)}${moved ? `, ${moved} on the day` : ''}`;
      return fact('market', `${series}_today`, `${name} is at ${shown} (${quote.date})`, shown);
    }),
    ...listing('gainers', `The largest rises among large companies on ${date} are`, showMovers(gainers)),
    ...listing('losers', `The largest falls among large companies on ${date} are`, showMovers(losers)),
    ...listing('sectors', `The sectors on ${date}:`, showSectors(sectors)),
    ...listing('earnings', 'Reporting within a week:', earnings && showReporters(earnings)),
    ...listing('regime', 'The market regime is:', reading && REGIME_NAMES[reading.conditions.regime]),
    ...notes.map((note, i) => fact('market', `note_${i + 1}`, note)),
  ];
}

export const marketOverview = operation({
  name: 'market',
  description: "Today's indices, sectors, largest moves and coming earnings.",
  input: z.object({ as_of: asOfInput }),
  output: marketSchema,
  effect: 'read',
  run: (_input, context) => loadOverview(context),
  json: marketJson,
  card: marketCard,
  chart: sectorsChart,
  facts: marketFacts,
  assets: () => [],
});
