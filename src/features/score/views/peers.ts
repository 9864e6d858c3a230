import { z } from 'zod';
import { lines } from '../../../core/card.ts';
import { gradeText, toneOfGraded } from '../../../core/card-parts.ts';
import { barsPanel } from '../../../core/charts/bars.ts';
import { COLORS, caption, TONE_COLORS } from '../../../core/charts/svg.ts';
import type { FactLine, Subjects } from '../../../core/fact.ts';
import { fact } from '../../../core/fact.ts';
import { flag, known, letter, number, rounded, text } from '../../../core/schemas.ts';
import { count, count as counted, formatFigure, listed, plural, usd } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import type { Snapshot } from '../../../market/provider.ts';
import type { MarketRow } from '../../../market/table/table.ts';
import { traitsOf } from '../../../scoring/registry.ts';
import { median } from '../../../scoring/statistics.ts';
import type { Assessment, Scored } from '../../../screening/assess.ts';
import { gradeAll } from '../../../screening/screen.ts';
import { rowFacts } from '../facts.ts';
import { finalScore } from '../json.ts';
import { gradeOthers, isFetched, shortfallNotes } from './grade-others.ts';
import { type PeerGroup, peerGroups } from './peer-groups.ts';
import { LEAST_PEER_SIZE, tablePeers } from './table-peers.ts';
import type { JsonOf, ScoreView } from './view.ts';
import { type Noted, orNote, type ViewRequest } from './view.ts';

interface PeerFigure {
  metric: string;
  value?: number;
  /** Of the group, with the asset itself. */
  median?: number;
  /** How many of the other members have this figure, and how many of them have a higher one. */
  known: number;
  higher?: number;
}

interface Peers extends Noted {
  /** In the plural: "Energy stocks". It is absent where the asset's sector or kind is unknown. */
  group?: string;
  /** The graded members, other than the asset. */
  count: number;
  /** True where these are a few large members, and not all that the source has. */
  sample: boolean;
  /** The share of them with a lower score, from 0 to 100. */
  percentile?: number;
  /** Its place by score, from 1, among them and itself. */
  rank?: number;
  figures: PeerFigure[];
  /** Firm grades first, then by score. */
  best: Scored[];
}

/** With fewer peers than this, a median or a percentile would mislead. */
const FEWEST = 3;
const BEST_LISTED = 5;

function figureOf(metric: string, own: Snapshot, others: readonly Scored[], rows: readonly MarketRow[]): PeerFigure {
  const numberIn = ({ figures }: MarketRow): number[] => {
    const figure = figures[metric];
    // A loss gives a negative P/E, which is not a cheap one.
    return typeof figure === 'number' && (metric !== 'price_earnings' || figure > 0) ? [figure] : [];
  };
  const [value] = numberIn(own);
  // A graded peer's own figures replace those of its row.
  const members = new Map([...rows, ...others.map(({ snapshot }) => snapshot)].map((each) => [each.asset.id, each]));
  const values = [...members.values()].flatMap(numberIn);
  if (values.length < FEWEST) return { metric, value, known: values.length };
  const higher = value === undefined ? undefined : values.filter((each) => each > value).length;
  return { metric, value, median: median([...values, ...numberIn(own)]), known: values.length, higher };
}

async function fetchSample(
  own: Assessment,
  rows: readonly MarketRow[],
  request: ViewRequest,
  notes: string[],
): Promise<Scored[]> {
  const outcomes = await gradeOthers(
    rows.slice(0, LIMITS.gradedForView).map(
      ({ asset }) =>
        async () =>
          asset,
    ),
    own,
    request,
  );
  notes.push(...shortfallNotes(outcomes));
  return outcomes.filter((each) => typeof each === 'object');
}

async function readAll(own: Assessment, widest: PeerGroup, request: ViewRequest, notes: string[]): Promise<Scored[]> {
  const { type } = own.graded.rubric;
  const universe = await orNote(request.market.universe(type, request.options), notes);
  if (!universe) return [];
  const snapshots = universe.snapshots.filter(
    ({ asset, figures }) => asset.id !== own.snapshot.asset.id && widest.has(figures),
  );
  const { aPlus, others } = gradeAll(type, { ...universe, snapshots }, request.settings);
  return [...aPlus, ...others];
}

async function load(own: Assessment, request: ViewRequest): Promise<Peers> {
  const { snapshot, graded, origin } = own;
  const { symbol, type } = snapshot.asset;
  const notes: string[] = [];
  const sample = isFetched(own) || origin.builtIn === true;
  const groups = peerGroups(snapshot);
  const widest = groups.at(-1);
  const rows = (isFetched(own) && (await orNote(tablePeers(request.market, snapshot, request.options), notes))) || [];
  const pool =
    widest && (await (isFetched(own) ? fetchSample(own, rows, request, notes) : readAll(own, widest, request, notes)));
  const membersOf = (group?: PeerGroup): Scored[] => pool?.filter((each) => group?.has(each.snapshot.figures)) ?? [];
  const group = groups.find((each) => membersOf(each).length >= FEWEST) ?? widest;
  const others = membersOf(group);
  const count = others.length;
  const ranked = count >= FEWEST;
  // The table's figures are today's. A row that was loaded counts as what it turned out to be.
  const loaded = new Set(pool?.map((each) => each.snapshot.asset.id));
  const unloaded = request.options.asOf
    ? []
    : rows.filter(({ asset, figures }) => !loaded.has(asset.id) && group?.has(figures));

  if (!group)
    notes.push(
      `The source does not say ${traitsOf(type).hasHoldings ? `what ${symbol} holds` : `${symbol}'s sector`}, so it has no peers.`,
    );
  else if (!ranked) notes.push(`Too few ${group.name} could be graded to rank it: ${plural(count, 'other')}.`);
  else if (isFetched(own)) {
    const all = `the ${counted(count + unloaded.length)} of ${usd(LEAST_PEER_SIZE)} or more in the market table`;
    notes.push(
      `The rank is among ${count} of the largest ${group.name}.${unloaded.length > 0 ? ` Medians are of ${all}, where it has the figure.` : ''}`,
    );
  } else if (sample) notes.push(`This covers ${count} large ${group.name} from a built-in list, not all of them.`);
  const provisional = others.filter((each) => each.graded.provisional).length;
  if (ranked && provisional > 0) notes.push(`Provisional grades in the ranking: ${counted(provisional)}.`);
  const figures = traitsOf(type).peerMetrics.map((metric) => figureOf(metric, snapshot, others, unloaded));
  const unknown = figures.flatMap(
    ({ metric, value }) => (value === undefined && graded.rubric.type.metrics[metric]?.label) || [],
  );
  if (unknown.length > 0) notes.push(`The source has no ${listed(unknown, 'or')} for ${symbol}.`);
  const scores = others.map((each) => each.graded.score);
  const best = others.toSorted(
    (a, b) => Number(a.graded.provisional) - Number(b.graded.provisional) || b.graded.score - a.graded.score,
  );
  return {
    group: group?.name,
    count,
    sample,
    percentile: ranked ? (100 * scores.filter((score) => score < graded.score).length) / count : undefined,
    rank: ranked ? 1 + scores.filter((score) => score > graded.score).length : undefined,
    figures,
    best: best.slice(0, BEST_LISTED),
    notes,
    sources: [],
  };
}

const output = {
  peers: z
    .object({
      group: text.nullable(),
      count: z.int().describe('Of the others in the group'),
      sample: flag.describe('A few large members of the group, and not all of it'),
      percentile: known.describe('The share of peers with a lower score, from 0 to 100'),
      rank: z.int().nullable(),
      metrics: z.record(
        text,
        z.object({
          value: known,
          median: known,
          known: z.int().describe('Peers that have the metric'),
          higher: z.int().nullable().describe('Peers with a higher value'),
        }),
      ),
      best: z.array(z.object({ symbol: text, name: text, grade: letter, final_score: number, provisional: flag })),
    })
    .meta({ id: 'Peers' }),
};

const json = ({ group, count, sample, percentile, rank, figures, best }: Peers): JsonOf<typeof output> => ({
  peers: {
    group: group ?? null,
    count,
    sample,
    percentile: rounded(percentile, 1),
    rank: rank ?? null,
    metrics: Object.fromEntries(
      figures.map(({ metric, value, median, known, higher }) => [
        metric,
        { value: onTheWire(metric, value), median: onTheWire(metric, median), known, higher: higher ?? null },
      ]),
    ),
    best: best.map(({ snapshot: { asset }, graded }) => ({
      symbol: asset.symbol,
      name: asset.name,
      grade: graded.grade,
      final_score: finalScore(graded),
      provisional: graded.provisional,
    })),
  },
});

/** Fees are in percent on the wire. */
const onTheWire = (metric: string, value: number | undefined): number | null =>
  rounded(value && metric === 'expense_ratio' ? value * 100 : value, 6);

const TITLES: Readonly<Record<string, string>> = {
  price_earnings: 'P/E',
  profit_margin: 'Net margin',
  revenue_growth: 'Revenue growth',
  expense_ratio: 'Fee',
  dividend_yield: 'Yield',
};

const BEST_SHOWN = 3;

const shown = ({ graded }: Assessment, metric: string, value: number | undefined): string =>
  value === undefined ? '?' : formatFigure(value, graded.rubric.type.metrics[metric]?.unit ?? 'percent');

function feeLine(figures: readonly PeerFigure[]): string | undefined {
  const { higher, known = 0 } = figures.find(({ metric }) => metric === 'expense_ratio') ?? {};
  return higher === undefined
    ? undefined
    : `Cheaper than ${count(higher)} of the ${count(known)} peers with a known fee.`;
}

function peersFacts(subject: string, peers: Peers, { graded }: Assessment, subjects: Subjects): FactLine[] {
  const { group, rank, percentile = 0, sample } = peers;
  const among = `${sample ? 'a sample of ' : ''}${count(peers.count + 1)} ${group}`;
  const medians = peers.figures.flatMap(({ metric, value, median, known: others }) => {
    const known = graded.rubric.type.metrics[metric];
    if (!known || median === undefined) return [];
    const [own, middle] = [formatFigure(value, known.unit), formatFigure(median, known.unit)];
    const sentence = `${subject}'s ${known.label} is ${own}, against a median of ${middle} among ${sample ? `${count(others + 1)} ${group}` : among}`;
    return fact(subject, `${metric}_vs_peers`, sentence, `${own}, median ${middle}`);
  });
  const place = `${subject} ranks ${rank} by score among ${among}, above ${Math.floor(percentile)}% of the others`;
  return [
    ...(rank === undefined ? [] : [fact(subject, 'peer_rank', place)]),
    medians,
    ...(peers.best.length > 0 ? ['Best-graded peers:'] : []),
    ...peers.best.slice(0, BEST_SHOWN).map((each) => rowFacts(subjects.listed(each.snapshot.asset), each, [])),
  ];
}

export const peersView: ScoreView<Peers, typeof output> = {
  name: 'peers',
  label: 'Peers',
  description: 'Its place among others of its kind',
  suits: ({ peerMetrics }) => peerMetrics.length > 0,
  data: { load, output, json, facts: peersFacts },
  body(assessment, { group, count: others, percentile, rank, figures, best }) {
    const { symbol } = assessment.snapshot.asset;
    const leaders = best.slice(0, BEST_SHOWN).map((each) => `${each.snapshot.asset.symbol} ${gradeText(each.graded)}`);
    return {
      table: {
        columns: [{ title: 'Figure' }, { title: symbol, align: 'right' }, { title: 'Median', align: 'right' }],
        rows: figures.map(({ metric, value, median }) => [
          { text: TITLES[metric] ?? metric },
          { text: shown(assessment, metric, value) },
          { text: shown(assessment, metric, median) },
        ]),
      },
      sections: [
        {
          rows: lines(
            rank !== undefined &&
              `Ranks ${count(rank)} of ${count(others + 1)} ${group}, scoring above ${Math.floor(percentile ?? 0)}% of the others.`,
            feeLine(figures),
            leaders.length > 0 && `Best peers: ${leaders.join(' · ')}`,
          ),
        },
      ],
    };
  },
  chart(own, { best }) {
    if (best.length === 0) return undefined;
    const bars = [own, ...best.slice(0, BEST_SHOWN)]
      .sort((a, b) => b.graded.score - a.graded.score)
      .map((each) => ({
        label: each.snapshot.asset.symbol,
        value: each.graded.score,
        shown: gradeText(each.graded),
        color: each === own ? TONE_COLORS[toneOfGraded(each.graded)] : COLORS.muted,
      }));
    const title = `${own.snapshot.asset.symbol} beside its best-graded peers`;
    return {
      panels: [caption(title), barsPanel(bars)],
      alt: `${title}: ${bars.map(({ label, shown: grade }) => `${label} ${grade}`).join(', ')}`,
    };
  },
};
