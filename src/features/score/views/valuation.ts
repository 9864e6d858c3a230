import { z } from 'zod';
import { lines, type Table } from '../../../core/card.ts';
import { linesPanel } from '../../../core/charts/lines.ts';
import { type Chart, COLORS, SERIES_COLORS } from '../../../core/charts/svg.ts';
import { fact } from '../../../core/fact.ts';
import { date, known, number, rounded, text } from '../../../core/schemas.ts';
import { findField } from '../../../fields/catalog.ts';
import { type Field, type FieldSource, showFigure } from '../../../fields/field.ts';
import { multipleOf, type Standing, standingOf } from '../../../fields/valuation-fields.ts';
import { fromDay, toDay } from '../../../lib/dates.ts';
import { capitalized, count, formatFigure } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import type { Snapshot } from '../../../market/provider.ts';
import type { MarketRow, MarketTable } from '../../../market/table/table.ts';
import { historyDays, MULTIPLES, type Multiple } from '../../../market/valuation/valuation.ts';
import { withTimeout } from '../../../runtime/event-loop.ts';
import { traitsOf, typeNamed } from '../../../scoring/registry.ts';
import { seriesOf } from '../../../scoring/series.ts';
import type { Assessment } from '../../../screening/assess.ts';
import {
  type Industry,
  industryIn,
  isSizeable,
  MULTIPLE_LABELS,
  mainMultiple,
  medianOf,
  multipleLine,
  roughly,
  spanOf,
} from '../multiples.ts';
import { type FundCost, feeLines, feeTable, fundCostJson, fundCostOf, fundCostSchema } from './fund-cost.ts';
import { tablePeers } from './table-peers.ts';
import { type JsonOf, type Noted, orNote, type ScoreView, type ViewRequest } from './view.ts';

interface Priced {
  snapshot: Snapshot;
  industry?: Industry;
  /** Set for a fund, which has no multiples. */
  cost?: FundCost;
}

const FIGURES = ['price_earnings', 'price_sales', 'price_book', 'fcf_yield', 'dividend_yield', 'payout_ratio'];
/** Earnings near zero give a P/E in the thousands, which would flatten the rest of the chart. */
const TALLEST = 3;

async function loadIndustry(
  { snapshot, origin }: Assessment,
  { market, options }: ViewRequest,
): Promise<Industry | undefined> {
  // A live table lists only today's market.
  if (origin.builtIn || (options.asOf && origin.provider !== 'files')) return undefined;
  const { sector } = snapshot.figures;
  const read = (cachedOnly: boolean): Promise<MarketTable> =>
    market.table(typeNamed(snapshot.asset.type), {
      ...options,
      cachedOnly,
      columns: ['statements', 'quotes'],
      wanted: (row) => isSizeable(row) && (row.figures.sector === sector || !row.figures.sector),
    });
  // What takes long goes on being fetched, and what the table has meanwhile will do.
  const table = (await withTimeout(read(false), (LIMITS.viewSeconds * 1000) / 2, undefined)) ?? (await read(true));
  return table.origin.provider === origin.provider ? industryIn(table.rows, snapshot) : undefined;
}

function notesOn(snapshot: Snapshot, industry: Industry | undefined): string[] {
  const multiple = mainMultiple(snapshot);
  const { statements, price, figures } = snapshot;
  if (!multiple) return ['Its multiples are not known, as the source lacks its market value or its statements.'];
  const hasPast = standingOf(snapshot, multiple) !== undefined;
  const isForeign = statements && price && statements.currency !== price.currency;
  return [
    multiple === 'price_sales' && (figures.net_loss ? 'After a loss there is no P/E.' : 'The source gives no P/E.'),
    multiple === 'price_earnings' &&
      /REIT/.test(String(figures.industry)) &&
      "Depreciation holds a property trust's earnings down, so its P/E and its payout run high.",
    !hasPast &&
      (isForeign
        ? `Its past multiples are not known, as it reports in ${statements.currency} and trades in ${price.currency}.`
        : `Its usual range is not known, which takes three years of its ${MULTIPLE_LABELS[multiple]}.`),
    hasPast &&
      multiple === 'price_earnings' &&
      figures.price_earnings !== undefined &&
      !statements?.quarters &&
      "Past P/Es step with each yearly report. Today's is on the last four quarters, so fast growth makes it look cheaper.",
    !industry && 'Too few of its peers are known to compare it with them.',
  ].filter((note) => typeof note === 'string');
}

async function load(assessment: Assessment, request: ViewRequest): Promise<Priced & Noted> {
  const { snapshot } = assessment;
  const notes: string[] = [];
  if (!traitsOf(snapshot.asset.type).hasFee) {
    const industry = await orNote(loadIndustry(assessment, request), notes);
    return { snapshot, industry, notes: [...notesOn(snapshot, industry), ...notes], sources: [] };
  }
  // Only today's fees are known.
  const rows = request.options.asOf ? [] : await orNote(tablePeers(request.market, snapshot, request.options), notes);
  const cost = fundCostOf(snapshot, rows ?? []);
  if (cost.fee === undefined) notes.push('Its fee is not known.');
  else if (!cost.like) notes.push('Too few like funds are known to compare its fee with theirs.');
  return { snapshot, cost, notes, sources: [] };
}

const isMultiple = (name: string): name is Multiple => name in MULTIPLES;

function figuresOf({
  snapshot,
  industry,
}: Priced): { field: Field; value?: number; usual?: Standing; peers?: number }[] {
  return FIGURES.flatMap((name) => {
    // A lender's cash flow is its customers' money, and its revenue is counted in several ways.
    if (mainMultiple(snapshot) === 'price_book' && (name === 'fcf_yield' || name === 'price_sales')) return [];
    const field = findField(typeNamed(snapshot.asset.type), name) as Field;
    const read = (source: FieldSource | MarketRow): number | undefined =>
      field.read({ snapshot: source })?.value as number | undefined;
    const usual = isMultiple(name) ? standingOf(snapshot, name) : undefined;
    return { field, value: read(snapshot), usual, peers: medianOf(industry?.peers.map(read) ?? []) };
  });
}

/** The main multiple in each month that it had one, and today. */
function pointsOf(snapshot: Snapshot, multiple: Multiple): [day: number, value: number][] {
  const past = snapshot.valuation?.history[multiple] ?? [];
  const points = historyDays(snapshot.asOf).flatMap((day, i): [number, number][] => (past[i] ? [[day, past[i]]] : []));
  return [...points, [toDay(snapshot.asOf), multipleOf(snapshot, multiple) as number]];
}

const positionOf = (value: number, { low, high }: Standing): 'above' | 'within' | 'below' =>
  value > high ? 'above' : value < low ? 'below' : 'within';

/** Sentences without their full stops, which can follow "Its". */
function linesOf({ snapshot, industry, cost }: Priced): string[] {
  if (cost) return feeLines(cost);
  const multiple = mainMultiple(snapshot);
  if (!multiple) return [];
  const label = MULTIPLE_LABELS[multiple];
  const line = multipleLine(snapshot, industry)?.replace(label, `${label} is`) as string;
  const usual = standingOf(snapshot, multiple);
  if (!usual) return [line];
  const position = positionOf(multipleOf(snapshot, multiple) as number, usual);
  const rank = usual.percentile === 0 ? 'lower than in any' : `higher than in ${usual.percentile}%`;
  const range = `${position} its usual range of ${roughly(usual.low)} to ${roughly(usual.high)}`;
  return [line, `${label} is ${range}, and ${rank} of the last ${usual.months} months that had one`];
}

function tableOf(priced: Priced): Table | undefined {
  const figures = figuresOf(priced).filter(({ value, usual }) => value !== undefined || usual);
  if (figures.length === 0) return undefined;
  const { snapshot, industry } = priced;
  const titles = [snapshot.asset.symbol, 'Its median', ...(industry ? [capitalized(industry.level)] : [])];
  return {
    columns: [{ title: 'Figure' }, ...titles.map((title) => ({ title, align: 'right' as const }))],
    rows: figures.map(({ field, value, usual, peers }) => [
      { text: field.title ?? field.label },
      ...[value, usual?.median, ...(industry ? [peers] : [])].map((each) => ({
        text: each === undefined ? '–' : showFigure({ value: each }, field),
      })),
    ]),
  };
}

const output = {
  valuation: z
    .object({
      multiple: text.nullable().describe('The field that means most for this company'),
      value: known,
      median_5y: known,
      percentile: known.describe('From 0 to 100, among its own last five years'),
      usual_range: z.object({ low: number, high: number, position: z.enum(['above', 'within', 'below']) }).nullable(),
      history: z.array(z.object({ date, value: number })).describe('Monthly, without the months that had none'),
      group: z.object({ name: text, count: z.int() }).nullable().describe('Its industry, its sector or like funds'),
      figures: z.record(text, z.object({ value: known, median_5y: known, peer_median: known })),
      fee: fundCostSchema.nullable(),
    })
    .meta({ id: 'Valuation' }),
};

function json(priced: Priced): JsonOf<typeof output> {
  const { snapshot, industry, cost } = priced;
  const multiple = cost ? undefined : mainMultiple(snapshot);
  const [value, usual] = multiple ? [multipleOf(snapshot, multiple), standingOf(snapshot, multiple)] : [];
  const short = (each: number | undefined): number | null => rounded(each, 4);
  const group = industry ? { name: industry.name, count: industry.peers.length } : cost?.like;
  return {
    valuation: {
      multiple: multiple ?? null,
      value: short(value),
      median_5y: short(usual?.median),
      percentile: usual?.percentile ?? null,
      usual_range:
        usual && value
          ? { low: short(usual.low) ?? 0, high: short(usual.high) ?? 0, position: positionOf(value, usual) }
          : null,
      history: (multiple ? pointsOf(snapshot, multiple) : []).map(([day, each]) => ({
        date: fromDay(day),
        value: short(each) ?? 0,
      })),
      group: group ? { name: group.name, count: group.count } : null,
      figures: Object.fromEntries(
        (cost ? [] : figuresOf(priced)).map((each) => [
          each.field.name,
          { value: short(each.value), median_5y: short(each.usual?.median), peer_median: short(each.peers) },
        ]),
      ),
      fee: cost ? fundCostJson(cost) : null,
    },
  };
}

function chart(_: Assessment, { snapshot, cost }: Priced): Chart | undefined {
  const multiple = cost ? undefined : mainMultiple(snapshot);
  const usual = multiple && standingOf(snapshot, multiple);
  if (!usual) return undefined;
  const points = pointsOf(snapshot, multiple);
  const now = multipleOf(snapshot, multiple) as number;
  const most = Math.max(TALLEST * usual.high, 2 * now);
  const isCut = points.some(([, value]) => value > most);
  const label = `${snapshot.asset.symbol} ${MULTIPLE_LABELS[multiple]} ${formatFigure(now, 'ratio')}`;
  const range = `usual range ${roughly(usual.low)} to ${roughly(usual.high)}`;
  const line = {
    label: isCut ? `${label} (cut off at ${roughly(most)})` : label,
    series: seriesOf(points.map(([day, value]) => [day, Math.min(value, most)])),
    color: SERIES_COLORS[1],
    // No line is drawn across the months of a loss.
    longestStep: 45,
    band: { label: capitalized(range), low: usual.low, high: usual.high },
  };
  const today = { day: toDay(snapshot.asOf), value: now, color: COLORS.text };
  return {
    panels: linesPanel([line], (tick) => String(tick), [today], 150, 0),
    alt: `${label}, against a ${spanOf(snapshot, multiple)} median of ${roughly(usual.median)} and a ${range}`,
  };
}

export const valuationView: ScoreView<Priced, typeof output> = {
  name: 'valuation',
  label: 'Valuation',
  description: 'Its price or its fee, against its past and its peers',
  suits: ({ hasStatements, hasFee }) => Boolean(hasStatements || hasFee),
  data: {
    load,
    output,
    json,
    facts: (subject, priced) =>
      linesOf(priced).map((line, i) => fact(subject, `valuation_${i + 1}`, `${subject}'s ${line}`)),
  },
  body({ snapshot }, priced) {
    const { industry, cost } = priced;
    const peers =
      industry &&
      `${capitalized(industry.level)}: the median of ${count(industry.peers.length)} others in ${industry.name}.`;
    return {
      table: cost ? feeTable(snapshot.asset.symbol, cost) : tableOf(priced),
      sections: [{ rows: lines(...linesOf(priced).map((line) => `${cost ? `Its ${line}` : capitalized(line)}.`)) }],
      footer: cost ? [] : [[peers, 'The usual range is the middle half of five years.'].filter(Boolean).join(' ')],
    };
  },
  chart,
};
