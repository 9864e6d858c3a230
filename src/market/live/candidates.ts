import type { Figures } from '../../scoring/asset-type.ts';
import { daysBetween } from '../../scoring/dates.ts';
import { ratio } from '../../scoring/statistics.ts';
import { coinFacts } from '../facts.ts';
import type { Asset, Sieve } from '../provider.ts';
import { coinAsset, listingAsset } from './find.ts';
import type { Found, Inquiry } from './inquiry.ts';
import type { Lists } from './lists.ts';
import type { Coin, Quote } from './sources.ts';

/** An asset as the bulk sources know it. Its figures err on the kind side, so that they rule out no A+. */
export interface Candidate {
  asset: Asset;
  figures: Figures;
  quote?: Found<Quote>;
  coin?: Coin;
}

export interface Field {
  lookedAt: number;
  candidates: Candidate[];
  /** Symbols in our own lists that no source knows. */
  dead: string[];
}

export interface Gathering {
  inquiry: Inquiry;
  lists: Lists;
  regions: Sieve['regions'];
  /** Whether an asset with these figures is worth a quote. */
  promising(figures: Figures): boolean;
}

/** Quotes leave dividends out, which understates every trend by up to a year's yield. This covers noise on top. */
const TREND_SLACK = 0.02;
const ASSUMED_YIELD = 0.06;

async function fromQuote({ inquiry, lists }: Gathering, quote: Found<Quote>, known: Figures): Promise<Candidate> {
  const {
    region,
    price,
    average50,
    average200,
    yearReturn,
    dividendYield = ASSUMED_YIELD,
    fee,
    firstTrade,
    type,
  } = quote.value;
  const asset = await listingAsset(inquiry, lists, quote.value);
  const lifted = (value: number | undefined, base: number): number | undefined =>
    value === undefined ? undefined : value - base + dividendYield + TREND_SLACK;
  const figures = {
    ...known,
    region,
    [type === 'etf' ? 'aum' : 'market_cap']: asset.size,
    // Our list's fee rules nothing out, since the fund's profile may give a lower one.
    expense_ratio: fee,
    price_earnings: quote.value.priceEarnings,
    dividend_yield: quote.value.dividendYield,
    // A fund can be older than its listing, so its age only rules out the very young.
    history_years: type === 'etf' && firstTrade ? daysBetween(firstTrade, inquiry.date) / 365.25 + 3 : undefined,
    price_vs_200d: lifted(ratio(price, average200), 1),
    ma50_vs_200d: lifted(ratio(average50, average200), 1),
    return_12m: lifted(yearReturn, 0),
  };
  return { asset, figures, quote };
}

/** `wanted` holds what is known of each symbol; `ours` are those that come from our lists. */
async function quoted(
  gathering: Gathering,
  type: string,
  wanted: ReadonlyMap<string, Figures>,
  ours: readonly string[],
): Promise<Omit<Field, 'lookedAt'>> {
  const quotes = await gathering.inquiry.first((source, need) => source.quotes?.([...wanted.keys()].sort(), need));
  const candidates: Candidate[] = [];
  for (const [symbol, known] of wanted) {
    const value = quotes?.value.get(symbol);
    if (quotes && value?.type === type)
      candidates.push(await fromQuote(gathering, { value, credit: quotes.credit }, known));
  }
  return { candidates, dead: ours.filter((symbol) => wanted.has(symbol) && !quotes?.value.has(symbol)) };
}

async function stocks(gathering: Gathering): Promise<Field> {
  const { inquiry, lists, regions, promising } = gathering;
  const filers = regions.includes('US')
    ? ((await inquiry.optional((source, need) => source.filers?.(need)))?.value ?? [])
    : [];
  const known = new Map<string, Figures>(filers.map(({ symbol, figures }) => [symbol, figures]));
  const ours = [...lists.stocks.values()]
    .filter(({ symbol, region }) => regions.includes(region) && !known.has(symbol))
    .map(({ symbol }) => symbol);
  for (const symbol of ours) known.set(symbol, {});
  const wanted = new Map([...known].filter(([, figures]) => promising(figures)));
  return { lookedAt: known.size, ...(await quoted(gathering, 'stock', wanted, ours)) };
}

async function funds(gathering: Gathering): Promise<Field> {
  const { inquiry, lists, regions } = gathering;
  const wanted = new Map<string, Figures>();
  const ucits = [...lists.ucits.values()].filter(({ region }) => regions.includes(region));
  if (regions.includes('US')) {
    const directory = (await inquiry.optional((source, need) => source.funds?.(need)))?.value;
    for (const symbol of directory?.map((fund) => fund.symbol) ?? lists.benchmarks.keys())
      wanted.set(symbol, { ucits: false });
  }
  for (const { symbol, figures } of ucits) wanted.set(symbol, figures);
  const { candidates, dead } = await quoted(
    gathering,
    'etf',
    wanted,
    ucits.map(({ symbol }) => symbol),
  );
  // Many new and tiny US funds are quoted with neither fee nor size, and a fund without those has no firm grade.
  const stated = ({ asset, figures }: Candidate): boolean =>
    lists.ucits.has(asset.symbol) ||
    lists.benchmarks.has(asset.symbol) ||
    figures.aum !== undefined ||
    figures.expense_ratio !== undefined;
  return { lookedAt: wanted.size, candidates: candidates.filter(stated), dead };
}

async function coins({ inquiry }: Gathering): Promise<Field> {
  const all = (await inquiry.first((source, need) => source.coins?.(need)))?.value ?? [];
  const candidates = all.map((coin): Candidate => {
    const asset = coinAsset(coin, all);
    const kind = asset.id.includes('@') ? undefined : coinFacts().get(coin.symbol)?.kind;
    // One day's volume says little about the month's median, so it is not used.
    return {
      asset,
      coin,
      figures: { kind, market_cap: coin.marketCap ?? 0, circulating_share: coin.circulatingShare },
    };
  });
  return { lookedAt: all.length, candidates, dead: [] };
}

export const FIELDS: Readonly<Record<string, (gathering: Gathering) => Promise<Field>>> = {
  stock: stocks,
  etf: funds,
  crypto: coins,
};
