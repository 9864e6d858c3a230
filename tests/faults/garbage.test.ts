import { expect, it, onTestFinished } from 'vitest';
import { observer, readCompleted } from '../../src/features/alerts/observe.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { GARBAGE } from './weather.ts';

// The trial meets these pairs by chance. This goes through every one.
it.each(['GOOD', 'FUND', 'BTC'])(
  'takes no garbage from any address for a firm grade of %s, then or later',
  async (symbol) => {
    const market = await fakeMarket(syntheticMarket({ stocks: { GOOD: {} }, funds: { FUND: {} }, coins: { BTC: {} } }));
    onTestFinished(() => market.close());
    const services = await testServices(market.env, { now: market.now, pace: 0.00001, fetch: patientFetch });
    const observe = observer(services.config.settings, services.config.providers);
    const { asset } = await services.market.resolve(symbol);
    const look = async (spoil) => {
      market.spoil = spoil;
      const seen = observe(await readCompleted(services, asset, { background: true }));
      return seen.firm ? seen.firmGrade : undefined;
    };
    const addresses = new Set();
    await services.store.cache.forget('');
    const truth = await look((_, { pathname }) => void addresses.add(pathname));
    expect(truth.grade).toBe('A+');
    expect(addresses.size).toBeGreaterThan(2);

    for (const address of addresses) {
      for (const body of GARBAGE) {
        await services.store.cache.forget('');
        const during = await look((_, { pathname }) => (pathname === address ? { body } : undefined));
        expect.soft(during ?? truth, `while ${address} sends ${body}`).toEqual(truth);
        expect.soft(await look(undefined), `after ${address} sent ${body}`).toEqual(truth);
      }
    }
  },
  180_000,
);
