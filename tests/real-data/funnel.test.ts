import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { measure } from '../../src/market/measure.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../src/scoring/settings.ts';
import { assess } from '../../src/screening/assess.ts';
import { screen } from '../../src/screening/screen.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { trailingYears } from '../fakes/market/quarters.ts';
import { filesEnv, scratchFolder, testServices } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const ids = (scored) => scored.map(({ snapshot }) => snapshot.asset.id).sort();

/** Every asset of the files and every synthetic one, graded with no funnel and no HTTP. */
async function gradeEverything(type, { world, today }) {
  const files = await testServices(filesEnv(shared('market')));
  const universe = await files.market.universe(type, { asOf: today });
  const padding = world.padding.map((stock) => {
    const raw = {
      asset: stock.asset,
      stated: { ...stock.traits, ...stock.figures },
      closes: world.series(stock),
      statements: {
        source: 'Made up',
        currency: 'USD',
        years: world.filed(stock),
        quarters: trailingYears(world.filed(stock), world.quarters(stock)),
      },
      usdPerStatementUnit: 1,
      reportsSplits: true,
      sp500: world.macro('sp500'),
    };
    return measure(type, raw, today);
  });
  return screen(type, { ...universe, snapshots: [...universe.snapshots, ...padding] }, { settings });
}

describeWithRealData('the live funnel on real data', () => {
  it.each([
    { name: 'stock', today: '2026-08-21', pad: 6000 - 503, size: 5900, budget: 1400 },
    { name: 'etf', today: '2026-08-20', size: 5246, budget: 700 },
    { name: 'crypto', today: '2024-03-26', size: 49, budget: 50 },
  ])(
    'finds every A+ $name in at most $budget requests, and again in none',
    async ({ name, size, budget, ...options }) => {
      const type = typeNamed(name);
      const market = await fakeMarket(shared('market'), options);
      onTestFinished(market.close);
      const expected = await gradeEverything(type, market);
      const env = {
        ...market.env,
        DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db'),
        DISCOVERY_TIMEOUT_SECONDS: '3600',
      };
      const start = () => testServices(env, { now: market.now, fetch: patientFetch, pace: 0.02 });
      const live = await start();

      const cold = await live.discovery.screen(type, { settings }, {});
      const requests = market.total();
      expect(cold.origin.fallback).toBeUndefined();
      expect(cold.lookedAt).toBeGreaterThanOrEqual(size);
      expect(expected.aPlus.length).toBeGreaterThan(0);
      expect(ids(cold.aPlus)).toEqual(ids(expected.aPlus));
      expect(requests).toBeLessThanOrEqual(budget);

      for (const services of [live, await start()]) {
        expect(ids((await services.discovery.screen(type, { settings }, {})).aPlus)).toEqual(ids(cold.aPlus));
      }
      expect(market.total()).toBe(requests);

      for (const { snapshot, graded } of [...cold.aPlus, ...cold.others]) {
        const alone = (await assess(live.market, snapshot.asset.id, undefined, settings, {})).graded;
        expect([alone.grade, alone.aPlus, alone.score], snapshot.asset.id).toEqual([
          graded.grade,
          graded.aPlus,
          graded.score,
        ]);
      }
    },
    180_000,
  );
});
