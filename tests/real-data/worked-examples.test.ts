import { afterAll, beforeAll, expect, it } from 'vitest';
import { openServices } from '../../src/app.ts';
import { loadConfig } from '../../src/config.ts';
import type { Services } from '../../src/core/services.ts';
import { assess } from '../../src/screening/assess.ts';
import { filesEnv, TEST_ENV } from '../support/context.ts';
import { shareTables } from '../support/data-sets.ts';
import { describeWithRealData, shared } from './shared.ts';

const BULL = 'bull, inflation';

/** Worked out apart from this code. The figures are the four components, the score and the confidence. */
const EXAMPLES = [
  ['stock:AAPL', '2026-08-21', 'A-', BULL, [0.676, 1, 0.892, 1, 0.854, 1]],
  ['stock:NVDA', '2026-08-21', 'A+', BULL, [0.968, 1, 1, 0.918, 0.977, 1]],
  ['stock:MCD', '2026-08-21', 'C+', BULL, [0.502, 0.353, 1, 1, 0.696, 1]],
  ['stock:JPM', '2026-08-21', 'A-', BULL, [0.713, 1, 0.864, 1, 0.859, 1]],
  ['stock:WM', '2026-08-21', 'A-, provisional', BULL, [0.705, 0.87, 0.96, 1, 0.859, 0.93]],
  ['stock:MNST', '2026-08-21', 'C, provisional', BULL, [0.732, 0.25, 0.998, 0.276, 0.647, 0.93]],
  ['stock:AAPL', '2022-10-12', 'B', 'high_vol, inflation, rising rates', [0.681, 0.545, 1, 0.931, 0.799, 0.977]],
  ['stock:MSFT', '2022-12-28', 'B-', 'bear, inflation, rising rates', [0.742, 0.277, 1, 0.834, 0.74, 0.977]],
  ['etf:VOO', '2026-08-20', 'A+', BULL, [1, 1, 1, 1, 1, 0.955]],
  ['etf:SPY', '2026-08-20', 'A+', BULL, [0.896, 1, 0.983, 1, 0.958, 0.865]],
  ['etf:TQQQ', '2026-08-20', 'D', BULL, [0.5, 1, 0.317, 0.049, 0.477, 0.885]],
  ['crypto:BTC', '2025-05-25', 'A+', 'sideways', [1, 1, 1, 0.951, 0.993, 0.91]],
  ['crypto:DOGE', '2025-05-25', 'C', 'sideways', [0.7, 0.4, 1, 0.116, 0.642, 0.91]],
];

describeWithRealData('the worked examples', () => {
  let services: Services;
  beforeAll(async () => {
    services = await openServices(loadConfig({ ...TEST_ENV, ...filesEnv(shared('market')) }));
    shareTables(services);
  });
  afterAll(() => services.store.db.destroy());

  it.each(EXAMPLES)('grade %s on %s as %s, with each figure within 0.003', async (id, asOf, grade, market, figures) => {
    const { graded } = await assess(services.market, id, undefined, services.config.settings, { asOf });
    const { regime, highInflation, risingRates } = graded.rubric.conditions;
    expect([regime, highInflation && 'inflation', risingRates && 'rising rates'].filter(Boolean).join(', ')).toBe(
      market,
    );
    expect(graded.grade + (graded.provisional ? ', provisional' : '')).toBe(grade);
    const found = Object.entries({ ...graded.components, score: graded.score, confidence: graded.confidence });
    expect(found.filter(([, value], i) => !(Math.abs(value - figures[i]) <= 0.003))).toEqual([]);
  });

  it("measure VOO's tracking error as 0.06%", async () => {
    const { graded } = await assess(services.market, 'VOO', 'etf', services.config.settings, {});
    expect(graded.figures.tracking_error).toBeCloseTo(0.0006, 4);
  });
});
