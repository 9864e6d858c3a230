import { z } from 'zod';
import { DAY_MS, isIsoDate } from '../../../lib/dates.ts';
import { seriesOf } from '../../../scoring/series.ts';
import { kindByName } from '../../trackers.ts';
import { type PackedSeries, pack } from '../packed-series.ts';
import type { Coin, CoinDetails } from '../vendor.ts';

/** CoinGecko writes 0 for what it does not know, be it a market cap or a count of commits. */
const known = z.number().positive().optional().catch(undefined);
const inUsd = z.object({ usd: known }).optional().catch(undefined);
const word = z.string().trim().min(1);
const identity = { id: word, symbol: word, name: word };
const supply = { circulating_supply: known, total_supply: known, max_supply: known };

/** Leaves out the elements that do not fit. A list in which none fits is in a shape that we do not know. */
const listOf = <T>(element: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .array(element.optional().catch(undefined))
    .refine((all) => all.length === 0 || all.some((each) => each !== undefined))
    .transform((all) => all.filter((each) => each !== undefined));

function circulatingShare(coin: Partial<Record<keyof typeof supply, number>>): number | undefined {
  const total = coin.total_supply ?? coin.max_supply;
  // CoinGecko reads the two supplies at different times, so the circulating supply can exceed the total.
  return coin.circulating_supply && total ? Math.min(1, coin.circulating_supply / total) : undefined;
}

const named = ({ id, symbol, name }: Record<keyof typeof identity, string>): Coin => ({
  ref: id,
  symbol: symbol.toUpperCase(),
  name,
});

/** Categories with these words describe a coin's business or chain, not what kind of coin it is. */
const ABOUT_OTHERS = /issuer|governance|protocol|ecosystem|portfolio|holdings|index|launchpad|infrastructure/i;
const KINDS: readonly (readonly [CoinDetails['kind'], RegExp])[] = [
  ['stablecoin', /\bstablecoins?$|^tokenized (gold|silver)$/i],
  ['wrapped', /^(wrapped|bridged)\b|^tokenized btc$|^liquid (re)?staked\b|^liquid (re)?staking tokens$/i],
  ['tracker', /^tokeni[sz]ed\b|^[xb]stocks?$/i],
  ['meme', /\bmemes?( tokens| coins)?$/i],
];

function kindOf(name: string, categories: readonly string[]): CoinDetails['kind'] {
  const own = categories.filter((category) => !ABOUT_OTHERS.test(category));
  return KINDS.find(([, form]) => own.some((category) => form.test(category)))?.[0] ?? kindByName(name) ?? 'coin';
}

/** The days of a record price, one for each currency. CoinGecko writes 1970 for one that it lacks. */
const recordDays = z
  .record(z.string(), z.string().catch(''))
  .transform((times) => Object.values(times).map((time) => time.slice(0, 10)))
  .transform((days) => days.filter((day) => isIsoDate(day) && day >= '2009'))
  .catch([]);

const change = z
  .number()
  .transform((percent) => percent / 100)
  .optional()
  .catch(undefined);
const changes = {
  price_change_percentage_24h: change,
  price_change_percentage_7d_in_currency: change,
  price_change_percentage_30d_in_currency: change,
  price_change_percentage_1y_in_currency: change,
};

export const MARKETS: z.ZodType<Coin[]> = listOf(
  z
    .object({ ...identity, ...supply, current_price: known, market_cap: known, total_volume: known, ...changes })
    .transform((coin) => ({
      ...named(coin),
      changes:
        coin.price_change_percentage_7d_in_currency === undefined
          ? undefined
          : {
              '1d': coin.price_change_percentage_24h,
              '1w': coin.price_change_percentage_7d_in_currency,
              '1m': coin.price_change_percentage_30d_in_currency,
              '1y': coin.price_change_percentage_1y_in_currency,
            },
      price: coin.current_price,
      marketCap: coin.market_cap,
      volume: coin.total_volume,
      circulatingShare: circulatingShare(coin),
    })),
);

export const SEARCH: z.ZodType<Coin[]> = z
  .object({ coins: listOf(z.object(identity).transform(named)) })
  .transform(({ coins }) => coins);

export const DETAILS: z.ZodType<CoinDetails> = z
  .object({
    ...identity,
    categories: z.array(z.string().catch('')).catch([]),
    genesis_date: z.string().refine(isIsoDate).optional().catch(undefined),
    market_data: z
      .object({
        ...supply,
        current_price: inUsd,
        market_cap: inUsd,
        total_volume: inUsd,
        ath_date: recordDays,
        atl_date: recordDays,
      })
      .optional()
      .catch(undefined),
    // CoinGecko is reported to have stopped sending this on 2026-08-28.
    developer_data: z.object({ commit_count_4_weeks: known }).optional().catch(undefined),
  })
  .transform(({ market_data: market, ...coin }) => ({
    ...named(coin),
    price: market?.current_price?.usd,
    marketCap: market?.market_cap?.usd,
    volume: market?.total_volume?.usd,
    circulatingShare: market && circulatingShare(market),
    kind: kindOf(coin.name, coin.categories),
    genesis: coin.genesis_date,
    tradedBy: market && [...market.ath_date, ...market.atl_date].sort()[0],
    commits: coin.developer_data?.commit_count_4_weeks,
  }));

/** A point at midnight closes the day before. The last point is the present, and so belongs to its own day. */
const points = z
  .array(
    z
      .tuple([z.number().positive().max(1e13), z.number().positive()])
      .optional()
      .catch(undefined),
  )
  .transform((all) =>
    pack(
      seriesOf(
        all
          .filter((point) => point !== undefined)
          .sort((a, b) => a[0] - b[0])
          .map(([time, value]) => [Math.ceil(time / DAY_MS) - 1, value]),
      ),
    ),
  );

export const CHART: z.ZodType<{ prices: PackedSeries; market_caps?: PackedSeries; total_volumes?: PackedSeries }> =
  z.object({
    prices: points,
    market_caps: points.optional().catch(undefined),
    total_volumes: points.optional().catch(undefined),
  });
