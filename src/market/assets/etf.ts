import type { Figures } from '../../scoring/asset-type.ts';
import { trackingError } from '../../scoring/indicators.ts';
import type { Snapshot } from '../provider.ts';
import { type Candidate, type CandidateList, quoted, type Search } from '../providers/live/candidates.ts';
import { listedIn, readLists } from '../providers/live/lists.ts';
import { loadProfile, PRICES, QUOTE } from './listed.ts';
import type { AssetLoader } from './loader.ts';
import { ageInYears, recentVolume } from './measures.ts';
import type { AssetSource } from './source.ts';

/** The age at which every ramp gives full points under the default criteria. */
const MATURE_YEARS = 5;

async function list(search: Search): Promise<CandidateList> {
  const {
    vendors,
    lists,
    prefilter: { regions },
  } = search;
  const wanted = new Map<string, Figures>();
  const ucits = [...lists.ucits.values()].filter(({ region }) => regions.includes(region));
  if (regions.includes('US')) {
    const directory = (await vendors.optional((vendor, policy) => vendor.funds?.(policy), 'listing'))?.value;
    for (const symbol of directory?.map((fund) => fund.symbol) ?? lists.benchmarks.keys())
      wanted.set(symbol, { ucits: false });
  }
  for (const { symbol, figures } of ucits) wanted.set(symbol, figures);
  const { candidates, dead } = await quoted(
    search,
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

function likeFunds({ figures: { holds, focus = 'broad', ucits, structure = 'plain' } }: Snapshot): string[] {
  if (structure !== 'plain') return [];
  if (!ucits) return listedIn(holds === 'equity' ? `equity ${focus}` : String(holds));
  return [...readLists().ucits.values()]
    .filter(({ figures }) => figures.holds === holds && (holds !== 'equity' || figures.focus === focus))
    .map(({ symbol }) => symbol);
}

/** Our list describes a fund better than a vendor does, but its fee is older. */
async function addProfile(loader: AssetLoader): Promise<void> {
  const listed = loader.lists.ucits.get(loader.asset.symbol);
  const { expense_ratio, ...described } = listed?.figures ?? {};
  const fromList = { name: 'Built-in fund list (model-compiled)', what: 'fund facts', date: listed?.asOf };
  loader.state(described, fromList);
  const profile = await loadProfile(loader, 'etf', listed !== undefined);
  loader.state({ expense_ratio }, fromList);
  if (loader.quote?.value.fee === 0 || profile?.figures.expense_ratio === 0) loader.state({ expense_ratio: 0 });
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
  wellKnown: ({ lists: { ucits, benchmarks } }) => [
    ...[...benchmarks.keys()]
      .filter((symbol) => !ucits.has(symbol))
      .map((symbol): [string, Figures] => [symbol, { ucits: false }]),
    ...[...ucits.values()].map(({ symbol, figures }): [string, Figures] => [symbol, figures]),
  ],
  stated: ['region', 'aum', 'expense_ratio', 'dividend_yield', 'ucits'],
  likelyPeers: likeFunds,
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
