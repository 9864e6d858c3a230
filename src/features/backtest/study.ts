import { groupBy, unique } from '../../lib/collections.ts';
import { fromDay } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, someOf as shortList } from '../../lib/format.ts';
import { mapWithPauses, pause } from '../../runtime/event-loop.ts';
import { REGIMES } from '../../scoring/regime.ts';
import { traitsOf, typeNamed } from '../../scoring/registry.ts';
import { mean, median, sum } from '../../scoring/statistics.ts';
import { BANDS, type Band, type Group, HORIZONS, type Horizon, type Plan, type Spells, type Study } from './result.ts';
import type { MonthlyGrade, Sample } from './sample.ts';
import { setbacksOf } from './setbacks.ts';
import { byHorizon, monthEnd, summarize, type Trial } from './summary.ts';

const NAMED = 5;
/** Among fewer assets, it is no surprise that one outweighs the rest. */
const MIN_CROWD = 5;

export const someOf = (names: readonly string[]): string => shortList(names, NAMED);

/** `aPlus` holds each asset's monthly grades together, oldest first. */
function spellsOf(aPlus: readonly MonthlyGrade[], lastMonth: number): Spells | undefined {
  const lengths: number[] = [];
  for (const [i, { symbol, month }] of aPlus.entries()) {
    const before = aPlus[i - 1];
    lengths.push(before?.symbol === symbol && before.month === month - 1 ? (lengths.pop() as number) + 1 : 1);
  }
  const middle = median(lengths);
  if (middle === undefined) return undefined;
  const open = aPlus.filter(({ month }) => month === lastMonth).length;
  const from = fromDay(monthEnd(aPlus.reduce((first, { month }) => Math.min(first, month), lastMonth)));
  return { count: lengths.length, from, median: middle, longest: lengths.reduce((a, b) => Math.max(a, b)), open };
}

function outlierOf(grades: readonly MonthlyGrade[]): Study['outlier'] {
  const assets = [...groupBy(grades, ({ symbol }) => symbol)].map(([symbol, own]) => {
    const returns = own.flatMap(({ held }) => held[6]?.return ?? []);
    return { symbol, returns, weight: sum(returns.map(Math.abs)) };
  });
  const total = sum(assets.map(({ weight }) => weight));
  const found = assets.length < MIN_CROWD ? undefined : assets.find(({ weight }) => weight > total / 2);
  return found && { symbol: found.symbol, return: found.returns.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)) };
}

function warningsOf(samples: readonly Sample[], grades: readonly MonthlyGrade[]): string[] {
  const cut = unique(
    grades.filter(({ held }) => HORIZONS.some((horizon) => held[horizon]?.cutShort)).map(({ symbol }) => symbol),
  );
  const splits = samples.flatMap(({ member, splits }) => splits.map((date) => `${member.asset.symbol} on ${date}`));
  const currencies = unique(samples.map(({ member }) => member.prices.currency));
  return [
    cut.length > 0 && `Prices stop early for ${someOf(cut)}. Each counts as sold at its last close.`,
    splits.length > 0 && `Counted as real, though it may be an unadjusted split: the move of ${someOf(splits)}.`,
    currencies.length > 1 && `Each return is in its own currency (${listed(currencies)}), not converted.`,
    ...unique(samples.flatMap(({ warnings }) => warnings)),
  ].filter((warning) => warning !== false);
}

function tooLittleHistory({ type, from, to }: Plan, lack: string): UserError {
  const period = `${from ? ` from ${from}` : ''}${to ? ` to ${to}` : ''}`;
  return new UserError(`Too little history to backtest ${typeNamed(type).labels[1]}${period}: ${lack}.`, 'not_found');
}

/** The months that can say something: those with a firm grade, and another asset to compare it with. */
function usableMonths(samples: readonly Sample[], plan: Plan): Map<number, MonthlyGrade[]> {
  const months = [
    ...groupBy(
      samples.flatMap(({ grades }) => grades),
      ({ month }) => month,
    ),
  ].filter(([, grades]) => grades.length > 1);
  if (months.length === 0) throw tooLittleHistory(plan, 'at no month end were two of them listed and priced');
  const firm = months.filter(([, grades]) => grades.some(({ band }) => band !== 'unrated'));
  if (firm.length > 0) return new Map(firm);
  const needs = traitsOf(plan.type).onChain ? 'market caps and volumes' : 'figures, such as four years of statements';
  throw tooLittleHistory(plan, `no month end has a firm grade, which takes 200 closes and past ${needs}`);
}

/** Each month's A grades below and above their median P/E, so that a dear market does not pass for a dear company. */
function priceHalves(months: Iterable<MonthlyGrade[]>): [cheap: MonthlyGrade[], dear: MonthlyGrade[]] {
  const [cheap, dear]: [MonthlyGrade[], MonthlyGrade[]] = [[], []];
  for (const grades of months) {
    const ranked = grades
      .filter(({ band, priceEarnings }) => band.startsWith('A') && priceEarnings)
      .sort((a, b) => Number(a.priceEarnings) - Number(b.priceEarnings));
    const half = Math.floor(ranked.length / 2);
    cheap.push(...ranked.slice(0, half));
    dear.push(...ranked.slice(ranked.length - half));
  }
  return [cheap, dear];
}

/** Sets each grade's returns against those of the whole universe from the same month. */
export async function studyOf(samples: readonly Sample[], plan: Plan, end: number): Promise<Study> {
  const months = usableMonths(samples, plan);
  const grades = samples.flatMap((sample) => sample.grades.filter(({ month }) => months.has(month)));
  const benchmarks = new Map(
    [...months].map(([month, all]) => [
      month,
      byHorizon((horizon) => mean(all.flatMap(({ held }) => held[horizon]?.return ?? []))),
    ]),
  );
  const trialsOf = (some: readonly MonthlyGrade[], horizon: Horizon): Trial[] =>
    some.flatMap(({ month, held: { [horizon]: held } }) =>
      held ? { ...held, month, benchmark: benchmarks.get(month)?.[horizon] as number } : [],
    );
  const groupOf = (some: readonly MonthlyGrade[]): Group => ({
    count: some.length,
    assets: new Set(some.map(({ symbol }) => symbol)).size,
    forward: byHorizon((horizon) => summarize(trialsOf(some, horizon), horizon)),
  });

  await pause();
  const universe = groupOf(grades);
  if (!universe.forward[6])
    throw tooLittleHistory(plan, `prices end on ${fromDay(end)}, under 6 months after the first grade`);
  const byBand = groupBy(grades, ({ band }) => band);
  const bands = Object.fromEntries(
    await mapWithPauses(BANDS, (band) => [band, groupOf(byBand.get(band) ?? [])]),
  ) as Record<Band, Group>;
  const aPlus = byBand.get('A+') ?? [];
  const regimes = await mapWithPauses([...REGIMES, 'unknown' as const], (regime) => ({
    regime,
    ...groupOf(aPlus.filter((grade) => grade.regime === regime)),
  }));
  const [cheap, dear] = (await mapWithPauses(priceHalves(months.values()), groupOf)) as [Group, Group];
  const winners = ({ forward }: Group, horizon: Horizon): number =>
    Math.round((forward[horizon]?.ahead ?? 0) * (forward[horizon]?.count ?? 0));
  const [first, last] = [Math.min(...months.keys()), Math.max(...months.keys())];
  return {
    type: plan.type,
    from: fromDay(monthEnd(first)),
    to: fromDay(monthEnd(last)),
    pricesTo: fromDay(end),
    months: months.size,
    universe,
    bands,
    setbacks: setbacksOf(grades, plan.type),
    byPrice: cheap.count > 0 ? { cheap, dear } : undefined,
    regimes: regimes.filter((group) => group.count > 0),
    recall: byHorizon((horizon) =>
      winners(universe, horizon) > 0 ? winners(bands['A+'], horizon) / winners(universe, horizon) : undefined,
    ),
    spells: spellsOf(aPlus, last),
    outlier: outlierOf(grades),
    leaders: [...groupBy(aPlus, ({ symbol }) => symbol)]
      .map(([symbol, own]) => ({ symbol, months: own.length }))
      .sort((a, b) => b.months - a.months || (a.symbol < b.symbol ? -1 : 1))
      .slice(0, NAMED),
    warnings: warningsOf(samples, grades),
    sources: unique(samples.flatMap(({ sources }) => sources)),
  };
}
