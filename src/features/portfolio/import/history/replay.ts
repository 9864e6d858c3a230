import { groupBy } from '../../../../lib/collections.ts';
import { tidy } from '../../../../lib/format.ts';
import { pause } from '../../../../runtime/event-loop.ts';
import { sum } from '../../../../scoring/statistics.ts';
import { dayNumber } from '../dates.ts';
import { isNear } from '../numbers.ts';
import type { Money, Trade } from '../positions.ts';
import type { Movement } from './movement.ts';

export type Split = Extract<Movement, { kind: 'split' }>;

/** Whether a split of a usual ratio, such as 3 for 2 or 1 for 20, leads from one count to the other. */
export function isUsual(before: number, after: number): boolean {
  const growth = Math.max(after / before, before / after);
  return [1, 2, 3, 4].some((parts) => {
    const ratio = Math.round(growth * parts) / parts;
    const exact = after > before ? before * ratio : before / ratio;
    // A fraction of a share is often paid out in cash.
    return ratio > 1 && (parts === 1 || ratio < 3) && (isNear(exact, after, 1e-4) || after === Math.floor(exact));
  });
}

/**
 * The units after one day's rows of a split, or why they cannot be known. Brokers give the units that were added, or
 * take out the old units and put in the new, or give only the ratio. `retired` are the units that a split took out
 * that day under other codes, since the old shares may be listed under a CUSIP.
 */
function afterSplit(held: number, rows: readonly Split[], retired: readonly number[]): number | string {
  const added = sum(rows.map(({ units }) => Math.max(0, units)));
  const removed = sum(rows.map(({ units }) => Math.max(0, -units)));
  const ratio = rows.find((row) => row.ratio)?.ratio;
  const fits = (units: number): boolean => isNear(units, held, 1e-4);
  if (added > 0 && removed === 0 && retired.length > 0 && (held === 0 || retired.some(fits))) return added;
  if (held <= 0) return 'a split of units that the file never bought';
  if (removed > 0 && fits(removed)) return added;
  const misfit = `the split does not fit the ${tidy(held)} units that the file had bought by then`;
  if (added > 0 && removed > 0) return misfit;
  if (added === 0 && removed === 0) return ratio ? held * ratio : 'a split with no quantity or ratio';
  const after = held + added - removed;
  if (ratio) {
    const candidates = [after, added].filter((each) => each > 0);
    const gives = (exact: number): number | undefined =>
      candidates.find((each) => isNear(each, exact, 1e-4) || each === Math.floor(exact));
    return gives(held * ratio) ?? (after < held ? gives(held / ratio) : undefined) ?? misfit;
  }
  if (added > 0 && rows.some(({ isReverse }) => isReverse)) return misfit;
  return after > 0 && isUsual(held, after) ? after : misfit;
}

export interface Doubt {
  line: number;
  reason: string;
}

type Move = Extract<Movement, { kind: 'move' }>;

/** A double holds 15 digits, and sums of many rows blur the last two. */
const SURE_DIGITS = 13;

/** One asset's units and their average cost, as its transactions are applied. */
export class Balance {
  units = 0;
  cost: Money | undefined;
  /** Each split, with the units before and after it. */
  readonly splits: { line: number; before: number; after: number }[] = [];
  trades: Trade[] = [];
  /** Every count that was ever held, since a dividend is paid on that of an earlier day. */
  readonly #levels: number[] = [];
  readonly #lots: Set<string> = new Set();
  #peak = 0;

  #set(units: number): void {
    this.#peak = Math.max(this.#peak, units);
    const decimals = SURE_DIGITS - Math.ceil(Math.log10(Math.max(1, this.#peak)));
    this.units = Number(units.toFixed(Math.max(0, decimals))) + 0;
    if (this.units > 0) this.#levels.push(this.units);
  }

  covers({ units }: Move): boolean {
    return units > 0 || this.units + units > -1e-9 * this.units;
  }

  move(move: Move): string | undefined {
    const { line, time, isDayUnsure, units, price, cost, isEarned, lot } = move;
    if (!this.covers(move)) return `${tidy(-units)} units leave, but the file had brought in only ${this.units}`;
    if (isEarned && this.#levels.length === 0) return 'it earns on units that the file never bought';
    if (lot && units < 0 && !this.#lots.has(lot)) return 'it closes a position that the file never opened';
    if (units > 0) {
      if (lot) this.#lots.add(lot);
      const before = this.units === 0 ? cost : this.cost;
      this.cost =
        before && cost && before.currency === cost.currency
          ? { ...cost, amount: (before.amount * this.units + cost.amount * units) / (this.units + units) }
          : undefined;
    }
    this.#set(Math.max(0, this.units + units));
    this.trades.push({ line, day: time && dayNumber(time), isDayUnsure, units, price, cost });
    // What was sold off has no bearing on what is held.
    if (this.units === 0) this.trades = [];
    return undefined;
  }

  split(rows: readonly Split[], retired: readonly number[]): string | undefined {
    const after = afterSplit(this.units, rows, retired);
    if (typeof after === 'string') return after;
    const before = this.units;
    const restated = (money?: Money): Money | undefined =>
      money && before > 0 && after > 0 ? { ...money, amount: (money.amount * before) / after } : undefined;
    this.cost = restated(this.cost);
    this.trades = this.trades.map(({ units, price, cost, ...trade }) => ({
      ...trade,
      units: (units * after) / before,
      price: restated(price),
      cost: restated(cost),
    }));
    if (before === 0) this.trades = [{ line: rows[0]?.line ?? 0, units: after }];
    this.#set(after);
    if (before > 0) this.splits.push({ line: rows[0]?.line ?? 0, before, after: this.units });
    return undefined;
  }

  payout({ units, locked = 0 }: Extract<Movement, { kind: 'payout' }>): string | undefined {
    if (this.#levels.length === 0) return 'it concerns units that the file never bought';
    // Rewards that were never listed may be among the units that are unlocked.
    if (locked > 1.2 * this.#peak) return `it locks ${locked} units, but the file had brought in only ${this.#peak}`;
    if (units === undefined || this.#levels.some((level) => isNear(level, units, 0.005))) return undefined;
    return `it pays on ${units} units, but the file had brought in ${this.units}`;
  }
}

/** A dividend's units were bought with it if their price is a share's, and no other row of the day brings them. */
function reinvested(each: Movement, today: readonly Movement[], { cost }: Balance): Movement {
  if (each.kind !== 'payout' || !each.units || !each.price || !cost || each.price.amount < cost.amount / 3) return each;
  const isBooked = today.some((other) => other.kind === 'move' && other.units === each.units);
  return isBooked ? each : { ...each, kind: 'move', units: each.units, cost: each.price, isEarned: true };
}

/** A ledger that starts at the start has a row whose balance is just its own change. */
function openingDoubt(movements: readonly Movement[]): Doubt | undefined {
  const stated = movements.filter((each): each is Move => each.kind === 'move' && each.balance !== undefined);
  const [first] = stated;
  if (!first || stated.some(({ units, balance = 0 }) => isNear(units, balance, 1e-6))) return undefined;
  return { line: first.line, reason: 'its balance has units from before the file starts' };
}

/** Applies one asset's movements by date. `retiredOn` gives the units that splits took from other assets that day. */
export async function replay(
  movements: readonly Movement[],
  retiredOn: (day: number) => number[],
): Promise<Balance | Doubt> {
  const unread = movements.find((each) => each.kind === 'doubt') ?? openingDoubt(movements);
  if (unread) return { line: unread.line, reason: unread.reason };
  const isDated = movements.every(({ time }) => time !== undefined);
  const undatedSplit = isDated ? undefined : movements.find(({ kind }) => kind === 'split');
  if (undatedSplit)
    return { line: undatedSplit.line, reason: 'without dates, it is not known what was bought before the split' };
  const ordered = isDated ? [...movements].sort((a, b) => (a.time ?? 0) - (b.time ?? 0)) : movements;
  const balance = new Balance();
  for (const [day, today] of groupBy(ordered, ({ time = 0 }) => (isDated ? dayNumber(time) : 0))) {
    await pause();
    // A split takes effect before the day's trading.
    const splits = today.filter((each) => each.kind === 'split');
    const misfit = splits[0] && balance.split(splits, retiredOn(day));
    if (splits[0] && misfit) return { line: splits[0].line, reason: misfit };
    // The order within a day is often lost, so a row that needs units waits for the day's purchases.
    const waiting: Movement[] = [];
    for (const each of today.map((row) => reinvested(row, today, balance))) {
      const isReady = each.kind === 'move' && !each.isEarned && balance.covers(each);
      const reason = isReady ? balance.move(each) : void waiting.push(each);
      if (reason) return { line: each.line, reason };
    }
    const leaves = (each: Movement): number => Number(each.kind === 'move' && each.units < 0);
    for (const each of waiting.sort((a, b) => leaves(a) - leaves(b))) {
      await pause();
      const reason = each.kind === 'move' ? balance.move(each) : each.kind === 'payout' && balance.payout(each);
      if (reason) return { line: each.line, reason };
    }
  }
  return balance;
}
