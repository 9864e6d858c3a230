import { daysBetween, type IsoDate } from '../lib/dates.ts';
import type { Figures } from '../scoring/asset-type.ts';
import { EPSILON, GRADES, type Grade, gradeFloor } from '../scoring/grades.ts';
import type { Indicators } from '../scoring/regime.ts';
import type { Statement } from '../scoring/statements.ts';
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
export interface TrackState {
  basis?: StoredBasis;
  /** The first firm grade under the present method, for a watch that began under an earlier one. */
  firstUnderMethod?: { date: IsoDate; score: number };
  status?: Debounce;
  letter?: Debounce;
  /** The last price date that was counted. */
  counted?: IsoDate;
  /** The last day on which there was a firm grade, or the day it was added. */
  firmOn: IsoDate;
  silenceTold?: boolean;
  /** The last grade seen, firm or not, and why it does not count if it does not. */
  latest?: { grade: Grade; score: number; date: IsoDate };
  trouble?: string;
}

export type Observation =
  | { firm: true; firmGrade: FirmGrade; basis: Basis; threshold: number }
  | {
      firm: false;
      reason: string;
      latest?: TrackState['latest'];
      /** If true, the channel is never told that there is no firm grade, however long that lasts. */
      quiet?: boolean;
    };

export type Event =
  | { kind: 'status' | 'letter'; from: FirmGrade; to: FirmGrade }
  | { kind: 'rebased'; from: FirmGrade; to: FirmGrade; cause: string }
  | { kind: 'silence'; reason: string; since: IsoDate };

/** The scores that agree with the held grade: from `low` up to, but not including, `high`. */
type Band = (held: FirmGrade, threshold: number) => readonly [low: number, high: number];

const statusBand: Band = ({ grade }, threshold) =>
  grade === 'A+' ? [threshold, Number.POSITIVE_INFINITY] : [0, threshold];

const letterBand: Band = ({ grade }, threshold) => {
  const above = GRADES[GRADES.indexOf(grade) - 1];
  return [gradeFloor(grade, threshold), above ? gradeFloor(above, threshold) : Number.POSITIVE_INFINITY];
};

function advanceDebounce(
  debounce: Debounce,
  firmGrade: FirmGrade,
  agrees: boolean,
  [low, high]: readonly [number, number],
  newDate: boolean,
): { debounce: Debounce; changed: boolean } {
  if (agrees) return { debounce: { held: firmGrade, pending: 0 }, changed: false };
  const direction = GRADES.indexOf(firmGrade.grade) < GRADES.indexOf(debounce.held.grade) ? 1 : -1;
  const beyond = direction > 0 ? firmGrade.score - high : low - firmGrade.score;
  const run = Math.sign(debounce.pending) === direction ? debounce.pending + (newDate ? direction : 0) : direction;
  const changed = beyond + EPSILON >= MARGIN || Math.abs(run) >= HOLD_DATES;
  return { debounce: changed ? { held: firmGrade, pending: 0 } : { held: debounce.held, pending: run }, changed };
}

/** A grade that is not firm neither advances nor resets anything: an outage is not a downgrade. */
function hold(
  state: TrackState,
  { reason, latest, quiet }: Observation & { firm: false },
  today: IsoDate,
): { state: TrackState; events: Event[] } {
  const tell = !quiet && !state.silenceTold && daysBetween(state.firmOn, today) >= SILENT_DAYS;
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
export function advance(state: TrackState, seen: Observation, today: IsoDate): { state: TrackState; events: Event[] } {
  if (!seen.firm) return hold(state, seen, today);
  const { firmGrade, basis, threshold } = seen;
  const upgraded = state.basis !== undefined && methodOf(state.basis) !== basis.method;
  const next = (status: Debounce, letter: Debounce): TrackState => ({
    basis,
    firstUnderMethod: upgraded ? { date: firmGrade.date, score: firmGrade.score } : state.firstUnderMethod,
    status,
    letter,
    counted: firmGrade.date,
    firmOn: today,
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
  if (firmGrade.date < state.counted) return { state, events: [] };

  const newDate = firmGrade.date > state.counted;
  const [was, lettered] = [state.status.held, state.letter.held];
  const status = advanceDebounce(
    state.status,
    firmGrade,
    (was.grade === 'A+') === (firmGrade.grade === 'A+'),
    statusBand(was, threshold),
    newDate,
  );
  const letter = advanceDebounce(
    state.letter,
    firmGrade,
    lettered.grade === firmGrade.grade,
    letterBand(lettered, threshold),
    newDate,
  );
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
  return { state: next(status.debounce, status.changed ? status.debounce : kept), events };
}
