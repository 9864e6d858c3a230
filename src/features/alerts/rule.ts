import { daysBetween, type IsoDate } from '../../lib/dates.ts';
import type { Figures } from '../../scoring/asset-type.ts';
import type { Bound, Bounds } from '../../scoring/bounds.ts';
import { EPSILON, GRADES, type Grade, gradeFloor } from '../../scoring/grades.ts';
import type { Indicators } from '../../scoring/regime.ts';
import type { Statement } from '../../scoring/statements.ts';
import { type Basis, basisChange, methodOf, type StoredBasis } from './basis.ts';

/** Scores hover near grade boundaries, so a change counts at once only when the score is this far past one. */
const MARGIN = 0.02;
/** Otherwise it must hold on this many price dates in a row. */
export const HOLD_DATES = 5;
const SILENT_DAYS = 7;

/** A firm grade, with all that is needed to say later what moved it. */
export interface FirmGrade {
  /** The date of its last close. */
  date: IsoDate;
  score: number;
  grade: Grade;
  figures: Figures;
  indicators: Indicators;
  /** The newest report behind a stock's figures. */
  report?: Report;
  price?: { value: number; currency: string };
  /** Says what was missing, if the score is an estimate. Its A+ status is then still certain. */
  missing?: string;
  /** The P/E that a user is shown, which a past date has too. */
  priceEarnings?: number;
  /** What must be said with any rise to this grade. */
  warning?: string;
}

export interface Report extends Pick<Statement, 'periodEnd' | 'filed' | 'form'> {
  span: 'quarter' | 'year';
  source: string;
}

/** What was last announced, and how long the score has disagreed with it. */
interface Debounce {
  /** The latest grade that agreed with what was announced. */
  held: FirmGrade;
  /** How many price dates in a row the score has been outside the held grade: positive above it, negative below. */
  pending: number;
}

/** All that is remembered of a watched asset between checks. It is stored as JSON. */
export interface AlertState {
  basis?: StoredBasis;
  /** The first firm grade under the present method, for a watch that began under an earlier one. */
  firstUnderMethod?: { date: IsoDate; score: number };
  status?: Debounce;
  letter?: Debounce;
  /** The last price date that was counted. */
  counted?: IsoDate;
  /** The last day on which a new close had a firm grade, or the day it was added. */
  firmOn: IsoDate;
  silenceTold?: boolean;
  /** The last grade seen, firm or not, and why it does not count if it does not. */
  latest?: { grade: Grade; score: number; date: IsoDate };
  trouble?: string;
}

export type Observation =
  | {
      firm: true;
      firmGrade: FirmGrade;
      basis: Basis;
      threshold: number;
      /** Set where an input is missing. Both ends are on one side of the A+ line. */
      bounds?: Bounds;
      /** If true, the channel is not told that there has been no new price. */
      quiet?: boolean;
    }
  | {
      firm: false;
      reason: string;
      latest?: AlertState['latest'];
      /** If true, the channel is never told that there is no firm grade, however long that lasts. */
      quiet?: boolean;
      /** If true, the channel is told at once, since waiting will not help. */
      urgent?: boolean;
    };

export type Event =
  | { kind: 'status' | 'letter'; from: FirmGrade; to: FirmGrade }
  | { kind: 'rebased'; from: FirmGrade; to: FirmGrade; cause: string }
  | { kind: 'silence'; reason: string; since: IsoDate }
  | { kind: 'renamed'; from: string };

/** The grades that agree with the one last announced, and the scores from `low` up to, but not including, `high` that earn them. */
interface Band {
  includes(grade: Grade): boolean;
  low: number;
  high: number;
}

function statusBand({ grade }: FirmGrade, threshold: number): Band {
  return grade === 'A+'
    ? { includes: (other) => other === 'A+', low: threshold, high: Number.POSITIVE_INFINITY }
    : { includes: (other) => other !== 'A+', low: 0, high: threshold };
}

function letterBand({ grade }: FirmGrade, threshold: number): Band {
  const above = GRADES[GRADES.indexOf(grade) - 1];
  const high = above ? gradeFloor(above, threshold) : Number.POSITIVE_INFINITY;
  return { includes: (other) => other === grade, low: gradeFloor(grade, threshold), high };
}

function advanceDebounce(
  debounce: Debounce,
  { firmGrade, bounds: [worst, best] = [firmGrade, firmGrade] }: Observation & { firm: true },
  band: Band,
  newDate: boolean,
): { debounce: Debounce; changed: boolean } {
  const sideOf = ({ grade }: Bound): number =>
    band.includes(grade) ? 0 : Math.sign(GRADES.indexOf(debounce.held.grade) - GRADES.indexOf(grade));
  const direction = sideOf(worst);
  // A change counts only if it holds for every value that a missing input could have.
  if (direction !== sideOf(best)) return { debounce, changed: false };
  if (direction === 0) return { debounce: { held: firmGrade, pending: 0 }, changed: false };
  const beyond = direction > 0 ? worst.score - band.high : band.low - best.score;
  const run = Math.sign(debounce.pending) === direction ? debounce.pending + (newDate ? direction : 0) : direction;
  const changed = beyond + EPSILON >= MARGIN || Math.abs(run) >= HOLD_DATES;
  return { debounce: changed ? { held: firmGrade, pending: 0 } : { held: debounce.held, pending: run }, changed };
}

const isSilentFor = ({ firmOn }: AlertState, today: IsoDate): boolean => daysBetween(firmOn, today) >= SILENT_DAYS;

/** A grade that is not firm neither advances nor resets anything: an outage is not a downgrade. */
function hold(
  state: AlertState,
  { reason, latest, quiet, urgent }: Observation & { firm: false },
  today: IsoDate,
): { state: AlertState; events: Event[] } {
  const tell = !quiet && (urgent ? state.trouble !== reason : !state.silenceTold && isSilentFor(state, today));
  return {
    state: {
      ...state,
      latest: latest ?? state.latest,
      trouble: reason,
      silenceTold: state.silenceTold || tell || undefined,
    },
    events: tell ? [{ kind: 'silence', reason, since: state.firmOn }] : [],
  };
}

/** One check of one asset. Seeing the same thing twice changes nothing. */
export function advance(state: AlertState, seen: Observation, today: IsoDate): { state: AlertState; events: Event[] } {
  if (!seen.firm) return hold(state, seen, today);
  const { firmGrade, basis, threshold } = seen;
  const upgraded = state.basis !== undefined && methodOf(state.basis) !== basis.method;
  const newDate = state.counted === undefined || firmGrade.date > state.counted;
  const next = (status: Debounce, letter: Debounce): AlertState => ({
    basis,
    firstUnderMethod: upgraded ? { date: firmGrade.date, score: firmGrade.score } : state.firstUnderMethod,
    status,
    letter,
    counted: firmGrade.date,
    firmOn: newDate ? today : state.firmOn,
    silenceTold: newDate ? undefined : state.silenceTold,
    latest: { grade: firmGrade.grade, score: firmGrade.score, date: firmGrade.date },
  });
  const baseline = next({ held: firmGrade, pending: 0 }, { held: firmGrade, pending: 0 });
  if (!state.basis || !state.status || !state.letter || !state.counted) return { state: baseline, events: [] };
  const cause = basisChange(state.basis, basis);
  if (cause) {
    const { held } = state.status;
    const differs = (held.grade === 'A+') !== (firmGrade.grade === 'A+');
    return { state: baseline, events: differs ? [{ kind: 'rebased', from: held, to: firmGrade, cause }] : [] };
  }
  const reason = `there has been no new price since ${state.counted}`;
  const stalled = { firm: false, reason, quiet: seen.quiet } as const;
  if (firmGrade.date < state.counted)
    return isSilentFor(state, today) ? hold(state, stalled, today) : { state, events: [] };
  const [was, lettered] = [state.status.held, state.letter.held];
  const status = advanceDebounce(state.status, seen, statusBand(was, threshold), newDate);
  const letter = advanceDebounce(state.letter, seen, letterBand(lettered, threshold), newDate);

  const events: Event[] = [];
  if (status.changed) events.push({ kind: 'status', from: was, to: firmGrade });
  // A move to or from A+ is announced as a change of status, not of letter.
  else if (letter.changed && lettered.grade !== 'A+' && firmGrade.grade !== 'A+')
    events.push({ kind: 'letter', from: lettered, to: firmGrade });
  // A pending A+ has not been announced, so the next letter is compared with the last announced one.
  const kept =
    letter.changed && firmGrade.grade === 'A+'
      ? { held: lettered, pending: Math.max(0, state.letter.pending) }
      : letter.debounce;
  const moved = next(status.debounce, status.changed ? status.debounce : kept);
  // A new filing can still move a grade whose prices have stopped, so the stall is told beside any change.
  const held = isSilentFor(moved, today) ? hold(moved, stalled, today) : { state: moved, events: [] };
  return { state: held.state, events: [...events, ...held.events] };
}
