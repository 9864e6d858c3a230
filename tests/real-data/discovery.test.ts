import { afterAll, beforeAll, expect, it } from 'vitest';
import { openServices } from '../../src/app.ts';
import { loadConfig } from '../../src/config.ts';
import type { Services } from '../../src/core/services.ts';
import { StarterProvider } from '../../src/market/providers/starter.ts';
import { explain } from '../../src/scoring/rationale.ts';
import { SEARCHED_TOGETHER } from '../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../src/scoring/settings.ts';
import { assess, gradeReading } from '../../src/screening/assess.ts';
import { gradeAll } from '../../src/screening/screen.ts';
import { filesEnv, TEST_ENV } from '../support/context.ts';
import { shareTables } from '../support/data-sets.ts';
import { describeWithRealData, shared } from './shared.ts';

describeWithRealData('discovery on real data', () => {
  let services: Services;
  beforeAll(async () => {
    services = await openServices(loadConfig({ ...TEST_ENV, ...filesEnv(shared('market')) }));
    shareTables(services);
  });
  afterAll(() => services.store.db.destroy());

  it('looks at every stock, fund and coin, and finds the known A+ ones', async () => {
    const { screens, failures } = await services.discovery.discover(SEARCHED_TOGETHER, { settings }, {});
    expect(failures).toEqual([]);
    expect(screens.map((each) => [each.lookedAt, each.asOf, each.origin.warnings])).toEqual([
      // Two of DuPont's statements give a negative debt.
      [503, '2026-08-21', [1360, 1361].map((line) => expect.stringContaining(`statements.csv line ${line}: debt`))],
      [9610, '2026-08-20', []],
      [49, '2025-05-25', []],
    ]);
    const found = screens.flatMap((each) => each.aPlus.map(({ snapshot }) => snapshot.asset.id));
    expect(found).toEqual(expect.arrayContaining(['stock:NVDA', 'etf:VOO', 'etf:SPY', 'crypto:BTC']));
    expect(found).not.toContain('stock:AAPL');
  });

  it.each(SEARCHED_TOGETHER)('gives every graded $name a score within 0..1 and a readable rationale', async (type) => {
    const { aPlus, others } = gradeAll(type, await services.market.universe(type, {}), settings);
    const flawed = [...aPlus, ...others].filter(
      ({ graded }) =>
        !(graded.score >= 0 && graded.score <= 1) || /NaN|undefined|Infinity/.test(JSON.stringify(explain(graded))),
    );
    expect(others.length).toBeGreaterThan(10);
    expect(flawed.map(({ snapshot }) => snapshot.asset.id)).toEqual([]);
  });

  it.each(SEARCHED_TOGETHER)('grades each $name of the starter table as the files do', async (type) => {
    const starter = await new StarterProvider().universe(type, {});
    expect(starter.snapshots.length).toBeGreaterThan(10);
    for (const snapshot of starter.snapshots) {
      const { id } = snapshot.asset;
      const builtIn = gradeReading({ ...starter, snapshot }, settings);
      const { graded } = await assess(services.market, id, undefined, settings, {});
      expect([builtIn.grade, builtIn.provisional], id).toEqual([graded.grade, graded.provisional]);
      expect(builtIn.score, id).toBeCloseTo(graded.score, 3);
    }
  });

  it.each([
    ['apple', 'stock:AAPL'],
    ['US0378331005', 'stock:AAPL'],
    ['brk-b', 'stock:BRK.B'],
    ['BTC', 'crypto:BTC'],
    ['bitcoin', 'crypto:BTC'],
    ['STX', 'stock:STX'],
    ['crypto:STX', 'crypto:STX'],
  ])('resolves %s to %s', async (text, id) => {
    expect((await services.market.resolve(text)).asset.id).toBe(id);
  });
});
