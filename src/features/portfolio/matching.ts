import { percent } from '../../lib/format.ts';
import { plainName } from '../../market/directory.ts';
import type { Asset, Snapshot } from '../../market/provider.ts';
import { pause } from '../../runtime/event-loop.ts';
import { GRADES, type Grade } from '../../scoring/grades.ts';
import { traitsOf } from '../../scoring/registry.ts';
import type { Series } from '../../scoring/series.ts';
import type { Scored } from '../../screening/assess.ts';
import { couldBeAlike, likeness } from './exposure.ts';
import type { ValuedHolding } from './valuation.ts';

/** Two yields are alike within a point, or within a third of the higher one. */
const YIELD_DIFFERENCE = 0.01;
const YIELD_SHARE = 1 / 3;
const MOST_VOLATILITY_RATIO = 1.35;
/** A holding's own fall raises its volatility, so a replacement may always be this much calmer. */
const CALMER_BY = 0.1;

function figure({ figures }: Snapshot, name: string): number | undefined {
  const value = figures[name];
  return typeof value === 'number' ? value : undefined;
}

function yieldsCompared(held: Snapshot, other: Snapshot): string | undefined {
  const [own, next] = [figure(held, 'dividend_yield'), figure(other, 'dividend_yield')];
  // Most sources leave the yield out where no dividend is paid.
  const [a, b] = [own ?? 0, next ?? 0];
  if (Math.abs(a - b) > Math.max(YIELD_DIFFERENCE, YIELD_SHARE * Math.max(a, b)) + 1e-9) return undefined;
  const shown = (value: number | undefined): string => (value === undefined ? 'none reported' : percent(value));
  return own === undefined && next === undefined ? 'Neither reports a yield' : `Yield ${shown(own)} → ${shown(next)}`;
}

function risksCompared(held: Snapshot, other: Snapshot): string | undefined {
  const [own, next] = [figure(held, 'volatility'), figure(other, 'volatility')];
  if (own === undefined) return 'there were no prices to compare their risk';
  const least = Math.min(own / MOST_VOLATILITY_RATIO, own - CALMER_BY);
  const isAlike = next !== undefined && next >= least && next <= own * MOST_VOLATILITY_RATIO;
  return isAlike ? `volatility ${percent(own)} → ${percent(next)}` : undefined;
}

/** Whether one stock does the job of another, and the figures that show it. */
function stockLikeness(held: Snapshot, other: Snapshot): string | undefined {
  const { sector, industry } = held.figures;
  if (!industry || industry !== other.figures.industry || sector !== other.figures.sector) return undefined;
  const [yields, risks] = [yieldsCompared(held, other), risksCompared(held, other)];
  return yields && risks && `It is in the same industry, ${industry}. ${yields}, and ${risks}`;
}

/** A firm grade under this one is weak. */
export const LEAST_SOUND: Grade = 'A-';
/** A peer is clearly better with this much more score, and at least this grade. */
const CLEAR_GAIN = 0.1;
const LEAST_PEER: Grade = 'B';
const FUNDS_COMPARED = 25;

export type GradedLine = ValuedHolding & { scored: Scored };
export type Closes = (asset: Asset) => Promise<Series | undefined>;

export interface Match {
  line: GradedLine & { value: number };
  replacement: Scored;
  /** Why it does the same job. */
  why: string;
}

/** What selling all of a holding would realise, in the member's currency. Nothing where its cost is not known. */
export const gainOnSale = ({ value, gain }: ValuedHolding): number | undefined =>
  value === undefined || gain === undefined ? undefined : value - value / (1 + gain);

const isUnder = ({ graded }: Scored, grade: Grade): boolean => GRADES.indexOf(graded.grade) > GRADES.indexOf(grade);

export const isWeak = (line: ValuedHolding): line is GradedLine =>
  line.scored !== undefined && !line.scored.graded.provisional && isUnder(line.scored, LEAST_SOUND);

/** It would be weak, if its grade were firm. */
export const isInDoubt = (line: ValuedHolding): line is GradedLine =>
  line.scored?.graded.provisional === true && isUnder(line.scored, LEAST_SOUND);

export const worstFirst = (a: GradedLine, b: GradedLine): number =>
  a.scored.graded.score - b.scored.graded.score || (b.value ?? 0) - (a.value ?? 0);

export const isClearlyBetter = (other: Scored, held: Scored): boolean =>
  !other.graded.provisional && !isUnder(other, LEAST_PEER) && other.graded.score - held.graded.score >= CLEAR_GAIN;

/** What can be told without prices. */
export const couldReplace = (held: Snapshot, other: Snapshot): boolean =>
  traitsOf(held.asset.type).hasHoldings ? couldBeAlike(held, other) : stockLikeness(held, other) !== undefined;

/** Finds replacements one holding at a time. A company is offered once at most, and never if it is held. */
export class Matcher {
  readonly #taken: Set<string>;
  readonly #closesOf: Closes;

  constructor(lines: readonly ValuedHolding[], closesOf: Closes) {
    this.#taken = new Set(lines.flatMap(({ holding }) => (holding.asset ? companyOf(holding.asset) : [])));
    this.#closesOf = closesOf;
  }

  /** The first of `candidates` that does the holding's job. */
  async match(line: Match['line'], candidates: readonly Scored[]): Promise<Match | undefined> {
    await pause();
    const held = line.scored.snapshot;
    const alike = candidates.filter(({ snapshot }) => couldReplace(held, snapshot));
    return traitsOf(held.asset.type).hasHoldings ? this.#matchFund(line, alike) : this.#matchStock(line, alike);
  }

  async #matchFund(line: Match['line'], alike: readonly Scored[]): Promise<Match | undefined> {
    const held = line.scored.snapshot;
    for (const replacement of alike.slice(0, FUNDS_COMPARED)) {
      const { snapshot } = replacement;
      const found = likeness(held, snapshot, await this.#closesOf(held.asset), await this.#closesOf(snapshot.asset));
      if (found) return { line, replacement, why: found.why };
    }
    return undefined;
  }

  #matchStock(line: Match['line'], alike: readonly Scored[]): Match | undefined {
    const held = line.scored.snapshot;
    const replacement = alike.find(({ snapshot }) => !this.#taken.has(companyOf(snapshot.asset)));
    const why = replacement && stockLikeness(held, replacement.snapshot);
    if (!replacement || !why) return undefined;
    this.#taken.add(companyOf(replacement.snapshot.asset));
    return { line, replacement, why };
  }
}

/** The share classes of one company have the same plain name. */
const companyOf = ({ name }: Asset): string => plainName(name);
