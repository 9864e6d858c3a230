import { groupBy, unique } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { isOutage, type Market } from '../../market/market.ts';
import type { Reading, ReadOptions } from '../../market/provider.ts';
import { NO_ROWS } from '../../market/table/table.ts';
import { mapSideBySide, mapWithPauses, withTimeout } from '../../runtime/event-loop.ts';
import type { Graded } from '../../scoring/grade.ts';
import { conditionsOf } from '../../scoring/regime.ts';
import { ASSET_TYPES, traitsOf } from '../../scoring/registry.ts';
import { rubricsFor } from '../../scoring/rubric.ts';
import type { Settings } from '../../scoring/settings.ts';
import { gradeReading } from '../../screening/assess.ts';
import { couldBeAlike, type Fund, haveOneIndex, type Likeness, likeness, wordsOf } from './exposure.ts';
import { isMutualFund } from './holdings.ts';
import { feeOfLine } from './totals.ts';
import type { Valuation, ValuedHolding } from './valuation.ts';

/** A smaller cut in the fee is lost in a fund's tracking, and in the spread of one trade. */
const LEAST_CUT = 0.0003;
/** A fund with no cheaper match is pointed out from this fee. */
const HIGH_FEE = 0.003;
/** A smaller fund is more likely to close, which forces a sale. */
const LEAST_SIZE = 1e8;
/** Funds that are this near the closest match do the job as well, and the cheapest of them is offered. */
const AS_CLOSE = 0.005;
/** How many are compared from each ordering. On live data each costs a request. */
const COMPARED = { live: 4, local: 25 } as const;

const FUND_TYPES = ASSET_TYPES.filter(({ traits }) => traits.hasFee);

export interface Cost {
  line: ValuedHolding & { value: number; reading: Reading };
  fee: number;
}

export interface Saving extends Cost {
  replacement: Reading;
  /** Absent where too little is known of the fund to grade it. */
  graded?: Graded;
  /** Why it does the same job. */
  why: string;
  newFee: number;
  yearlySaving: number;
}

export interface Fees {
  /** The largest first. */
  savings: Saving[];
  /** Funds with a high fee and no cheaper match, the costliest first. */
  unmatched: Cost[];
  /** Funds whose fee or value is not known. */
  unknown: ValuedHolding[];
  /** Why some funds could not be searched. */
  failures: string[];
}

const feeIn = ({ figures }: Fund): number => Number(figures.expense_ratio);
const sizeOf = ({ asset, figures }: Fund): number | undefined => (figures.aum as number | undefined) ?? asset.size;

const needsUcits = ({ snapshot, macro }: Reading, settings: Settings): boolean =>
  FUND_TYPES.some(
    (type) => rubricsFor(type, settings, conditionsOf(macro.indicators))(snapshot.figures).criteria.ucits_compliant,
  );

/** Whether the member could buy the fund in place of theirs. A figure that is not known yet rules nothing out. */
function isOpenTo({ line, fee }: Cost, ucitsOnly: boolean, other: Fund): boolean {
  const held = line.reading.snapshot;
  const { ucits, region, sales_load = 0, minimum_investment: minimum } = other.figures;
  return (
    other.asset.id !== held.asset.id &&
    !(feeIn(other) > fee - LEAST_CUT + 1e-9) &&
    (ucitsOnly || held.figures.ucits ? ucits === true : region === held.figures.region) &&
    (sizeOf(other) ?? LEAST_SIZE) >= LEAST_SIZE &&
    !sales_load &&
    (minimum === undefined ? !isForInstitutions(other) : Number(minimum) <= line.value) &&
    couldBeAlike(held, other)
  );
}

function noteOutage(failures: string[], error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
  if (isOutage(error)) failures.push(error.message);
}

/** Such a share class often asks for millions. */
const isForInstitutions = (fund: Fund): boolean => /institutional|\bclass [ikrxyz]\d?\b/.test(wordsOf(fund));

/** The funds worth comparing: those on the same index, those with the most alike names, and the largest. */
function shortlist(held: Fund, funds: readonly Fund[], each: number): Fund[] {
  const termsOf = (fund: Fund): string[] => unique(wordsOf(fund).match(/[a-z0-9&]+/g) ?? []);
  const own = new Set(termsOf(held));
  const shared = new Map(funds.map((fund) => [fund, termsOf(fund).filter((term) => own.has(term))]));
  const uses = groupBy([...shared.values()].flat(), (term) => term);
  // A word that few of the names have says the most.
  const alikeness = (fund: Fund): number =>
    (shared.get(fund) ?? []).reduce((total, term) => total + Math.log(funds.length / (uses.get(term)?.length ?? 1)), 0);
  const largest = funds.toSorted((a, b) => (sizeOf(b) ?? 0) - (sizeOf(a) ?? 0));
  const orderings = [
    largest.filter((fund) => haveOneIndex(held, fund)).sort((a, b) => feeIn(a) - feeIn(b)),
    largest,
    largest.toSorted((a, b) => alikeness(b) - alikeness(a)),
  ];
  return unique(orderings.flatMap((ordering) => ordering.slice(0, each)));
}

async function cheapestMatch(
  market: Market,
  cost: Cost,
  funds: readonly Fund[],
  settings: Settings,
  options: ReadOptions,
  failures: string[],
): Promise<Saving | undefined> {
  const { line, fee } = cost;
  const { snapshot: held, origin } = line.reading;
  const ucitsOnly = needsUcits(line.reading, settings);
  const fits = (fund: Fund): boolean => feeIn(fund) >= 0 && isOpenTo(cost, ucitsOnly, fund);
  const passed = await mapWithPauses(funds, fits);
  const likely = shortlist(
    held,
    funds.filter((_, at) => passed[at]),
    COMPARED[origin.provider === 'live' ? 'live' : 'local'],
  );
  if (likely.length === 0) return undefined;
  const note = (error: unknown): undefined => noteOutage(failures, error);
  const pricesOf = async ({ asset }: Fund): ReturnType<Market['prices']> =>
    origin.builtIn ? undefined : market.prices(asset, options).catch(note);
  const own = await pricesOf(held);
  const compared = await mapSideBySide(likely, async ({ asset }): Promise<(Likeness & { reading: Reading })[]> => {
    // A row's figures may be guesses, so the fund is judged on its own.
    const reading = await market.read(asset, options).catch(note);
    if (reading?.origin.fallback) failures.push(...reading.origin.warnings.slice(0, 1));
    if (!reading || (reading.origin.builtIn && !origin.builtIn) || !fits(reading.snapshot)) return [];
    const found = likeness(held, reading.snapshot, own?.closes, own && (await pricesOf(reading.snapshot))?.closes);
    // Names count only where the holding itself has no prices, or they would stand in for a test that failed.
    return found && (found.closeness > 0 || !own) ? [{ ...found, reading }] : [];
  });
  const matches = compared.flat();
  const closest = Math.max(...matches.map(({ closeness }) => closeness));
  const size = ({ snapshot }: Reading): number => sizeOf(snapshot) ?? 0;
  const [best] = matches
    .filter(({ closeness }) => closeness >= closest - AS_CLOSE)
    .sort(
      (a, b) =>
        (closest > 0 && feeIn(a.reading.snapshot) - feeIn(b.reading.snapshot)) || size(b.reading) - size(a.reading),
    );
  if (!best) return undefined;
  const [newFee, graded] = [feeIn(best.reading.snapshot), gradeReading(best.reading, settings)];
  const yearlySaving = line.value * (fee - newFee);
  return {
    ...cost,
    replacement: best.reading,
    graded: graded.graded ? graded : undefined,
    why: best.why,
    newFee,
    yearlySaving,
  };
}

/** Every fund of every type, with the fees of those that might replace one of these. */
async function listFunds(
  market: Market,
  costs: readonly Cost[],
  settings: Settings,
  options: ReadOptions,
): Promise<{ funds: Fund[]; failures: string[] }> {
  const ucitsOnly = costs.some(({ line }) => needsUcits(line.reading, settings));
  const wanted = (row: Fund): boolean => costs.some((cost) => isOpenTo(cost, ucitsOnly, row));
  const failures: string[] = [];
  const lists = await mapSideBySide(FUND_TYPES, async (type) => {
    const asked = { ...options, columns: ['quotes' as const] };
    try {
      const whole = await withTimeout(market.table(type, { ...asked, wanted }), LIMITS.viewSeconds * 1000, undefined);
      if (!whole) failures.push(`The fees of ${type.labels[1]} are still being fetched, so ask again in a minute.`);
      const { rows, origin } = whole ?? (await market.table(type, { ...asked, wanted: NO_ROWS }));
      if (origin.fallback) failures.push(origin.warnings[0] ?? 'A source of fees did not answer.');
      return rows;
    } catch (error) {
      noteOutage(failures, error);
      return [];
    }
  });
  return { funds: lists.flat(), failures };
}

/** For each fund that is held, whatever its grade, a cheaper one that does the same job. */
export async function compareFees(
  market: Market,
  { lines, settings }: Valuation,
  { asOf, progress }: ReadOptions,
): Promise<Fees> {
  const held = lines.filter(({ holding }) => isMutualFund(holding) || traitsOf(holding.asset?.type).hasFee);
  const known = held.flatMap((line): Cost[] => {
    const fee = feeOfLine(line);
    return fee !== undefined && line.value && line.reading ? [{ line: line as Cost['line'], fee }] : [];
  });
  const costs = known.filter(({ fee }) => fee > LEAST_CUT).sort((a, b) => b.line.value * b.fee - a.line.value * a.fee);
  const { funds, failures } =
    costs.length > 0 ? await listFunds(market, costs, settings, { asOf }) : { funds: [], failures: [] };
  const savings: Saving[] = [];
  for (const [at, cost] of costs.entries()) {
    progress?.(`Comparing fees: ${at + 1} of ${costs.length}`);
    const saving = await cheapestMatch(market, cost, funds, settings, { asOf }, failures);
    if (saving) savings.push(saving);
  }
  const isIn = (list: readonly Cost[], line: ValuedHolding): boolean => list.some((each) => each.line === line);
  return {
    savings: savings.sort((a, b) => b.yearlySaving - a.yearlySaving),
    unmatched: costs.filter(({ line, fee }) => fee >= HIGH_FEE && !isIn(savings, line)),
    unknown: held.filter((line) => !isIn(known, line)),
    failures: unique(failures),
  };
}
