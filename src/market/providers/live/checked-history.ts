import { fromDay, type IsoDate, toDay } from '../../../lib/dates.ts';
import { type Series, upTo, valueAt } from '../../../scoring/series.ts';
import type { SourcedStatements } from '../../../scoring/statements.ts';
import { type CheckedPrices, checkPrices, knownOn } from '../../prices/check.ts';
import type { PriceEvidence, QuoteEvidence, ShareCount } from '../../prices/evidence.ts';
import { isUnitSized } from '../../prices/units.ts';
import type { History, Quote } from '../../vendors/vendor.ts';

/** What is known of an asset from elsewhere than its history. */
export interface Witnesses {
  quote?: Quote;
  statementsOn?: (date: IsoDate) => SourcedStatements | undefined;
  isCoin?: boolean;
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
  const company = quote.type === 'stock' ? { marketValue: quote.size, shares } : {};
  return [{ day: toDay(quote.date), price, average200, ...company }];
}

/** A history's closes up to `date`, checked. For a past date, only the evidence of that time is heard. */
export function checkHistory(history: History, witnesses: Witnesses, date: IsoDate, past: boolean): CheckedPrices {
  const { quote, statementsOn, isCoin } = witnesses;
  const day = toDay(date);
  const evidence: PriceEvidence = {
    closes: upTo(history.closes, day),
    volumes: isCoin ? history.tradedValues : history.volumes,
    splits: history.splits,
    quotes: [...quoteEvidence(quote, history.currency), ...(history.latest ? [history.latest] : [])],
    filedShares: statementsOn && ((by) => newestCount(statementsOn(fromDay(by)))),
    neverSplits: isCoin,
  };
  return checkPrices(past ? knownOn(evidence, day) : evidence);
}

/** The value traded each day, in USD. Where it was worked out from a close in the wrong unit, it is worked out again. */
export function tradedInUsd({ tradedValues, volumes }: History, closes: Series, rate: number): Series | undefined {
  if (!tradedValues) return undefined;
  const { days, values } = tradedValues;
  const inUsd = (value: number, i: number): number => {
    const day = days[i] as number;
    const expected = ((volumes && valueAt(volumes, day)) ?? 0) * (valueAt(closes, day) ?? 0);
    return (isUnitSized(value / expected) ? expected : value) * rate;
  };
  return { days, values: values.map(inUsd) };
}
