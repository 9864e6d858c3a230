import { lines, type Table } from '../../../core/card.ts';
import { clipped, gradeCell, inTerminal, shortName, starNote } from '../../../core/card-parts.ts';
import { barsPanel } from '../../../core/charts/bars.ts';
import { fitted, TONE_COLORS } from '../../../core/charts/svg.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { percent, plural, tidy } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import {
  type Composition,
  type Credited,
  type FundHolding,
  isWholeFund,
  type SectorWeight,
  totalWeight,
} from '../../../market/composition.ts';
import type { Market } from '../../../market/market.ts';
import type { Asset } from '../../../market/provider.ts';
import { bareSymbol, namesAgree } from '../../../market/same-holding.ts';
import type { Grade } from '../../../scoring/grades.ts';
import type { Assessment, Scored } from '../../../screening/assess.ts';
import type { Overlap } from '../../compare/overlap.ts';
import { finalScore } from '../json.ts';
import { gradeOthers, isFetched, shortfallNotes } from './grade-others.ts';
import type { ScoreView } from './view.ts';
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

interface HoldingJson {
  symbol: string | null;
  name: string;
  weight: number;
}

export interface FundHoldingsJson {
  date: string | null;
  known_count: number;
  known_weight: number;
  complete: boolean;
  top: (HoldingJson & { grade: Grade | null; final_score: number | null; provisional: boolean | null })[];
  sectors: SectorWeight[];
}

export interface OverlapJson {
  symbols: string[];
  weight: number;
  lower_bound: boolean;
  dates: (string | null)[];
  shared_count: number;
  shared: HoldingJson[];
}

const holdingJson = ({ symbol, name, weight }: FundHolding): HoldingJson => ({ symbol: symbol ?? null, name, weight });

export const fundHoldingsJson = ({ date, known, complete, top, sectors }: FundHoldings): FundHoldingsJson => ({
  date: date ?? null,
  known_count: known.count,
  known_weight: tidy(known.weight),
  complete,
  top: top.map(({ scored, ...holding }) => ({
    ...holdingJson(holding),
    grade: scored?.graded.grade ?? null,
    final_score: scored ? finalScore(scored.graded) : null,
    provisional: scored?.graded.provisional ?? null,
  })),
  sectors: sectors.map(({ sector, weight }) => ({ sector, weight })),
});

export const overlapJson = ({ symbols, weight, lowerBound, dates, shared }: Overlap): OverlapJson => ({
  symbols,
  weight: tidy(weight),
  lower_bound: lowerBound,
  dates: dates.map((date) => date ?? null),
  shared_count: shared.length,
  shared: shared.slice(0, LIMITS.listedHoldings).map(holdingJson),
});

/** What fits a phone's screen with the picture of the sectors. */
const SHOWN = { holdings: 5, sectors: 4 } as const;

const sectorText = ({ sector, weight }: SectorWeight): string => `${sector} ${percent(weight)}`;

function tableOf(top: FundHoldings['top']): Table {
  return {
    columns: [{ title: 'Holding' }, { title: 'Name' }, { title: 'Weight', align: 'right' }, { title: 'Grade' }],
    rows: top.map(({ symbol, name, weight, scored }) => [
      // Some sources put a bond's whole name in the place of a ticker.
      { text: scored?.snapshot.asset.symbol ?? (symbol && !symbol.includes(' ') ? clipped(symbol, 12) : '–') },
      { text: shortName(scored?.snapshot.asset.name ?? name) },
      { text: percent(weight) },
      scored ? gradeCell(scored.graded) : { text: '–' },
    ]),
  };
}

export const holdingsView: ScoreView<FundHoldings> = {
  name: 'holdings',
  label: 'Holdings',
  description: 'What the fund owns, with grades, and its sectors',
  body(_assessment, { top, known, complete, sectors, date }, view) {
    const whole = inTerminal(view);
    const shown = whole ? top : top.slice(0, SHOWN.holdings);
    const extent = complete ? `It has ${plural(known.count, 'holding')}` : `The source lists ${known.count}`;
    const covered = `These make up ${percent(totalWeight(shown))} of the fund. ${extent}${date ? `, as of ${date}` : ''}.`;
    const named = whole ? sectors : sectors.slice(0, 3);
    return {
      table: shown.length > 0 ? tableOf(shown) : undefined,
      sections: [
        {
          rows: lines(shown.length > 0 && covered, named.length > 0 && `Sectors: ${named.map(sectorText).join(', ')}`),
        },
      ],
      footer: [
        ...(shown.some(({ scored }) => !scored) ? ['A dash is a holding that has no grade here.'] : []),
        ...starNote(shown.flatMap(({ scored }) => scored ?? [])),
      ],
    };
  },
  chart(_assessment, { sectors }) {
    const largest = sectors.slice(0, SHOWN.sectors);
    if (!largest[0]) return undefined;
    const scale = [0, largest[0].weight] as const;
    const bars = largest.map(({ sector, weight }) => ({
      label: fitted(sector, 330),
      value: weight,
      shown: percent(weight),
      color: TONE_COLORS.good,
      scale,
    }));
    return { panels: [barsPanel(bars)], alt: `Largest sectors: ${largest.map(sectorText).join(', ')}` };
  },
};
