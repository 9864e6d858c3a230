import { isOutage, type Market } from '../../market/market.ts';
import type { ReadOptions } from '../../market/provider.ts';
import { mapSideBySide, mapWithPauses, nextSlice } from '../../runtime/event-loop.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Series } from '../../scoring/series.ts';
import { sum } from '../../scoring/statistics.ts';
import type { Scored } from '../../screening/assess.ts';
import type { Screen } from '../../screening/screen.ts';
import type { Saving } from './cheaper.ts';
import { type Closes, type GradedLine, isClearlyBetter, isWeak, type Match, Matcher, worstFirst } from './matching.ts';
import { type Risk, SharedYear } from './risk.ts';
import { feeOf, feeOfLine, type Totals, totalsOf } from './totals.ts';
import type { Valuation, ValuedHolding } from './valuation.ts';

/** Weight times gain in score, for priorities 1 to 4. 0.04 is a fifth of the portfolio gaining 20 points. */
const PRIORITIES: readonly number[] = [0.04, 0.02, 0.01, 0.004];
/** A swap that adds more volatility than this drops one priority. */
const ADDED_VOLATILITY = 0.01;

export interface Standing extends Totals {
  risk?: Risk;
}

export interface Swap extends Match {
  /** The portfolio with this swap alone. It has no `risk` where either asset lacks prices. */
  after: Standing;
  yearlyFeeChange?: number;
  priority: number;
}

/** A weak holding that no A+ replaces. */
export interface Kept {
  line: GradedLine;
  reason: string;
  /** The best asset under A+ that does the same job, if it is clearly better. It is in none of the totals. */
  peer?: Match;
}

/** Where replacements are looked for. */
export interface Candidates {
  screens: readonly Screen[];
  /** Why a type could not be screened. */
  failures?: readonly { type: { name: string }; message: string }[];
  /** Funds that are offered for their fee. One that is A+ is its holding's swap too, so that the two agree. */
  savings?: readonly Saving[];
  /** Assets under A+ for these holdings, best first. Without it, no peers are named. */
  peersFor?(screen: Screen, weak: readonly GradedLine[]): Promise<Scored[]>;
}

export interface Improvements {
  valuation: Valuation;
  /** The worst holding first, as in `kept`. */
  swaps: Swap[];
  kept: Kept[];
  before: Standing;
  /** With every swap made. */
  after: Standing;
  /** The share of the portfolio's value that the risk figures cover. */
  riskCoverage: number;
}

const NO_COIN_SWAPS = "no coin does another's job, so none is offered in its place";

const hasValue = (line: GradedLine): line is Match['line'] => line.value !== undefined;
const typeOf = ({ scored }: GradedLine): string => scored.snapshot.asset.type;

/** Whether a search could find it a replacement. */
export const isReplaceable = (line: ValuedHolding): line is Match['line'] =>
  isWeak(line) && hasValue(line) && !traitsOf(typeOf(line)).onChain;

function whyKept(line: GradedLine): string {
  if (traitsOf(typeOf(line)).onChain) return NO_COIN_SWAPS;
  if (!hasValue(line)) return line.trouble ?? 'it has no value';
  if (traitsOf(typeOf(line)).hasHoldings) return 'no A+ fund is known to do the same job';
  const { industry } = line.scored.snapshot.figures;
  return industry ? `no A+ is left in ${industry} with a like yield and risk` : 'its industry is not known';
}

async function findMatches(
  lines: readonly ValuedHolding[],
  { screens, failures = [], savings = [], peersFor }: Candidates,
  closesOf: Closes,
): Promise<{ matches: Match[]; kept: Kept[] }> {
  const matcher = new Matcher(lines, closesOf);
  const shortfall = ({ value, scored }: Match['line']): number => value * (1 - scored.graded.score);
  const neediestFirst = lines.filter(isReplaceable).sort((a, b) => shortfall(b) - shortfall(a));
  const [matches, peers]: [Match[], Match[]] = [[], []];
  for (const screen of screens) {
    const unmatched: Match['line'][] = [];
    for (const line of neediestFirst.filter((each) => typeOf(each) === screen.type.name)) {
      const cheaper = savings.find((saving) => saving.line === line)?.replacement.snapshot.asset.id;
      const isCheaper = ({ snapshot }: Scored): number => Number(snapshot.asset.id === cheaper);
      const match = await matcher.match(
        line,
        cheaper ? screen.aPlus.toSorted((a, b) => isCheaper(b) - isCheaper(a)) : screen.aPlus,
      );
      if (match) matches.push(match);
      else unmatched.push(line);
    }
    const others = unmatched.length > 0 && peersFor ? await peersFor(screen, unmatched) : [];
    for (const line of unmatched) {
      const better = others.filter((other) => isClearlyBetter(other, line.scored));
      const peer = await matcher.match(line, better);
      if (peer) peers.push(peer);
    }
  }
  const kept = lines
    .filter(isWeak)
    .filter((line) => !matches.some((match) => match.line === line))
    // A discovery of one type says nothing about holdings of another.
    .filter((line) => peersFor || screens.some(({ type }) => type.name === typeOf(line)))
    .sort(worstFirst)
    .map((line) => ({
      line,
      reason: failures.find(({ type }) => type.name === typeOf(line))?.message ?? whyKept(line),
      peer: peers.find((peer) => peer.line === line),
    }));
  return { matches, kept };
}

function swapped(lines: readonly ValuedHolding[], matches: readonly Match[]): ValuedHolding[] {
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

/** Replacements for the weak holdings of the screened types, from those screens' A+ assets. */
export async function improve(
  market: Market,
  valuation: Valuation,
  candidates: Candidates,
  { asOf }: ReadOptions,
): Promise<Improvements> {
  const { lines } = valuation;
  const prices = new Map<string, Promise<Series | undefined>>();
  const builtIn = candidates.screens.some(({ origin }) => origin.builtIn);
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

  const { matches, kept } = await findMatches(lines, candidates, closesOf);
  const assets = [
    ...lines.flatMap(({ holding, value }) => (value && holding.asset) || []),
    ...matches.map(({ replacement }) => replacement.snapshot.asset),
  ];
  const fetched = await mapSideBySide(assets, async (asset) => [asset.id, await closesOf(asset)] as const);
  await nextSlice();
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
  await nextSlice();
  const before = standing([]);
  const swaps = await mapWithPauses(matches, (match): Swap => {
    const after = { ...standing([match]), ...(covered[lines.indexOf(match.line)] ? {} : { risk: undefined }) };
    const [oldFee, newFee] = [feeOfLine(match.line), feeOf(match.replacement)];
    const yearlyFeeChange =
      oldFee === undefined || newFee === undefined ? undefined : match.line.value * (newFee - oldFee);
    return { ...match, after, yearlyFeeChange, priority: priorityOf(match, before, after) };
  });
  const riskCoverage = sum(lines.filter((_, i) => covered[i]).map(({ weight = 0 }) => weight));
  return {
    valuation,
    swaps: swaps.sort((a, b) => worstFirst(a.line, b.line)),
    kept,
    before,
    after: standing(matches),
    riskCoverage,
  };
}
