import { fromDay, type IsoDate, toDay } from '../../../lib/dates.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { type Series, upTo, valueAt } from '../../../scoring/series.ts';
import type { SourcedStatements } from '../../../scoring/statements.ts';
import { type CheckedPrices, checkPrices, knownOn } from '../../prices/check.ts';
import { type PriceEvidence, type QuoteEvidence, type ShareCount, sizeOf } from '../../prices/evidence.ts';
import { EXTREME } from '../../prices/moves.ts';
import type { Prices } from '../../provider.ts';
import type { History, Quote } from '../../vendors/vendor.ts';

/** What is known of an asset from elsewhere than its history. */
export interface OtherEvidence {
  quote?: Quote;
  statementsOn?: (date: IsoDate) => SourcedStatements | undefined;
  isCoin?: boolean;
  isFund?: boolean;
}

/** Only a count with a filing date is of use. A vendor restates its own for later splits, without saying when. */
function newestCount(statements: SourcedStatements | undefined): ShareCount | undefined {
  const newest = [...(statements?.years ?? []), ...(statements?.quarters ?? [])]
    .filter(({ dilutedShares, filed, filledFrom }) => dilutedShares && filed && !filledFrom?.dilutedShares)
    .sort((a, b) => a.periodEnd.localeCompare(b.periodEnd))
    .at(-1);
  return newest?.filed && newest.dilutedShares ? { day: toDay(newest.filed), count: newest.dilutedShares } : undefined;
}

function quoteEvidence(quote: Quote | undefined, currency: string): QuoteEvidence[] {
  if (!quote?.price || !quote.date || quote.currency !== currency) return [];
  const { price, shares, statedAverage: average200 } = quote;
  const company = traitsOf(quote.type).hasStatements ? { marketValue: quote.size, shares } : {};
  return [{ day: toDay(quote.date), price, average200, separate: true, ...company }];
}

/** A history's closes up to `date`, checked. For a past date, only the evidence of that time counts. */
export function checkHistory(history: History, other: OtherEvidence, date: IsoDate, past: boolean): CheckedPrices {
  const { quote, statementsOn, isCoin, isFund } = other;
  const day = toDay(date);
  const evidence: PriceEvidence = {
    ...history,
    volumes: isCoin ? history.tradedValues : history.volumes,
    quotes: [...quoteEvidence(quote, history.currency), ...(history.latest ? [history.latest] : [])],
    filedShares: statementsOn && ((by) => newestCount(statementsOn(fromDay(by)))),
    isCoin,
    isFund,
  };
  // Today's bar is evidence on yesterday's close, even where it is left out because it may still be moving.
  const { closes, doubts, payoutShares } = checkPrices(past ? knownOn(evidence, day) : evidence);
  return { closes: upTo(closes, day), doubts: doubts.filter((doubt) => doubt.day <= day), payoutShares };
}

/** A checked history with its events. The traded closes and the payouts have the same repairs as the adjusted closes. */
export function pricesOf(history: History, { closes, doubts, payoutShares }: CheckedPrices): Prices {
  const { currency, splits, tradedCloses: given } = history;
  const end = closes.days.at(-1);
  if (!given || end === undefined) return { closes, currency, doubts, splits };
  // Payouts after the last close have lowered the adjusted closes too.
  let factor = (valueAt(history.closes, end) as number) / (valueAt(given, end) as number);
  const values = closes.values.slice();
  const payouts: { day: number; amount: number }[] = [];
  for (let i = values.length - 1; i >= 0; i--) {
    const day = closes.days[i + 1] as number;
    const share = payoutShares.get(day) ?? 0;
    factor *= 1 - share;
    values[i] = (values[i] as number) / factor;
    if (share > 0) payouts.unshift({ day, amount: share * (values[i] as number) });
  }
  return { closes, currency, doubts, splits, payouts, tradedCloses: { days: closes.days, values } };
}

/** The value traded each day, in USD. Where it was worked out from a close in the wrong unit, it is worked out again. */
export function tradedInUsd({ tradedValues, volumes }: History, closes: Series, rate: number): Series | undefined {
  if (!tradedValues) return undefined;
  const { days, values } = tradedValues;
  const inUsd = (value: number, i: number): number => {
    const day = days[i] as number;
    const expected = ((volumes && valueAt(volumes, day)) ?? 0) * (valueAt(closes, day) ?? 0);
    return (expected > 0 && sizeOf(value / expected) > EXTREME ? expected : value) * rate;
  };
  return { days, values: values.map(inUsd) };
}
