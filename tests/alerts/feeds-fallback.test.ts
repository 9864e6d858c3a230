import { describe, expect, it, onTestFinished } from 'vitest';
import { checkWatches } from '../../src/alerts/monitor.ts';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { scratchDatabase } from '../support/database.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

/** Subscribes to a feed on live data. `heardOver` checks on each date, and returns what the channel was told. */
async function subscribed(feed, assets) {
  const market = await fakeMarket(syntheticMarket(assets), { today: '2024-02-29' });
  onTestFinished(() => market.close());
  // `pace` scales a search's time-out too. These values leave it 36 seconds, which a busy machine does not reach.
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600', DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const start = () => testApp(env, { now: market.now, pace: 0.01, fetch: patientFetch });
  await (await start()).say(`/alerts set ${feed}=true`);

  return async function heardOver(dates, { down = '' } = {}) {
    // A new app has closed circuit breakers, so the test need not wait for them after an outage.
    const { services } = await start();
    market.spoil = (vendor) => (vendor === down ? { status: 503, body: '' } : undefined);
    const heard = [];
    for (const date of dates) {
      market.today = date;
      await checkWatches(services);
      for (const { id, notice } of await services.store.outbox.all('terminal')) {
        heard.push(...JSON.parse(notice).alerts.map(({ kind, asset }) => [date, kind, asset?.symbol]));
        await services.store.outbox.remove(id);
      }
    }
    return heard;
  };
}

describe('while a vendor is down and other data stands in', () => {
  it('no day counts towards a change of regime', async () => {
    const heardOver = await subscribed('regimes', { macro: { vix: (date) => (date >= '2024-03-01' ? 40 : 18) } });
    expect(await heardOver(['2024-02-29'])).toEqual([]);
    expect(await heardOver(['2024-03-01', '2024-03-04', '2024-03-05'], { down: 'fred' })).toEqual([]);
    expect(await heardOver(['2024-03-06', '2024-03-07', '2024-03-08'])).toEqual([
      ['2024-03-08', 'regime_changed', undefined],
    ]);
  });

  it('a new A+ asset is not announced until the vendor is back', async () => {
    const RISE = { statement: (year) => (year < 2023 ? { debt: 9e10 } : { filed: '2024-03-15' }) };
    const heardOver = await subscribed('discoveries', { stocks: { GOOD: {}, RISE } });
    expect(await heardOver(['2024-02-29'])).toEqual([]);
    expect(await heardOver(['2024-04-04'], { down: 'fred' })).toEqual([]);
    expect(await heardOver(['2024-04-05'])).toEqual([['2024-04-05', 'a_plus_discovered', 'RISE']]);
  });
});
