import type { Context } from '../../core/operation.ts';
import { fromDay, type IsoDate, toDay } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { indicatorNamed, type QuotedIndicator } from '../../market/indicators.ts';
import type { Market } from '../../market/market.ts';
import { sinceLastDoubt } from '../../market/prices/doubts.ts';
import type { Asset, Origin, Prices, Snapshot, Source } from '../../market/provider.ts';
import type { Intraday, PriceQuote } from '../../market/quotes.ts';
import { PERIODS, type Period, periodStart } from '../../market/returns.ts';
import { withoutLabels } from '../../market/symbols.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { EMPTY_SERIES, indexAt, lastDay, type Series, slice, upTo } from '../../scoring/series.ts';
import { gradeReading } from '../../screening/assess.ts';
import { loadView } from '../score/views/index.ts';
import { orNote, type Viewed } from '../score/views/view.ts';

export const CHART_PERIODS = ['1d', ...PERIODS] as const;
export type ChartPeriod = (typeof CHART_PERIODS)[number];

/** What the picture shows. A period of a day has `session`, and a longer one has `closes`. */
interface Drawn {
  period: ChartPeriod;
  session: Intraday['points'];
  closes: Series;
  /** False where the closes begin after the period does. */
  whole: boolean;
}

export interface PriceResult {
  /** An asset's symbol, or an indicator's name. */
  label: string;
  quote: PriceQuote;
  indicator?: QuotedIndicator;
  asset?: Asset;
  /** Set for an asset that has a grade. */
  viewed?: Viewed;
  drawn: Drawn;
  notes: string[];
  sources: Source[];
  origin: Origin;
}

/** The indicator that the text means. A ticker in capitals or after `$` keeps its meaning, where it is listed. */
export async function indicatorMeant(
  typed: string,
  type: string | undefined,
  market: Market,
): Promise<QuotedIndicator | undefined> {
  const text = withoutLabels(typed).trim();
  const indicator = type ? undefined : indicatorNamed(text);
  if (!indicator?.symbol) return undefined;
  const ticker = /^(\$[a-zA-Z]{1,5}|[A-Z]{1,5})$/.test(text) ? await market.lookUp(text) : undefined;
  // Some small coin goes by almost any word.
  const isListed = ticker?.symbol === text.replace('$', '').toUpperCase() && !traitsOf(ticker.type).onChain;
  return isListed ? undefined : { ...indicator, symbol: indicator.symbol };
}

interface ChartRequest {
  /** The symbol of its quote, if that quote is a live one. */
  live?: string;
  period?: ChartPeriod;
  date: IsoDate;
  closes(period: Period): Promise<Prices | undefined>;
}

/** Without a period it draws the latest session, or the last month where there are only daily closes. */
async function draw({ live, period, date, closes }: ChartRequest, context: Context, notes: string[]): Promise<Drawn> {
  const longer = period === '1d' ? undefined : period;
  const session = !longer && live ? await orNote(context.services.market.intraday(live, context), notes) : undefined;
  if (session && session.points.length > 1)
    return { period: '1d', session: session.points, closes: EMPTY_SERIES, whole: true };

  const shown = longer ?? '1m';
  const prices = await orNote(closes(shown), notes);
  const all = upTo(prices ? sinceLastDoubt(prices) : EMPTY_SERIES, toDay(date));
  const start = indexAt(all, periodStart(shown, lastDay(all) ?? 0, date));
  const within = slice(all, Math.max(0, start));
  if (within.days.length < 2) notes.push('There are no earlier prices to draw.');
  else if (start < 0) notes.push(`Its usable prices begin on ${fromDay(within.days[0] as number)}.`);
  else if (period === '1d') notes.push('The source has daily closes only, so the chart shows a month.');
  return { period: shown, session: [], closes: within, whole: start >= 0 };
}

const sourceOf = ({ source, date }: PriceQuote): Source => ({ name: source, what: 'prices', date });

async function indicatorPrice(
  indicator: QuotedIndicator,
  period: ChartPeriod | undefined,
  context: Context,
): Promise<PriceResult> {
  const { market } = context.services;
  const { name, symbol, series } = indicator;
  const { quotes, origin } = await market.quotes([symbol], context);
  const quote = quotes.get(symbol);
  if (!quote) {
    if (origin.warnings.length > 0) throw new UserError(origin.warnings.join(' '), 'unavailable');
    const funds = indicator.funds ? ` A fund that tracks it has a grade: /score ${indicator.funds[0]}.` : '';
    const folder = series && market.providers.some((provider) => provider.name === 'files');
    const advice = folder ? ` A data folder gives it as the macro series ${series}.` : '';
    throw new UserError(`${name} has no grade, and no data provider has its price.${funds}${advice}`, 'not_found');
  }
  const notes: string[] = [];
  const closes = (): Promise<Prices | undefined> => market.indicatorCloses(indicator, context);
  const drawn = await draw({ live: quote.time ? symbol : undefined, period, date: quote.date, closes }, context, notes);
  return { label: name, quote, indicator, drawn, notes, sources: [sourceOf(quote)], origin };
}

/** A quote and a checked close that are further apart than this, as a fraction, may not be of the same thing. */
const AGREEMENT = 0.1;

/**
 * The quote, where it agrees with the checked closes, and else the last close. A missed split would otherwise show as
 * the day's change, and a coin's symbol can be that of another coin.
 */
function trustedQuote(quote: PriceQuote | undefined, snapshot: Snapshot): PriceQuote | undefined {
  const { asset, price, dayChange, priceDoubt: doubt, range, sources } = snapshot;
  if (!price) return traitsOf(asset.type).onChain ? undefined : quote;
  const lastClose: PriceQuote = {
    symbol: asset.symbol,
    name: asset.name,
    type: 'other',
    price: price.value,
    currency: price.currency,
    date: price.date,
    change: dayChange,
    previousClose: dayChange === undefined ? undefined : price.value / (1 + dayChange),
    yearHigh: range?.high,
    yearLow: range?.low,
    doubt,
    source: (sources.find(({ what }) => what === 'prices') ?? sources[0])?.name ?? '',
  };
  if (!quote?.time || quote.currency !== price.currency || quote.date < price.date) return lastClose;
  const before = quote.date > price.date ? price.value : lastClose.previousClose;
  const agrees = (value?: number, checked?: number): boolean =>
    !!value && !!checked && Math.abs(value / checked - 1) <= AGREEMENT;
  if (agrees(quote.previousClose, before)) return { ...quote, doubt };
  if (!agrees(quote.price, price.value)) return lastClose;
  return { ...quote, previousClose: before, change: before && quote.price / before - 1, doubt };
}

export async function loadPrice(
  text: string,
  type: string | undefined,
  period: ChartPeriod | undefined,
  context: Context,
): Promise<PriceResult> {
  const { services, settings } = context;
  const { market } = services;
  const indicator = await indicatorMeant(text, type, market);
  if (indicator) return indicatorPrice(indicator, period, context);

  const { asset, others } = await market.resolve(text, type, settings);
  const symbol = traitsOf(asset.type).onChain ? `${asset.symbol}-USD` : asset.symbol;
  const reading = await market.read(asset, context);
  const { snapshot, origin } = reading;
  const current = origin.provider === 'live' ? await market.quotes([symbol], context) : undefined;
  const quote = trustedQuote(current?.quotes.get(symbol), snapshot);
  if (!quote) throw new UserError(`No data provider has a price for ${asset.symbol}.`, 'not_found');

  const graded = gradeReading(reading, settings);
  const longer = period === '1d' ? undefined : period;
  const request = { market, settings, options: context, period: longer };
  const notes: string[] = [];
  const closes = async (shown: Period): Promise<Prices | undefined> =>
    origin.builtIn ? undefined : market.prices(asset, { ...context, span: shown === '5y' ? 'long' : undefined });
  const [viewed, drawn] = await Promise.all([
    graded.graded ? loadView(longer && 'performance', { ...reading, graded, others }, request) : undefined,
    draw({ live: quote.time ? symbol : undefined, period, date: quote.date, closes }, context, notes),
  ]);
  const warnings = [...new Set([...origin.warnings, ...(current?.origin.warnings ?? [])])];
  const sources = [sourceOf(quote)];
  return {
    label: asset.symbol,
    quote,
    asset: snapshot.asset,
    viewed,
    drawn,
    notes,
    sources,
    origin: { ...origin, warnings },
  };
}
