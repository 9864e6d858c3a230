import { memoized } from '../../lib/collections.ts';
import { mapWithPauses } from '../../runtime/event-loop.ts';
import { trackingError } from '../../scoring/indicators.ts';
import type { Lists } from '../providers/live/lists.ts';
import type { Suppliers } from '../providers/live/vendor-chain.ts';
import { assetId } from '../symbols.ts';
import type { Entry, Listing } from '../table/row.ts';
import { fundKind } from '../vendors/yahoo/fund-kind.ts';
import { addZeroFee, loadProfile, PRICES, QUOTE } from './listed.ts';
import type { AssetLoader } from './loader.ts';
import { ageInYears, recentVolume } from './measures.ts';
import type { AssetSource } from './source.ts';

/** The age at which every ramp gives full points under the default criteria. */
const MATURE_YEARS = 5;

type Directory = readonly { symbol: string; name: string }[];
/** One empty directory for each set of built-in lists, so that their entries too are made once. */
const noFunds = memoized((_: Lists): Directory => []);

const entriesOf = memoized((directory: Directory, { ucits, benchmarks }: Lists): Promise<Entry[]> => {
  const american =
    directory.length > 0 ? directory : [...benchmarks.keys()].map((symbol) => ({ symbol, name: symbol }));
  const names = new Map([...american, ...ucits.values()].map(({ symbol, name }) => [symbol, name]));
  return mapWithPauses([...names], ([symbol, name]): Entry => {
    const ours = ucits.get(symbol);
    const figures = ours ? { ...ours.figures, region: ours.region } : { region: 'US', ucits: false };
    return {
      asset: { id: assetId('etf', symbol), type: 'etf', symbol, name, isin: ours?.isin },
      figures,
      guessed: { ...fundKind(name, undefined, figures.region) },
      // Our list's fee rules nothing out, since the fund's profile may give a lower one.
      bounds: { ...figures, expense_ratio: undefined },
      builtIn: ours !== undefined || benchmarks.has(symbol),
    };
  });
});

async function list({ vendors, lists }: Suppliers): Promise<Listing> {
  const directory = await vendors.optional((vendor, policy) => vendor.funds?.(policy), 'listing');
  return {
    entries: await entriesOf(directory?.value ?? noFunds(lists), lists),
    covers: directory ? "Nasdaq's US funds and the built-in European ones" : 'only the built-in funds',
  };
}

/** Our list describes a fund better than a vendor does, but its fee is older. */
async function addProfile(loader: AssetLoader): Promise<void> {
  const listed = loader.lists.ucits.get(loader.asset.symbol);
  const { expense_ratio, ...described } = listed?.figures ?? {};
  const fromList = { name: 'Built-in fund list (model-compiled)', what: 'fund facts', date: listed?.asOf };
  loader.state(described, fromList);
  const profile = await loadProfile(loader, 'etf', listed !== undefined);
  loader.state({ expense_ratio }, fromList);
  addZeroFee(loader, profile);
}

async function addBenchmark(loader: AssetLoader): Promise<void> {
  const { asset, lists, vendors, span } = loader;
  const benchmark = lists.benchmarks.get(asset.symbol);
  if (!benchmark) return;
  const found = await vendors.optional(
    (vendor, policy) => vendor.history?.(benchmark.symbol, span, policy),
    'benchmark',
  );
  loader.benchmark = found && { name: benchmark.name, history: found.value };
}

export const etf: AssetSource = {
  name: 'etf',
  isServedBy: (vendor) => vendor.quotes !== undefined,
  claim(quote, { ucits }) {
    // An operator's list of funds is believed over a vendor that calls one an equity. That vendor's size is no fund's.
    if (quote.type === 'stock' && ucits.has(quote.symbol)) return { ...quote, type: 'etf', size: undefined };
    return quote.type === 'etf' ? quote : undefined;
  },
  builtIn: ({ ucits }) => ucits,
  list,
  columns: ['quotes', 'closes'],
  profile: 'etf',
  described: ['holds', 'focus', 'structure'],
  wellKnown: ({ ucits, benchmarks }) => [...benchmarks.keys(), ...ucits.keys()],
  steps: [QUOTE, PRICES, { load: addProfile, after: QUOTE.load }, { load: addBenchmark }],
  measure(raw, closes, date) {
    const tracking = raw.benchmark && trackingError(closes, raw.benchmark.closes);
    const figures = {
      history_years: ageInYears(raw, closes, date, MATURE_YEARS),
      traded_value: recentVolume(raw, date),
      tracking_error: tracking,
      benchmark: tracking === undefined ? undefined : raw.benchmark?.name,
    };
    return { figures };
  },
};
