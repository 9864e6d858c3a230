import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { severityOf } from '../../../src/features/alerts/alert.ts';
import { advance } from '../../../src/features/alerts/rule.ts';
import { addDays } from '../../../src/lib/dates.ts';
import { gradeOf } from '../../../src/scoring/grades.ts';

const day = (n) => addDays('2024-01-01', n);
const firm = (score, n, criteria = 'first') => ({
  firm: true,
  basis: { method: 2, criteria, data: 'files' },
  threshold: 0.95,
  firmGrade: { date: day(n), score, grade: gradeOf(score, 0.95), figures: {}, indicators: {} },
});
const DOWN = { firm: false, reason: 'the provider is down' };
const times = (n, value) => Array(n).fill(value);

/** One step a day. A number is that day's firm score. */
function told(steps) {
  let state = { firmOn: day(0) };
  return steps.flatMap((step, n) => {
    const next = advance(state, typeof step === 'number' ? firm(step, n) : step, day(n));
    state = next.state;
    return next.events.map(({ kind, to }) => [n, kind, to?.grade].join(' ').trim());
  });
}

describe('the alert rule', () => {
  it.each([
    ['takes the first firm grade as a silent baseline', [DOWN, 0.99, 0.99], []],
    ['tells of a fall to exactly 0.02 below the line at once', [0.96, 0.93], ['1 status A']],
    ['tells of a rise to exactly 0.02 above the line at once', [0.94, 0.97], ['1 status A+']],
    ['holds a smaller fall until its fifth date', [0.96, ...times(7, 0.9301)], ['5 status A']],
    ['holds a smaller rise until its fifth date', [0.94, ...times(7, 0.9699)], ['5 status A+']],
    ['counts a score on the line as A+', [0.96, ...times(6, 0.95)], []],
    ['counts anew after one date back', [0.96, ...times(4, 0.94), 0.96, ...times(5, 0.94)], ['10 status A']],
    ['counts a price date once', [0.96, ...times(6, firm(0.94, 1))], []],
    ['tells once of a week with no new price', [0.96, ...times(20, firm(0.94, 1))], ['8 silence']],
    ['ignores a close older than the last', [0.96, 0.96, firm(0.5, 0)], []],
    ['neither advances nor resets in an outage', [0.96, ...times(4, 0.94), DOWN, DOWN, 0.94], ['7 status A']],
    ['tells once of a week with no firm grade', [0.96, ...times(20, DOWN)], ['7 silence']],
    ['tells of a second such week', [0.96, ...times(7, DOWN), 0.96, ...times(7, DOWN)], ['7 silence', '15 silence']],
    [
      'starts silently under other criteria that leave the status alone',
      [0.9, firm(0.5, 1, 'new'), firm(0.99, 2, 'new')],
      ['2 status A+'],
    ],
    [
      'tells of a rebase where other criteria change the status',
      [0.99, firm(0.949, 1, 'new'), firm(0.949, 2, 'new')],
      ['1 rebased A'],
    ],
    ['tells of a letter at once beyond the margin', [0.92, 0.88], ['1 letter A-']],
    ['holds a letter within the margin', [0.92, ...times(5, 0.89)], ['5 letter A-']],
    ['does not add up dates on both sides of a letter', [0.87, 0.91, 0.91, 0.91, 0.84, 0.84], []],
    ['tells of a new letter that was reached by way of an unannounced A+', [0.82, 0.955, 0.92], ['2 letter A']],
  ])('%s', (_name, steps, expected) => expect(told(steps)).toEqual(expected));

  it('alternates gains and losses, and a repeated observation changes nothing', () => {
    const step = fc.tuple(fc.option(fc.integer({ min: 880, max: 1000 })), fc.integer({ min: 0, max: 3 }));
    let alerts = 0;
    fc.assert(
      fc.property(fc.array(step, { minLength: 20, maxLength: 60 }), (steps) => {
        let { state } = advance({ firmOn: day(0) }, firm(0.96, 0), day(0));
        let [n, aPlus] = [0, true];
        for (const [score, gap] of steps) {
          n += gap;
          const seen = score === null ? DOWN : firm(score / 1000, n);
          const next = advance(state, seen, day(n));
          state = next.state;
          for (const { to } of next.events.filter(({ kind }) => kind === 'status')) {
            aPlus = !aPlus;
            alerts++;
            expect(to.score >= 0.95).toBe(aPlus);
          }
          if (score !== null && Math.abs(score - 950) >= 20) expect(aPlus).toBe(score > 950);
          expect(advance(state, seen, day(n))).toEqual({ state, events: [] });
        }
      }),
      { seed: 7, numRuns: 100 },
    );
    expect(alerts).toBeGreaterThan(100);
  });

  it('rates a larger fall as more severe', () => {
    expect([-0.1, 0.029, 0.03, 0.079, 0.08].map(severityOf)).toEqual(['info', 'low', 'medium', 'medium', 'high']);
  });
});
