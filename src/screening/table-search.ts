// A search with conditions. The market table narrows and orders, and assets are loaded down that order until no row
// that is left could reach the top.

import { needsLongHistory } from '../fields/field.ts';
import type { Query } from '../fields/query.ts';
import { unique } from '../lib/collections.ts';
import { UserError } from '../lib/errors.ts';
import { count, listed, plural, someOf } from '../lib/format.ts';
import { whenAborted } from '../market/http/shared-runs.ts';
import { Urgency } from '../market/http/urgency.ts';
import { isOutage, type Market } from '../market/market.ts';
import type { ReadOptions, Snapshot, Universe } from '../market/provider.ts';
import { SECTORS } from '../market/table/sectors.ts';
import type { ColumnGroup, MarketRow, MarketTable, RowLoader } from '../market/table/table.ts';
import { NO_ROWS } from '../market/table/table.ts';
import { pause, runWithPauses, type Steps } from '../runtime/event-loop.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';
import { prefilterOf } from './prefilter.ts';
import { groupOf, possibleValues, type RowFilter, rowFilter } from './row-filter.ts';
import { filtersOf, regionsOf, type ScreenRequest, screen } from './screen.ts';

/** How many matches are settled where no limit is given. A card shows no more. */
const USUALLY_SHOWN = 12;
const AT_ONCE = 6;
/** The most assets that are loaded beyond those shown. One that drops out on the way counts a third. */
const MOST_EXTRA = 120;
/** How many of the rows that the table cannot place are loaded, largest first. */
const MOST_UNPLACED = 40;
/** How far down the whole market's order a search of one sector checks the listing's sectors. */
const OTHER_LEADERS = 40;
const ROWS_A_STEP = 100;
/** The figures of the table that tighten the bound on a score. More of each is better. */
const SCORED: readonly string[] = ['profit_margin', 'operating_margin', 'fcf_growth', 'cash_conversion'];

/** A row with the best place that it could take. A larger key comes first. */
interface Placed {
  row: MarketRow;
  key: number;
}

interface Order {
  /** Undefined where the table cannot tell, and minus infinity where the asset has nothing to be sorted on. */
  best(row: MarketRow): number | undefined;
  /** The key that a row must reach to come before the last match that is shown. Undefined while there are too few. */
  bar(universe: Universe): { key?: number; matches: number };
  /** For an order by score: whether an asset with these figures could reach `key`. */
  reaches?(figures: Figures, key: number): boolean;
}

const keyOf = (value: unknown): number => (typeof value === 'string' ? Date.parse(value) : Number(value));

const isByScore = ({ sort, order }: Query): boolean => !sort || (sort.name === 'score' && order === 'desc');

function orderOf(type: AssetType, request: ScreenRequest, query: Query, { macro }: RowLoader): Order {
  const wanted = request.shown ?? USUALLY_SHOWN;
  const sign = query.order === 'asc' ? -1 : 1;
  const { sort } = query;
  const bar: Order['bar'] = (universe) => {
    const { matches, total } = screen(type, universe, request);
    const last = matches[wanted - 1];
    if (!last) return { matches: total };
    if (sort && !isByScore(query)) return { matches: total, key: sign * keyOf(sort.value(last)) };
    return { matches: total, key: !sort && last.graded.provisional ? 0 : last.graded.score };
  };
  if (sort && !isByScore(query)) {
    const best = (row: MarketRow): number | undefined => {
      const key = Math.max(...(possibleValues(sort, row, type) ?? [Number.NaN]).map((value) => sign * keyOf(value)));
      return Number.isNaN(key) ? undefined : key;
    };
    return { best, bar };
  }
  const ceiling = prefilterOf(type, request).ceiling(macro.indicators);
  // Negative equity rules out an A+, but not a match.
  const bestScore = (figures: Figures): number => ceiling({ ...figures, negative_equity: undefined });
  const best = ({ estimate }: MarketRow): number => {
    const high = estimate?.variants()[1]?.figures ?? {};
    return bestScore({ ...Object.fromEntries(SCORED.map((name) => [name, high[name]])), ...estimate?.bounds });
  };
  return { best, bar, reaches: (figures, key) => bestScore(figures) >= key };
}

const bySize = (a: MarketRow, b: MarketRow): number => (b.asset.size ?? 0) - (a.asset.size ?? 0);

interface Placing {
  placed: Placed[];
  /** Those that may match, and for which the table has nothing to order by. */
  unplaced: MarketRow[];
  /** By label, how many assets lack a figure that is asked for. */
  absent: Map<string, number>;
}

function* place(rows: readonly MarketRow[], filter: RowFilter, order: Order, { sort }: Query): Steps<Placing> {
  const { placed, unplaced, absent }: Placing = { placed: [], unplaced: [], absent: new Map() };
  const lacks = ({ label }: { label: string }): void => void absent.set(label, (absent.get(label) ?? 0) + 1);
  for (const [i, row] of rows.entries()) {
    if (i % ROWS_A_STEP === 0) yield;
    if (!filter.mayMatch(row, lacks)) continue;
    const key = order.best(row);
    if (key === undefined) unplaced.push(row);
    else if (sort && key === Number.NEGATIVE_INFINITY) lacks(sort);
    else placed.push({ row, key });
  }
  placed.sort((a, b) => b.key - a.key || bySize(a.row, b.row));
  return { placed, unplaced: unplaced.sort(bySize), absent };
}

/** The groups of columns that a search reads. */
function groupsOf(type: AssetType, request: ScreenRequest, query: Query): ColumnGroup[] {
  const names = [
    ...query.fields.flatMap(({ terms }) => terms.map(({ field }) => field.name)),
    ...filtersOf(type, request).map((name) => type.criteria[name]?.metric ?? ''),
    ...(request.sector ? ['sector'] : []),
    ...(isByScore(query) ? ['roe'] : []),
  ];
  return unique(['quotes', ...names.flatMap((name) => groupOf(name) ?? [])]);
}

async function searchRows(
  type: AssetType,
  request: ScreenRequest,
  query: Query,
  parts: { table: MarketTable; loader: RowLoader; filter: RowFilter; anySector?: RowFilter; describes: boolean },
  { signal, progress }: ReadOptions & { signal: AbortSignal },
): Promise<Universe> {
  const { table, loader, filter, anySector, describes } = parts;
  const wanted = request.shown ?? USUALLY_SHOWN;
  const order = orderOf(type, request, query, loader);
  const { placed, unplaced, absent } = await runWithPauses(place(table.rows, filter, order, query));
  const regions = regionsOf(type, request);
  const lookedAt = table.rows.filter(({ figures: { region } }) => !region || regions.includes(String(region))).length;
  const snapshots: Snapshot[] = [];
  const failures: { row: MarketRow; cause: string }[] = [];
  const found = (): Universe => ({
    asOf: table.asOf,
    snapshots: [...snapshots],
    macro: loader.macro,
    lookedAt,
    origin: table.origin,
    version: '',
  });
  let [spent, read] = [0, 0];
  const load = async (row: MarketRow, key?: number): Promise<void> => {
    try {
      const isRuledOut =
        describes && !row.estimate?.filled.includes('profiles') && !filter.mayMatch(await loader.describe(row));
      const promising = key && order.reaches ? (figures: Figures) => order.reaches?.(figures, key) === true : undefined;
      const snapshot = isRuledOut ? undefined : await loader.load(row, promising);
      if (snapshot) snapshots.push(snapshot);
      spent += snapshot ? 1 : 1 / 3;
    } catch (error) {
      if (!isOutage(error)) throw error;
      failures.push({ row, cause: error.message });
    }
    read++;
  };
  const stopped = whenAborted(signal);
  const mayGoOn = (): boolean => !signal.aborted && failures.length < AT_ONCE;
  const loadAll = async (rows: readonly MarketRow[], key?: number): Promise<void> => {
    await Promise.race([Promise.all(rows.map((row) => load(row, key))), stopped]);
    if (!signal.aborted) progress?.(`Read ${plural(read, ...type.labels)}`);
    await pause();
  };

  const sample = unplaced.slice(0, Math.max(wanted, MOST_UNPLACED));
  let [sampled, next] = [0, 0];
  let bar = order.bar(found());
  const contends = (each?: Placed): boolean => each !== undefined && (bar.key === undefined || each.key >= bar.key);
  while (mayGoOn() && spent < wanted + MOST_EXTRA && contends(placed[next])) {
    const batch = placed
      .slice(next, next + (bar.key === undefined ? Math.min(AT_ONCE, wanted - bar.matches) : AT_ONCE))
      .filter(contends);
    await loadAll(
      batch.map(({ row }) => row),
      bar.key,
    );
    next += batch.length;
    bar = order.bar(found());
  }
  for (; mayGoOn() && sampled < sample.length; sampled += AT_ONCE)
    await loadAll(sample.slice(sampled, sampled + AT_ONCE));
  if (anySector) {
    // A listing's sector can be far off, so the leaders of all other sectors are asked for their own.
    const { placed: leaders } = await runWithPauses(place(table.rows, anySector, order, query));
    const unsure = leaders
      .slice(0, OTHER_LEADERS)
      .filter((each) => contends(each) && !each.row.estimate?.filled.includes('profiles') && !filter.mayMatch(each.row))
      .map(({ row }) => row);
    while (mayGoOn() && unsure.length > 0) await loadAll(unsure.splice(0, AT_ONCE));
  }
  const [failure] = failures;
  if (failure && snapshots.length === 0) throw new UserError(failure.cause, 'unavailable');

  const left = placed.slice(next);
  const contenders = left.filter(contends).length;
  const lacking = query.fields
    .filter((each) => !each.graded && left.every(({ row }) => !possibleValues(each, row, type)))
    .map(({ label }) => label);
  const cause = lacking.length > 0 ? `It has no ${listed(lacking, 'or')}, so this` : 'This';
  const first = `the ${count(next)} ${isByScore(query) ? 'most promising' : 'first in order'}`;
  const sampleRead = Math.min(sampled, sample.length);
  const coverage = [
    table.coverage,
    describes && 'Its sectors can differ from those of /score until an asset has been read.',
    contenders > 0 && `${cause} covers only ${first}, and ${count(contenders)} more could belong here.`,
    sampleRead < unplaced.length &&
      `It has no ${query.sort?.label} for ${count(unplaced.length)}, and only the ${count(sampleRead)} largest of those were read.`,
    ...[...absent].map(
      ([label, some]) => `${count(some)} with no known ${label} ${some === 1 ? 'is' : 'are'} left out.`,
    ),
  ];
  const warnings = [
    signal.aborted && 'Time ran out. Run it again to go on from there.',
    failure && `Skipped ${someOf(failures.map(({ row }) => row.asset.symbol))}: ${failure.cause}`,
    ...table.origin.warnings,
    ...loader.origin().warnings,
  ];
  return {
    ...found(),
    skipped: failure && failures.map(({ row }) => row.asset.id),
    coverage: coverage.filter(Boolean).join(' '),
    bulkMatches: order.bar(found()).matches + left.filter(({ row }) => filter.matches(row)).length,
    origin: {
      provider: 'live',
      fallback: table.origin.fallback || !mayGoOn() || undefined,
      warnings: unique(warnings.filter((text) => typeof text === 'string')),
    },
  };
}

/** The assets among which the matches are. Once `signal` is aborted, it returns what it has. */
export async function searchTable(
  market: Market,
  type: AssetType,
  request: ScreenRequest,
  query: Query,
  given: ReadOptions & { signal: AbortSignal },
): Promise<Universe> {
  const terms = query.columns.flatMap((column) => column.terms);
  const options = {
    ...given,
    urgency: given.urgency ?? (given.background ? undefined : new Urgency('search')),
    span: terms.some(needsLongHistory) ? ('long' as const) : undefined,
  };
  const inTime = async <T>(work: Promise<T>): Promise<T> => {
    const done = await Promise.race([work, whenAborted(given.signal)]);
    if (done) return done;
    throw new UserError(`Time ran out before the ${type.labels[1]} were listed. Run it again.`, 'unavailable');
  };
  const groups = groupsOf(type, request, query);
  const current = query.fields.some((each) =>
    each.terms.some(({ field }) => /^(price|change|from_.*|return.*)$/.test(field.name)),
  );
  // No row is wanted yet, since the market's conditions decide the bounds.
  const stored = await inTime(market.table(type, { ...options, columns: ['quotes'], current, wanted: NO_ROWS }));
  if (!stored.loader) return { ...(stored.universe as Universe), origin: stored.origin };
  options.progress?.(`Listing the ${type.labels[1]}`);
  const loader = await inTime(stored.loader());
  // A word is matched against the sectors that there are, and a row may turn out to be in any of them.
  const sectors = stored.rows
    .slice(0, 1)
    .flatMap(({ asset }) => SECTORS.map((sector) => ({ asset, figures: { sector } })));
  const names = { snapshots: [...stored.rows, ...sectors], lookedAt: stored.rows.length, macro: loader.macro };
  const filter = rowFilter(type, request, query, names);
  const table = await inTime(
    market.table(type, { ...options, columns: groups, current, wanted: (row) => filter.mayMatch(row) }),
  );
  if (table.universe) return { ...table.universe, origin: table.origin };
  const anySector = request.sector ? rowFilter(type, { ...request, sector: undefined }, query, names) : undefined;
  const parts = { table, loader, filter, anySector, describes: groups.includes('profiles') };
  return searchRows(type, request, query, parts, options);
}
