import { z } from 'zod';
import { lines, type Table } from '../../../core/card.ts';
import { clipped, gradeCell, inTerminal, shortName, starNote } from '../../../core/card-parts.ts';
import { barsPanel } from '../../../core/charts/bars.ts';
import { fitted, TONE_COLORS } from '../../../core/charts/svg.ts';
import type { FactLine, Subjects } from '../../../core/fact.ts';
import { fact, hidden } from '../../../core/fact.ts';
import { date, flag, known, letter, number, text } from '../../../core/schemas.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import { capitalized, percent, plural, tidy } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import {
  bareSymbol,
  type Composition,
  type Credited,
  type FundHolding,
  isWholeFund,
  namesAgree,
  type SectorWeight,
  totalWeight,
} from '../../../market/composition.ts';
import type { Market } from '../../../market/market.ts';
import type { Asset } from '../../../market/provider.ts';
import type { Assessment, Scored } from '../../../screening/assess.ts';
import { nameOf, rowFacts } from '../facts.ts';
import { finalScore } from '../json.ts';
import { gradeOthers, isFetched, shortfallNotes } from './grade-others.ts';
import type { JsonOf, ScoreView } from './view.ts';
import { type Noted, orNote, type ViewRequest } from './view.ts';

interface FundHoldings extends Noted {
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
  { snapshot: { asset }, origin }: Pick<Assessment, 'snapshot' | 'origin'>,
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

export const fundHoldingSchema = z.object({ symbol: text.nullable(), name: text, weight: number });

export const fundHoldingJson = ({ symbol, name, weight }: FundHolding): z.output<typeof fundHoldingSchema> => ({
  symbol: symbol ?? null,
  name,
  weight,
});

const output = {
  holdings: z
    .object({
      date: date.nullable(),
      known_count: z.int().describe('Of all the holdings that the source lists'),
      known_weight: number.describe('Their share of the fund'),
      complete: flag,
      top: z.array(
        fundHoldingSchema.extend({ grade: letter.nullable(), final_score: known, provisional: flag.nullable() }),
      ),
      sectors: z.array(z.object({ sector: text, weight: number })),
    })
    .meta({ id: 'FundHoldings' }),
};

const json = ({ date, known, complete, top, sectors }: FundHoldings): JsonOf<typeof output> => ({
  holdings: {
    date: date ?? null,
    known_count: known.count,
    known_weight: tidy(known.weight),
    complete,
    top: top.map(({ scored, ...holding }) => ({
      ...fundHoldingJson(holding),
      grade: scored?.graded.grade ?? null,
      final_score: scored ? finalScore(scored.graded) : null,
      provisional: scored?.graded.provisional ?? null,
    })),
    sectors: sectors.map(({ sector, weight }) => ({ sector, weight })),
  },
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

const TOLD = { holdings: 10, sectors: 5 } as const;

function holdingsFacts(
  subject: string,
  { top, sectors, date }: FundHoldings,
  _own: Assessment,
  subjects: Subjects,
): FactLine[] {
  const dated = date ? ` (holdings of ${date})` : '';
  const held = top.slice(0, TOLD.holdings).map(({ name, weight, scored }, i) => {
    const who = scored ? subjects.listed(scored.snapshot.asset) : nameOf({ name });
    const share = fact(
      subject,
      `holding_${i + 1}`,
      `${who} is ${percent(weight)} of ${subject}${dated}`,
      `${who} ${percent(weight)}`,
    );
    return [share, ...(scored ? rowFacts(who, scored, []) : [])];
  });
  const bySector = sectors.map(({ sector, weight }, i) => {
    const [name, share] = [nameOf({ name: capitalized(sector) }), percent(weight)];
    return fact(subject, `sector_${i + 1}`, `The sector ${name} is ${share} of ${subject}${dated}`, `${name} ${share}`);
  });
  return [[...bySector.slice(0, TOLD.sectors), ...hidden(bySector.slice(TOLD.sectors))], ...held];
}

export const holdingsView: ScoreView<FundHoldings, typeof output> = {
  name: 'holdings',
  label: 'Holdings',
  description: 'What the fund owns, with grades, and its sectors',
  suits: ({ hasHoldings }) => hasHoldings,
  data: { load, output, json, facts: holdingsFacts },
  body(_assessment, { top, known, complete, sectors, date }, options) {
    const whole = inTerminal(options);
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
