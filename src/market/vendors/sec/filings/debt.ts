import { sum } from '../../../../scoring/statistics.ts';
import { distinctSum, firstOf, known, largest, type Maybe, near, plus, type Read } from './amounts.ts';
import { borrowingFlows, fairValueOf, maturitiesOf, yearlyInterest } from './debt-evidence.ts';
import { type DebtParts, debtPartsOf } from './debt-parts.ts';
import { gaapLiabilities, leastRoom, mostRoom, roomAfterAccruals, totalAssets } from './liabilities.ts';
import type { Debt, Period } from './taxonomy.ts';

/** Principal and carrying amount differ by discounts, issue costs and hedges, which stay within this share. */
const SAME_DEBT = 0.05;
/** Beyond this share, two figures describe different borrowings. */
const OTHER_DEBT = 0.12;
/** Hardly any company pays more interest than this on its debt, so the interest shows the least that it owes. */
export const HIGHEST_RATE = 0.15;
/** The rate at which interest is turned into the debt that it suggests. */
export const USUAL_RATE = 0.05;
/** Shares of total assets: one that would not change a grade, and one that odd lines of a balance sheet can reach. */
export const TRIFLE = 0.02;
export const ODD_LINES = 0.12;

const isCloser = (value: number, than: number, targets: readonly number[]): boolean => {
  const distance = (from: number): number => Math.min(...targets.map((target) => Math.abs(target - from)));
  return distance(value) < distance(than);
};

/** Convertible notes often have a line of their own. They do where the liabilities add up only with both lines. */
function separateConvertibles({ noncurrent = 0, convertible = 0 }: DebtParts, balance: Read): number {
  const room = leastRoom(balance)?.noncurrent;
  return convertible > noncurrent * OTHER_DEBT && near(noncurrent + convertible, room, SAME_DEBT) ? convertible : 0;
}

/** The debt as the lines of the balance sheet add up. */
function fromLines(parts: DebtParts, balance: Read): Maybe {
  const { current, longTerm, totals } = parts;
  if (parts.noncurrent === undefined) return undefined;
  const noncurrent = parts.noncurrent + separateConvertibles(parts, balance);
  if (current !== undefined) return noncurrent + current;
  // With no tag on the current line, next year's maturities stand in, unless a total shows that there is no such line.
  const { total, nextYear = 0 } = maturitiesOf(balance);
  const stated = known(longTerm, ...totals, total, balance('DebtInstrumentCarryingAmount'));
  return stated.length === 0 || isCloser(noncurrent + nextYear, noncurrent, stated)
    ? noncurrent + nextYear
    : noncurrent;
}

/** The debt as the figure for long-term debt gives it. Some filers leave the maturing part out of that figure. */
function fromLongTerm(parts: DebtParts, balance: Read): Maybe {
  const { longTerm, noncurrent, noncurrentKinds, current = 0, short = 0 } = parts;
  if (!longTerm) return undefined;
  const whole = longTerm + current;
  if (noncurrent !== undefined) {
    // A figure that already covers both lines has the short-term borrowings in it too.
    const lines = noncurrent + current;
    const coversBoth = near(longTerm, lines, 0.02) || (longTerm > lines && !near(longTerm, noncurrent, 0.01));
    return coversBoth ? longTerm : longTerm + Math.min(short, current);
  }
  const room = mostRoom(balance);
  // So does one that leaves no room for them among the liabilities.
  const asStated = room && longTerm <= room.total && longTerm + short > room.total ? longTerm : longTerm + short;
  const principal = known(maturitiesOf(balance).total, balance('DebtInstrumentCarryingAmount'));
  if (principal.length > 0) return isCloser(whole, longTerm, principal) ? whole : asStated;
  // The noncurrent line of the balance sheet has some tag. If no other is there and this figure fits, it is that line.
  const fits = balance('LiabilitiesCurrent') !== undefined && longTerm <= (room?.noncurrent ?? 0) * 1.005;
  return noncurrentKinds.length === 0 && fits ? whole : asStated;
}

/** The debt as its kinds add up, for filers that state no total, as many landlords do. */
function fromKinds({ kinds, noncurrentKinds, current, currentKinds, short }: DebtParts, balance: Read): Maybe {
  const soon = near(short, currentKinds) ? undefined : short;
  const all = largest(plus(distinctSum(...kinds), soon), plus(distinctSum(...noncurrentKinds), current));
  const top = largest(...kinds);
  if (all === undefined || top === undefined || kinds.length < 2) return all;
  // The largest kind holds the others if it alone comes to the principal, or if they do not fit in the liabilities beside it.
  const alone = top + (soon ?? 0);
  const principal = maturitiesOf(balance).total;
  const isPrincipal = principal !== undefined && near(top, principal, 0.02) && isCloser(top, sum(kinds), [principal]);
  const room = mostRoom(balance)?.total ?? Number.POSITIVE_INFINITY;
  return isPrincipal || (all > room * (1 + SAME_DEBT) && near(alone, room, SAME_DEBT)) ? alone : all;
}

/**
 * The best of the filing's own figures. A wrong tag nearly always holds a part of the debt, such as one note's balance,
 * so the largest reading wins. Among readings of the same debt, the balance sheet's comes first.
 */
function bestReading(parts: DebtParts, balance: Read): { value: number; confirmed: boolean } | undefined {
  const ceiling = (gaapLiabilities(balance) ?? Number.POSITIVE_INFINITY) * 1.01;
  const possible = (value: number): boolean => value <= ceiling;
  const readings = known(fromLines(parts, balance), ...parts.totals, fromLongTerm(parts, balance)).filter(possible);
  const top = largest(...readings);
  const value = readings.find((each) => near(each, top, SAME_DEBT));
  const biggestKind = largest(...parts.kinds.filter(possible)) ?? 0;
  const byKind = known(fromKinds(parts, balance)).find(possible);
  if (value === undefined) return byKind === undefined ? undefined : { value: byKind, confirmed: false };
  // Kinds overlap too often to outvote a total, but a total that is smaller than one of them is of other borrowings.
  if (byKind !== undefined && biggestKind > value * (1 + OTHER_DEBT))
    return { value: Math.max(byKind, Math.min(biggestKind + value, ceiling)), confirmed: false };
  return { value, confirmed: readings.filter((each) => near(each, value, SAME_DEBT)).length > 1 };
}

const statesNone = (balance: Read): boolean =>
  firstOf(balance, 'DebtLongtermAndShorttermCombinedAmount', 'LongTermDebt') === 0;

/** Whether the filing shows borrowings well beyond `found`, and has the liabilities to hold them. */
function hidesDebt(found: number, { current = 0 }: DebtParts, period: Period): boolean {
  const { balance, flow } = period;
  const assets = totalAssets(balance);
  const [least, most] = [roomAfterAccruals(period), mostRoom(balance)];
  const interest = yearlyInterest(period);
  // Without a balance sheet, only a total that is stated as 0 shows that there is none.
  if (assets === undefined || !least || !most) return found === 0 && (!statesNone(balance) || interest > 0);
  const trifle = assets * TRIFLE;
  if (most.total - found <= Math.max(trifle, found * OTHER_DEBT)) return false;
  const { raised, repaid } = borrowingFlows(flow);
  // Debt that was repaid during the period bore interest too.
  const paidOff = Math.max(0, repaid - raised);
  const stated = largest(maturitiesOf(balance).floor, fairValueOf(balance)) ?? 0;
  if (found > trifle && found > current) {
    // Where the liabilities add up with this debt, high interest shows only that it is dear.
    const byInterest = near(least.noncurrent, found - current, 0.02) ? 0 : interest / HIGHEST_RATE - paidOff;
    return Math.max(stated / 1.5, raised - repaid - trifle, byInterest) > found * 1.1;
  }
  // Next to no debt, or none that is long-term, is what a balance sheet with the filer's own tags looks like.
  const leases = firstOf(balance, 'FinanceLeaseLiability', 'FinanceLeaseLiabilityNoncurrent') ?? 0;
  // Where the tagged liabilities may well be all that there are, it takes more interest to show debt.
  const rate = least.total - found <= trifle ? HIGHEST_RATE : USUAL_RATE;
  const suggested = Math.max(stated, raised - repaid, interest / rate - paidOff - leases);
  return suggested > found * 1.5 + trifle || least.noncurrent - found > assets * ODD_LINES;
}

/** Total borrowings without leases. It is 0 only where the filing shows no sign of any, and unknown where some are missing. */
export function gaapDebt(period: Period): Debt | undefined {
  // A negative balance is a line of a table that takes debt away, or a slip of the sign. Neither can be relied on.
  const balance: Read = (tag) => known(period.balance(tag)).find((value) => value >= 0);
  const parts = debtPartsOf(balance);
  const reading = bestReading(parts, balance);
  const found = reading?.value ?? 0;
  const ceiling = gaapLiabilities(period.balance) ?? Number.POSITIVE_INFINITY;
  const possible = (value: Maybe): Maybe => (value !== undefined && value <= ceiling ? value : undefined);
  const maturities = possible(maturitiesOf(balance).total);
  const carried = possible(balance('DebtInstrumentCarryingAmount'));
  const principal = largest(maturities, carried);

  if (principal === undefined || principal <= found * (1 + OTHER_DEBT) || reading?.confirmed)
    return hidesDebt(found, parts, period) ? undefined : { value: found };
  // The notes list more principal than the tagged lines hold.
  const whole = principal + (parts.short ?? 0);
  const room = mostRoom(period.balance)?.total ?? Number.POSITIVE_INFINITY;
  if (found > 0 && principal * (1 - OTHER_DEBT) > room) return { value: found };
  if (hidesDebt(whole, parts, period)) return undefined;
  if (found < principal / 2 || near(maturities, carried, SAME_DEBT)) return { value: whole };
  const source = principal === maturities ? "the filing's maturities" : "the filing's note on debt";
  return { value: found, rival: { value: principal, source } };
}
