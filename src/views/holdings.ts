import type { Assessment, Scored } from '../discovery/assess.ts';
import type { IsoDate } from '../lib/dates.ts';
import { LIMITS } from '../lib/limits.ts';
import {
  type Composition,
  type Credited,
  type FundHolding,
  isWholeFund,
  type SectorWeight,
  totalWeight,
} from '../market/composition.ts';
import type { Market } from '../market/market.ts';
import type { Asset } from '../market/provider.ts';
import { bareSymbol, namesAgree } from '../market/same-holding.ts';
import { gradeOthers, isFetched, shortfallNotes } from './grade-others.ts';
import { type AssetView, type Noted, orNote, type ViewRequest } from './view.ts';

export interface FundHoldings extends Noted {
  /** Largest first. `scored` is absent where the holding has no grade. */
  top: (FundHolding & { scored?: Scored })[];
  /** How many holdings the source lists, and their share of the fund. */
  known: { count: number; weight: number };
  /** The source lists the whole fund. */
  complete: boolean;
  sectors: SectorWeight[];
  date?: IsoDate;
}

const TICKER = /^[A-Z0-9][A-Z0-9.&-]{0,14}$/;
const FUND_NAME = /\b(etf|fund)\b/i;

async function assetOf({ symbol, name }: FundHolding, market: Market): Promise<Asset | undefined> {
  if (!symbol || !TICKER.test(symbol)) return undefined;
  const asset = await market.lookUp(`${FUND_NAME.test(name) ? 'etf' : 'stock'}:${symbol}`);
  const isSame = asset && bareSymbol(asset.symbol) === bareSymbol(symbol) && namesAgree(symbol, name, asset.name);
  return isSame ? asset : undefined;
}

/** A fund's holdings and sectors. Where there are no holdings, `notes` gains the reason. */
export async function loadComposition(
  { snapshot: { asset }, origin }: Assessment,
  { market, options }: ViewRequest,
  notes: string[],
): Promise<Credited<Composition> | undefined> {
  const trouble: string[] = [];
  const found = await orNote(market.composition(asset, options), trouble);
  notes.push(...trouble, ...(found?.origin.warnings ?? []));
  if (trouble.length === 0 && !found?.holdings.length) {
    const when = options.asOf ? ` from ${options.asOf} or earlier` : '';
    notes.push(`${origin.builtIn ? 'The built-in table' : 'The source'} has no holdings of ${asset.symbol}${when}.`);
  }
  return found;
}

async function load(assessment: Assessment, request: ViewRequest): Promise<FundHoldings> {
  const notes: string[] = [];
  const found = await loadComposition(assessment, request, notes);
  const { holdings = [], sectors = [], date } = found ?? {};
  const listed = holdings.slice(0, isFetched(assessment) ? LIMITS.gradedForView : LIMITS.listedHoldings);
  const finders = listed.map((holding) => () => assetOf(holding, request.market));
  const outcomes = await gradeOthers(finders, assessment, request);
  const top = listed.map((holding, i) => {
    const outcome = outcomes[i];
    return { ...holding, scored: typeof outcome === 'object' ? outcome : undefined };
  });
  notes.push(...shortfallNotes(outcomes));
  if (holdings.length > 0 && sectors.length === 0) notes.push('The source does not give its sectors.');
  return {
    top,
    known: { count: holdings.length, weight: totalWeight(holdings) },
    complete: isWholeFund({ holdings, sectors }),
    sectors,
    date,
    notes,
    sources: found ? [{ name: found.source, what: 'holdings', date }] : [],
  };
}

export const holdings: AssetView<FundHoldings> = { types: ['etf'], load };
