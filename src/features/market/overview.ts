import type { Abridged, Context } from '../../core/operation.ts';
import { unique } from '../../lib/collections.ts';
import { dateOf, daysBetween, HOUR_MS, type IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { listed } from '../../lib/format.ts';
import { indicatorWithSymbol, type QuotedIndicator } from '../../market/indicators.ts';
import type { Origin, Source } from '../../market/provider.ts';
import type { PriceQuote } from '../../market/quotes.ts';
import { FRESH_PRICE_DAYS } from '../../market/returns.ts';
import type { MarketState } from '../../market/vendors/vendor.ts';
import { typeNamed } from '../../scoring/registry.ts';
import { clockIn } from '../price/quote-text.ts';
import { orNote } from '../score/views/view.ts';
import {
  confirmMoves,
  largeCompanies,
  largestMoves,
  type Mover,
  type Reporter,
  reportingSoon,
  type SectorMove,
  sectorMoves,
  usualDate,
  withQuote,
  worthQuoting,
} from './companies.ts';
import { type RegimeResult, regime } from './regime.ts';

/** The first of them tells whether the US market is open. */
const SYMBOLS: readonly string[] = ['^GSPC', '^IXIC', '^DJI', '^VIX', '^TNX', 'DX-Y.NYB', 'GC=F', 'CL=F', 'BTC-USD'];
const MOVERS = 3;

interface QuotedRow {
  indicator: QuotedIndicator;
  quote: PriceQuote;
}

/** What the market table gives. */
interface Companies {
  /** The day that the moves are of. */
  date: IsoDate;
  count: number;
  /** What the table lists, from where and how old that is. */
  coverage: string;
  sectors: SectorMove[];
  gainers: Mover[];
  losers: Mover[];
  /** Unknown where the source has no dates. */
  earnings?: Reporter[];
  /** When the sectors' prices were fetched, where they are live. */
  updatedAt?: number;
  origin: Origin;
}

export interface Overview extends Abridged {
  asOf: IsoDate;
  now: number;
  /** Of the US stock market. It is unknown for a past date, and in its usual hours without a live quote. */
  state?: MarketState;
  indicators: QuotedRow[];
  companies?: Companies;
  regime?: RegimeResult;
  /** What is missing, and why. */
  notes: string[];
  sources: Source[];
  origin: Origin;
}

/** The clock can tell that New York is closed. It cannot tell that it is open, since the day may be a holiday. */
function stateByClock(now: number): MarketState | undefined {
  const clock = clockIn('America/New_York', now) ?? '';
  const isWeekend = [0, 6].includes(new Date(now - 5 * HOUR_MS).getUTCDay());
  return isWeekend || clock < '09:30' || clock >= '16:00' ? 'closed' : undefined;
}

async function loadCompanies(context: Context, notes: string[]): Promise<Companies | undefined> {
  const { market, now } = context.services;
  const table = await market.table(typeNamed('stock'), { ...context, columns: ['listing'], current: true });
  let companies = largeCompanies(table.rows);
  const date = usualDate(companies);
  if (!date) throw new UserError('the source has no company of $1bn or more with a price for this date.', 'not_found');
  // Other rows are snapshots, whose closes have been checked already.
  const isLive = table.universe === undefined;
  const warnings = [...table.origin.warnings];
  if (isLive) {
    const found = await Promise.all(worthQuoting(companies, date).map((symbols) => market.quotes(symbols, context)));
    const quotes = new Map(found.flatMap(({ quotes }) => [...quotes]));
    warnings.push(...found.flatMap(({ origin }) => origin.warnings));
    const requoted = companies.map((each) => withQuote(each, quotes.get(each.asset.symbol), date));
    const { companies: confirmed, unconfirmed } = await confirmMoves(requoted, MOVERS, market, context);
    companies = confirmed;
    const some = unconfirmed.length > 4 ? [...unconfirmed.slice(0, 3), `${unconfirmed.length - 3} more`] : unconfirmed;
    if (some.length > 0) notes.push(`Left out, since the move may be a split: ${listed(some)}.`);
  }
  const count = companies.filter(({ change }) => change !== undefined).length;
  const sectors = sectorMoves(companies);
  const earnings = reportingSoon(companies, isLive ? dateOf(now() - 5 * HOUR_MS) : table.asOf);
  if (count === 0) notes.push("No sectors or movers: the source lacks the day's changes.");
  else if (sectors.length === 0) notes.push('The source gives no sectors.');
  if (!earnings) notes.push('The source gives no earnings dates.');
  return {
    date,
    count,
    coverage: table.coverage,
    sectors,
    gainers: largestMoves(companies, 1, MOVERS),
    losers: largestMoves(companies, -1, MOVERS),
    earnings,
    updatedAt: isLive ? table.updatedAt : undefined,
    origin: { ...table.origin, warnings },
  };
}

/** Each part is read by itself, so that one which is missing leaves the others standing. */
export async function loadOverview(context: Context): Promise<Overview> {
  const { market, now } = context.services;
  const [tableNotes, tableFailures, regimeFailures]: [string[], string[], string[]] = [[], [], []];
  const [quoted, companies, reading] = await Promise.all([
    market.quotes(SYMBOLS, context),
    orNote(loadCompanies(context, tableNotes), tableFailures),
    orNote(regime.run({}, context), regimeFailures),
  ]);
  const all = SYMBOLS.flatMap((symbol) => indicatorWithSymbol(symbol) ?? []);
  const leading = quoted.quotes.get(SYMBOLS[0] as string);
  const asOf = reading?.macro.asOf ?? context.asOf ?? leading?.date ?? companies?.date ?? dateOf(now());
  const indicators = all.flatMap((indicator) => {
    const quote = quoted.quotes.get(indicator.symbol);
    return quote && daysBetween(quote.date, asOf) <= FRESH_PRICE_DAYS ? [{ indicator, quote }] : [];
  });
  if (indicators.length === 0 && !companies && !reading) {
    const causes = unique([...quoted.origin.warnings, ...regimeFailures]).join(' ');
    throw new UserError(causes, quoted.origin.warnings.length > 0 ? 'unavailable' : 'not_found');
  }
  const missing = all.filter((each) => !indicators.some(({ indicator }) => indicator === each));
  const origins = [quoted.origin, companies?.origin, reading?.origin].filter((each) => each !== undefined);
  return {
    asOf,
    now: now(),
    state: context.asOf ? undefined : (leading?.marketState ?? stateByClock(now())),
    indicators,
    companies,
    regime: reading,
    notes: [
      ...(missing.length > 0 ? [`No current price: ${missing.map(({ name }) => name).join(', ')}.`] : []),
      ...tableFailures.map((cause) => `No sectors, movers or earnings: ${cause}`),
      ...tableNotes,
      ...regimeFailures.map((cause) => `No regime: ${cause}`),
    ],
    sources: [
      ...(reading?.macro.sources ?? []),
      ...unique(indicators.map(({ quote }) => quote.source)).map((name) => ({ name, what: 'prices' })),
    ],
    origin: {
      provider: quoted.origin.provider,
      builtIn: origins.some(({ builtIn }) => builtIn),
      warnings: unique(origins.flatMap(({ warnings }) => warnings)),
    },
  };
}
