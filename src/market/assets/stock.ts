import { memoized } from '../../lib/collections.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { mapWithPauses } from '../../runtime/event-loop.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import { disputesOf } from '../../scoring/disputes.ts';
import { earningsContextOf } from '../../scoring/earnings-context.ts';
import { figuresOf, periodsOf } from '../../scoring/statements.ts';
import { plainName } from '../directory.ts';
import type { RawData } from '../measure.ts';
import { lastingJump } from '../prices/pinned.ts';
import type { Asset, Snapshot } from '../provider.ts';
import type { Lists } from '../providers/live/lists.ts';
import { settledFigures } from '../providers/live/statement-loader.ts';
import type { Suppliers, VendorChain } from '../providers/live/vendor-chain.ts';
import { kindByFifthLetter, type SecurityKind, securityKind } from '../securities.ts';
import { lastTradingDay } from '../sessions.ts';
import { assetId } from '../symbols.ts';
import type { Entry, Listing } from '../table/row.ts';
import type { ListedStock, Quote } from '../vendors/vendor.ts';
import { isHopeless, loadProfile, PRICES, QUOTE } from './listed.ts';
import type { AssetLoader } from './loader.ts';
import type { AssetSource, Step } from './source.ts';

/** A sector with no special scoring rules, unlike banks or oil producers. It is assumed until the profile is known. */
const ORDINARY: Figures = { sector: 'Industrials', industry: 'Machinery' };

/** One empty list for each set of built-in lists, so that their entries too are made once. */
const noStocks = memoized((_: Lists): readonly ListedStock[] => []);

const entriesOf = memoized((listed: readonly ListedStock[], { stocks }: Lists, at: number = 0): Promise<Entry[]> => {
  const all = new Map<string, ListedStock>([...stocks, ...listed.map((each) => [each.symbol, each] as const)]);
  return mapWithPauses([...all.values()], ({ symbol, name, price, change, marketCap, sector, industry }) => ({
    asset: { id: assetId('stock', symbol), type: 'stock', symbol, name, size: marketCap },
    figures: { region: stocks.get(symbol)?.region ?? 'US' },
    guessed: { sector, industry },
    price: price === undefined ? undefined : { value: price, currency: 'USD', date: lastTradingDay(at) },
    dayChange: change,
    builtIn: stocks.has(symbol),
  }));
});

/** The exchanges' list has prices and sectors. Without it, the SEC's has at least the names. */
async function list({ vendors, lists }: Suppliers): Promise<Listing> {
  const first = vendors.branch();
  const traded = await first.optional((vendor, policy) => vendor.stocks?.(policy), 'listing');
  const filed = traded ? undefined : await vendors.optional((vendor, policy) => vendor.companies?.(policy), 'listing');
  const credit = (traded ?? filed)?.credit;
  if (!credit) vendors.missing.push(...first.missing);
  return {
    entries: await entriesOf(traded?.value.stocks ?? filed?.value ?? noStocks(lists), lists, traded?.value.at),
    covers: credit
      ? `${traded ? "Nasdaq's" : "the SEC's"} US stocks and the built-in European ones`
      : 'only the built-in stocks',
    at: traded?.value.at,
  };
}

/**
 * A stock with the filer behind it. If it already has one, and that company has moved to another ticker, it gets the new
 * ticker. If the company has none left, it gets the ticker's present owner, so that a watch can tell that it is another.
 */
export async function currentListing(vendors: VendorChain, asset: Asset): Promise<Asset> {
  const found = await vendors.optional((vendor, policy) => vendor.company?.(asset.symbol, asset.filer?.cik, policy));
  if (!found) return asset;
  const { symbol, ...filer } = found.value;
  return { ...asset, symbol, filer };
}

const issuerOf = (name: string): string | undefined => plainName(name).split(' ').slice(0, 2).join(' ');

/**
 * What a listing is, if it is not a company's common shares. Its name is often just the company's, so a telling fifth
 * letter counts where the company also trades under a shorter symbol, or where the listing has no market value.
 */
async function loadSecurityKind(
  vendors: VendorChain,
  { symbol, name }: Asset,
  quote: Quote | undefined,
): Promise<SecurityKind | undefined> {
  const proven = quote?.security ?? securityKind(symbol, [name]);
  const suggested = kindByFifthLetter(symbol);
  if (proven || !suggested) return proven;
  if (quote && quote.size === undefined && /[WURP]$/.test(symbol)) return suggested;
  const root = symbol.slice(0, 4);
  const commons = [root, root.slice(0, 3), `${root}A`, `${root}K`];
  // One request asks for them all. Where quotes are down, the likeliest is looked up by other means.
  const quoted = await vendors.optional((vendor, policy) => vendor.quotes?.(commons, policy));
  const siblings = quoted
    ? [...quoted.value.values()]
    : [(await vendors.optional((vendor, policy) => vendor.lookUp?.(root, policy)))?.value];
  return siblings.some((sibling) => sibling && issuerOf(sibling.name) === issuerOf(quote?.name ?? name))
    ? suggested
    : undefined;
}

/** Finds out whether it is common shares, which can take several requests. */
async function addKind(loader: AssetLoader): Promise<void> {
  loader.state({ kind: await loadSecurityKind(loader.vendors, loader.asset, loader.quote?.value) });
}

/** Only a watch needs the filer, so a search does not ask. */
async function addFiler({ asset, vendors, candidate, identity }: AssetLoader): Promise<void> {
  const filer = !asset.filer && !candidate && (await currentListing(vendors, asset)).filer;
  if (filer) identity.filer = filer;
}

async function addProfile(loader: AssetLoader): Promise<void> {
  await loadProfile(loader, 'stock');
}

async function addStatementRate({ raw, vendors, statements }: AssetLoader): Promise<void> {
  raw.usdPerStatementUnit = await vendors.usdPer(statements.known()?.currency);
}

const addStatements: Step['load'] = ({ statements }) => statements.addFirst();
const addOtherStatements: Step['load'] = ({ statements }) => statements.addOthers();

const STEPS: readonly Step[] = [
  QUOTE,
  // Statements rule out the most, and for a US company they cost no request to Yahoo, which blocks bursts.
  { load: addStatements, gives: 'evidence', lacks: ({ statements }) => !statements.known() },
  {
    load: addStatementRate,
    after: addStatements,
    rulesOut: ({ allows }, { statements, vendors }) =>
      !statements.isCurrent && !allows(settledFigures(statements.known(), vendors.date)),
  },
  {
    load: addOtherStatements,
    early: (_, { statements }) => !statements.isCurrent,
    // With too few years to measure growth, its grade can only be provisional.
    rulesOut: (outlook) => isHopeless(outlook) || outlook.figures().revenue_growth === undefined,
  },
  // Many of the remaining stocks could be A+ only under a sector's special rules, which their profile settles.
  { load: addProfile, early: ({ allows, figures }) => !allows({ ...ORDINARY, ...figures() }), rulesOut: isHopeless },
  PRICES,
  { load: addKind, after: QUOTE.load, rulesOut: isHopeless },
  { load: addProfile, after: addKind },
  { load: addOtherStatements, after: addStatementRate },
  { load: addFiler },
];

/** A stock's figures from its statements, with the periods that were used and the disagreements about them. */
function readStatements(
  { statements: all, usdPerStatementUnit }: RawData,
  date: IsoDate,
): Pick<Snapshot, 'figures' | 'statements' | 'earlierYears' | 'earnings' | 'disputes'> {
  const periods = all && periodsOf(all.years, all.quarters ?? [], date);
  const unused = all?.years.filter((year) => !periods?.years.includes(year)) ?? [];
  const earlierYears = all && unused.length > 0 ? { currency: all.currency, years: unused } : undefined;
  if (!periods) return { figures: {}, earlierYears };
  const years = periods.years.filter((year) => year !== undefined).reverse();
  const statements = { ...all, years, quarters: periods.trailing && [periods.trailing] };
  const disputes = disputesOf(statements, date);
  return {
    figures: { ...figuresOf(periods, usdPerStatementUnit) },
    statements,
    earlierYears,
    earnings: earningsContextOf(periods, all.years),
    disputes: disputes.length > 0 ? disputes : undefined,
  };
}

export const stock: AssetSource = {
  name: 'stock',
  isServedBy: (vendor) => vendor.quotes !== undefined,
  claim: (quote, { ucits }) => (quote.type === 'stock' && !ucits.has(quote.symbol) ? quote : undefined),
  builtIn: ({ stocks }) => stocks,
  list,
  columns: ['statements', 'quotes', 'closes'],
  profile: 'stock',
  described: ['sector', 'industry'],
  wellKnown: ({ stocks }) => [...stocks.keys()],
  steps: STEPS,
  measure: (raw, closes, date) => ({ jump: lastingJump(closes), ...readStatements(raw, date) }),
};
