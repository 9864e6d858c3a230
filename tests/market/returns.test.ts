import { expect, test } from 'vitest';
import { toDay } from '../../src/lib/dates.ts';
import { sinceLastDoubt } from '../../src/market/prices/doubts.ts';
import { returnsOf } from '../../src/market/returns.ts';
import { type Series, seriesOf } from '../../src/scoring/series.ts';

const closes = (points: Record<string, number>): Series =>
  seriesOf(Object.entries(points).map(([date, close]) => [toDay(date), close]));

const HISTORY = closes({
  '2021-03-31': 25,
  '2025-03-31': 50,
  '2025-12-31': 80,
  '2026-02-27': 160,
  '2026-03-24': 400,
  '2026-03-31': 200,
  '2026-04-20': 999,
});

test('each period starts from the last close on or before its calendar date, and later closes are not read', () => {
  expect(returnsOf(HISTORY, '2026-04-02')).toEqual({ '1w': -0.5, '1m': 0.25, '3m': 1.5, ytd: 1.5, '1y': 3, '5y': 7 });
});

test('a period is unknown where the history is too short or has a gap at its start', () => {
  const young = closes({ '2025-11-03': 80, '2026-03-24': 100, '2026-03-31': 150 });
  expect(returnsOf(young, '2026-03-31')).toEqual({ '1w': 0.5 });
});

test('nothing is known from a stale last close', () => {
  expect(returnsOf(HISTORY, '2026-04-10')).toEqual({});
});

test('no return spans a move that looks like an unadjusted split', () => {
  const split = closes({ '2026-02-27': 160, '2026-03-24': 80, '2026-03-31': 100 });
  const doubts = [{ kind: 'split', day: split.days[1], ratio: 0.5 }];
  expect(returnsOf(sinceLastDoubt({ closes: split, doubts }), '2026-03-31')).toEqual({ '1w': 0.25 });
});
