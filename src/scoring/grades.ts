import { oneDecimal } from '../lib/rounding.ts';

/** Best first. */
export const GRADES = ['A+', 'A', 'A-', 'B+', 'B', 'B-', 'C+', 'C', 'C-', 'D', 'F'] as const;
export type Grade = (typeof GRADES)[number];

const FLOORS_BELOW_A_PLUS: readonly number[] = [0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.45];

/** A tolerance for floating point, where a sum that should equal a grade's threshold may fall just under it. */
export const EPSILON = 1e-9;

/** The lowest score that earns a grade. */
export const gradeFloor = (grade: Grade, aPlusThreshold: number): number =>
  grade === 'A+' ? aPlusThreshold : (FLOORS_BELOW_A_PLUS[GRADES.indexOf(grade) - 1] ?? 0);

export function gradeOf(score: number, aPlusThreshold: number): Grade {
  if (score + EPSILON >= aPlusThreshold) return 'A+';
  const index = FLOORS_BELOW_A_PLUS.findIndex((floor) => score + EPSILON >= floor);
  return index < 0 ? 'F' : (GRADES[index + 1] as Grade);
}

/** Rounds to `decimals` places, but never up across a grade line: 0.9496 becomes 0.949. */
export function roundScore(score: number, aPlusThreshold: number, decimals: number): number {
  const scale = 10 ** decimals;
  const rounded = Math.round(score * scale) / scale;
  return gradeOf(rounded, aPlusThreshold) === gradeOf(score, aPlusThreshold)
    ? rounded
    : Math.floor(score * scale) / scale;
}

/** A score out of 100, as cards show it. */
export function showScore(score: number, aPlusThreshold: number): string {
  return oneDecimal(roundScore(score, aPlusThreshold, 3) * 100);
}
