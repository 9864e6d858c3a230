import { memoized } from '../../lib/collections.ts';
import { toDay } from '../../lib/dates.ts';
import { seriesOf } from '../../scoring/series.ts';
import type { Lists } from '../providers/live/lists.ts';
import { assetId } from '../symbols.ts';
import type { Entry } from '../table/row.ts';
import { fundKind } from '../vendors/yahoo/fund-kind.ts';
import { etf } from './etf.ts';
import { addZeroFee, loadProfile, PRICES, QUOTE } from './listed.ts';
import type { AssetLoader } from './loader.ts';
import type { AssetSource } from './source.ts';

const MONEY_MARKET = /money (market|mkt|fund)|cash reserves/i;

const entriesOf = memoized(({ mutualFunds }: Lists): Entry[] =>
  [...mutualFunds.values()].map(({ symbol, name, region }) => ({
    asset: { id: assetId('mutual_fund', symbol), type: 'mutual_fund', symbol, name },
    figures: { region },
    guessed: { ...fundKind(name, undefined, region) },
    bounds: { region },
    builtIn: true,
  })),
);

/** A fund has one price a day, so its quote is its last close. That stands in where no vendor has the others. */
async function addPrices(loader: AssetLoader): Promise<void> {
  const { quote, vendors } = loader;
  // The closes of a money-market fund never move, which would read as a frozen price.
  if (quote?.value.kind === 'money market funds' || MONEY_MARKET.test(quote?.value.name ?? loader.asset.name))
    loader.state({ holds: 'cash' });
  else await PRICES.load(loader);
  const { price, currency, date = vendors.date } = quote?.value ?? {};
  if (quote && price && currency)
    loader.history ??= { credit: quote.credit, value: { closes: seriesOf([[toDay(date), price]]), currency } };
}

async function addProfile(loader: AssetLoader): Promise<void> {
  addZeroFee(loader, await loadProfile(loader, 'etf'));
}

export const mutualFund: AssetSource = {
  name: 'mutual_fund',
  isServedBy: etf.isServedBy,
  claim: (quote) => (quote.type === 'mutual_fund' ? quote : undefined),
  builtIn: ({ mutualFunds }) => mutualFunds,
  // No free source lists them all.
  list: async ({ lists }) => ({ entries: entriesOf(lists), covers: 'only the built-in list of large mutual funds' }),
  columns: etf.columns,
  profile: 'etf',
  described: etf.described,
  steps: [QUOTE, { ...PRICES, load: addPrices, after: QUOTE.load }, { load: addProfile, after: addPrices }],
  measure(raw, closes, date) {
    const { figures = {} } = etf.measure?.(raw, closes, date) ?? {};
    const cash = MONEY_MARKET.test(raw.asset.name) ? { holds: 'cash' } : {};
    return { figures: { ...figures, ...cash, traded_value: undefined } };
  },
};
