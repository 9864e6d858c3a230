import { type IsoDate, toDay } from '../../../lib/dates.ts';
import { ASSET_TYPES } from '../../../scoring/registry.ts';
import { align, type Series, upTo } from '../../../scoring/series.ts';
import { currencyPair, indicatorWithSymbol, type QuotedIndicator } from '../../indicators.ts';
import type { Prices } from '../../provider.ts';
import { type PriceQuote, quoteOfCloses } from '../../quotes.ts';
import type { Quote } from '../../vendors/vendor.ts';
import { type DataSet, SOURCE } from './data-set.ts';

const until = (closes: Series, date: IsoDate | undefined): Series => (date ? upTo(closes, toDay(date)) : closes);

/** A folder gives each currency against the dollar, so any pair is one such series over another. */
function pairCloses(data: DataSet, currencies: readonly string[]): Series | undefined {
  const { series } = data.macroTable();
  const rates = currencies.map((currency) => series[`${currency.toLowerCase()}_per_usd`]);
  const known = rates.find((each) => each !== undefined);
  const dollar = known && { days: known.days, values: known.values.map(() => 1) };
  const [base, quoted] = rates.map((each, i) => (currencies[i] === 'USD' ? dollar : each));
  if (!base || !quoted) return undefined;
  const [under, over] = align(base, quoted);
  return { days: over.days, values: over.values.map((value, i) => value / (under.values[i] as number)) };
}

/** An indicator's closes, from the macro series. */
export async function indicatorCloses(
  data: DataSet,
  { symbol, series }: QuotedIndicator,
  date: IsoDate | undefined,
): Promise<Prices | undefined> {
  await data.loadMacro();
  const pair = currencyPair(symbol);
  const closes = pair ? pairCloses(data, pair) : series && data.macroTable().series[series];
  return closes ? { closes: until(closes, date), currency: pair?.[1] ?? 'USD' } : undefined;
}

/** The last close of a listing, of a coin such as `BTC-USD`, or of an indicator. */
export async function lastClose(
  data: DataSet,
  symbol: string,
  date: IsoDate | undefined,
): Promise<PriceQuote | undefined> {
  const coin = /^(.+)-USD$/.exec(symbol)?.[1];
  const indicator = coin ? undefined : indicatorWithSymbol(symbol);
  if (indicator) {
    const prices = await indicatorCloses(data, indicator, date);
    return prices && quoteOfCloses({ symbol, name: indicator.name, type: 'other' }, prices, SOURCE, false);
  }
  for (const type of ASSET_TYPES.filter((each) => data.has(each) && each.traits.onChain === (coin !== undefined))) {
    await data.loadTable(type, 'assets');
    const row = data.assets(type).rows.get(coin ?? symbol);
    if (!row) continue;
    await data.load(type);
    const checked = data.closesReader(type)(row.asset.symbol, date);
    if (!checked) continue;
    const prices = { closes: until(checked.closes, date), doubts: checked.doubts, currency: row.currency };
    const listing = { symbol, name: row.asset.name, type: type.name as Quote['type'] };
    return quoteOfCloses(listing, prices, SOURCE, type.traits.tradesAtWeekends);
  }
  return undefined;
}
