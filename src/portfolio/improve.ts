import type { Scored } from '../discovery/assess.ts';
import type { Screen } from '../discovery/screen.ts';
import { plainName } from '../market/directory.ts';
import { isOutage, type Market } from '../market/market.ts';
import type { Asset, ReadOptions } from '../market/provider.ts';
import { GRADES } from '../scoring/grades.ts';
import type { Series } from '../scoring/series.ts';
import { sum } from '../scoring/statistics.ts';
import { couldBeAlike, likeness } from './exposure.ts';
import { type Risk, SharedYear } from './risk.ts';
import { feeOf, type Line, type Totals, totalsOf, type Valuation } from './valuation.ts';

/** A holding is weak below this grade. */
const STRONG = 'A';
/** Weight times gain in score, for priorities 1 to 4. 0.04 is a fifth of the portfolio gaining 20 points. */
const PRIORITIES: readonly number[] = [0.04, 0.02, 0.01, 0.004];
/** A swap that adds more volatility than this drops one priority. */
const ADDED_VOLATILITY = 0.01;
const FUNDS_COMPARED = 25;

export interface Standing extends Totals {
  risk?: Risk;
}

export interface Swap {
  line: Line & { scored: Scored; value: number };
  replacement: Scored;
  /** Why it does the same job. */
  why: string;
  /** The portfolio with this swap alone. It has no `risk` where either asset lacks prices. */
  after: Standing;
  yearlyFeeChange?: number;
  priority: number;
}

export interface Improvements {
  valuation: Valuation;
  swaps: Swap[];
  /** Weak holdings that stay, each with the reason. */
  kept: { line: Line; reason: string }[];
  before: Standing;
  /** With every swap made. */
  after: Standing;
  /** The share of the portfolio's value that the risk figures cover. */
  riskCoverage: number;
}

type Weak = Swap['line'];
type Match = Pick<Swap, 'line' | 'replacement' | 'why'>;
type Closes = (asset: Asset) => Promise<Series | undefined>;

async function matchFund(line: Weak, aPlus: readonly Scored[], closesOf: Closes): Promise<Match | undefined> {
  const held = line.scored.snapshot;
  for (const replacement of aPlus.filter(({ snapshot }) => couldBeAlike(held, snapshot)).slice(0, FUNDS_COMPARED)) {
    const why = likeness(
      held,
      replacement.snapshot,
      await closesOf(held.asset),
      await closesOf(replacement.snapshot.asset),
    );
    if (why) return { line, replacement, why };
  }
  return undefined;
}

/** A single company or coin replaces one holding at most, and none that is held: the aim is not to concentrate. */
function matchSingles(weak: readonly Weak[], aPlus: readonly Scored[], lines: readonly Line[]): Match[] {
  const taken = new Set(lines.flatMap(({ holding }) => (holding.asset ? [plainName(holding.asset.name)] : [])));
  const matches: Match[] = [];
  const shortfall = ({ value, scored }: Weak): number => value * (1 - scored.graded.score);
  const neediestFirst = weak.toSorted((a, b) => shortfall(b) - shortfall(a));
  for (const sameSector of [true, false]) {
    for (const line of neediestFirst.filter((each) => !matches.some((match) => match.line === each))) {
      const { sector } = line.scored.graded.figures;
      const replacement = aPlus.find(
        ({ snapshot }) =>
          !taken.has(plainName(snapshot.asset.name)) && (!sameSector || snapshot.figures.sector === sector),
      );
      if (!replacement) continue;
      taken.add(plainName(replacement.snapshot.asset.name));
      const other = replacement.snapshot.figures.sector ?? 'another sector';
      const why =
        sector === undefined
          ? 'It is the same type of asset'
          : sameSector
            ? `It is in the same sector, ${sector}`
            : `No A+ is left in ${sector}, so this one is in ${other}`;
      matches.push({ line, replacement, why });
    }
  }
  return matches;
}

function swapped(lines: readonly Line[], matches: readonly Match[]): Line[] {
  return lines.map((line) => {
    const scored = matches.find((match) => match.line === line)?.replacement;
    return scored && line.reading
      ? {
          ...line,
          scored,
          holding: { ...line.holding, asset: scored.snapshot.asset },
          reading: { ...line.reading, snapshot: scored.snapshot },
        }
      : line;
  });
}

function priorityOf({ line, replacement }: Match, before: Standing, after: Standing): number {
  const benefit = (line.weight ?? 0) * (replacement.graded.score - line.scored.graded.score);
  const riskier = before.risk && after.risk && after.risk.volatility - before.risk.volatility > ADDED_VOLATILITY;
  return Math.min(5, 1 + PRIORITIES.filter((floor) => benefit < floor).length + Number(riskier === true));
}

export const isWeak = ({ scored }: Line): boolean =>
  scored !== undefined && GRADES.indexOf(scored.graded.grade) > GRADES.indexOf(STRONG);

/** Replacements for the weak holdings of the screened types, from those screens' A+ assets. */
export async function improve(
  market: Market,
  valuation: Valuation,
  screens: readonly Screen[],
  { asOf }: ReadOptions,
): Promise<Improvements> {
  const { lines } = valuation;
  const prices = new Map<string, Promise<Series | undefined>>();
  const builtIn = screens.some(({ origin }) => origin.builtIn);
  const fetchCloses: Closes = async (asset) =>
    builtIn
      ? undefined
      : (
          await market
            .prices(asset, { asOf })
            .catch((error: unknown) => (isOutage(error) ? undefined : Promise.reject(error)))
        )?.closes;
  const closesOf: Closes = (asset) =>
    prices.get(asset.id) ?? (prices.set(asset.id, fetchCloses(asset)).get(asset.id) as Promise<Series | undefined>);

  const matches: Match[] = [];
  const kept: Improvements['kept'] = [];
  for (const { type, aPlus } of screens) {
    const weak = lines.filter((line) => isWeak(line) && line.holding.asset?.type === type.name);
    const sound = weak.filter(
      (line): line is Weak => line.value !== undefined && line.scored?.graded.provisional === false,
    );
    const found =
      type.name === 'etf'
        ? (await Promise.all(sound.map((line) => matchFund(line, aPlus, closesOf)))).flatMap((match) => match ?? [])
        : matchSingles(sound, aPlus, lines);
    matches.push(...found);
    const none =
      type.name === 'etf'
        ? 'no A+ fund does the same job'
        : `no A+ ${type.labels[0]} is left that is not held or suggested`;
    for (const line of weak.filter((each) => !found.some((match) => match.line === each))) {
      kept.push({
        line,
        reason: line.scored?.graded.provisional
          ? 'its grade is provisional, so it may not be weak at all'
          : (line.trouble ?? none),
      });
    }
  }

  const assets = [
    ...lines.flatMap(({ holding, value }) => (value && holding.asset) || []),
    ...matches.map(({ replacement }) => replacement.snapshot.asset),
  ];
  const fetched = await Promise.all(assets.map(async (asset) => [asset.id, await closesOf(asset)] as const));
  const year = new SharedYear(new Map(fetched.flatMap(([id, closes]) => (closes ? [[id, closes]] : []))));
  // Before and after must cover the same money, so a holding counts only if its replacement has prices too.
  const covered = lines.map((line) => {
    const next = matches.find((match) => match.line === line)?.replacement.snapshot.asset;
    return (
      Boolean(line.value) &&
      [line.holding.asset, next ?? line.holding.asset].every((asset) => year.has(asset?.id ?? ''))
    );
  });
  const standing = (made: readonly Match[]): Standing => {
    const held = swapped(lines, made);
    return {
      ...totalsOf(held),
      risk: year.riskOf(
        held.filter((_, i) => covered[i]).map(({ holding, value }) => [holding.asset?.id ?? '', value ?? 0]),
      ),
    };
  };
  const before = standing([]);
  const swaps = matches.map((match): Swap => {
    const after = { ...standing([match]), ...(covered[lines.indexOf(match.line)] ? {} : { risk: undefined }) };
    const [oldFee, newFee] = [feeOf(match.line.reading), feeOf(match.replacement)];
    const yearlyFeeChange =
      oldFee === undefined || newFee === undefined ? undefined : match.line.value * (newFee - oldFee);
    return { ...match, after, yearlyFeeChange, priority: priorityOf(match, before, after) };
  });
  const riskCoverage = sum(lines.filter((_, i) => covered[i]).map(({ weight = 0 }) => weight));
  return {
    valuation,
    swaps: swaps.sort((a, b) => a.priority - b.priority || b.line.value - a.line.value),
    kept,
    before,
    after: standing(matches),
    riskCoverage,
  };
}
