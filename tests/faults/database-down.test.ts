import { setImmediate as nextTick } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { DatabaseDown } from '../../src/runtime/database-failure.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

const read = (symbol) => async (services) => {
  const { asset } = await services.market.resolve(symbol);
  const { snapshot, origin } = await services.market.read(asset, { background: true });
  return { figures: snapshot.figures, gaps: snapshot.gaps, warnings: origin.warnings };
};

async function search({ discovery, config }) {
  const { aPlus, origin } = await discovery.screen(typeNamed('etf'), { settings: config.settings }, {});
  return { symbols: aPlus.map(({ snapshot }) => snapshot.asset.symbol), warnings: origin.warnings };
}

it.each([
  ['a stock', read('GOOD')],
  ['a coin', read('crypto:BTC')],
  ['a search', search],
])('blames no vendor for a database that fails at any request for %s, and works once it is back', async (_, work) => {
  const market = await fakeMarket(syntheticMarket({ stocks: { GOOD: {} }, funds: { FUND: {} }, coins: { BTC: {} } }));
  onTestFinished(market.close);
  // The clock stands still, so no pause that a failure began can run out.
  const open = () => testServices(market.env, { now: market.now, pace: 0.001, fetch: patientFetch });
  const healthy = await work(await open());
  expect(JSON.stringify(healthy)).not.toContain('is down');

  let failures = 0;
  for (let failAt = 1; failures === failAt - 1; failAt++) {
    const services = await open();
    const { counters } = services.store;
    const take = counters.take.bind(counters);
    let calls = 0;
    const spy = vi
      .spyOn(counters, 'take')
      .mockImplementation((...given) => (++calls < failAt ? take(...given) : Promise.reject(new DatabaseDown('down'))));
    const outcome = await work(services).catch((error) => error);
    if (calls >= failAt) failures++;
    if (outcome instanceof Error) expect(outcome, `at write ${failAt}`).toBeInstanceOf(DatabaseDown);
    else expect(outcome, `at write ${failAt}`).toEqual(healthy);

    await nextTick();
    spy.mockRestore();
    expect(await work(services), `after write ${failAt}`).toEqual(healthy);
  }
  expect(failures).toBeGreaterThan(8);
});
