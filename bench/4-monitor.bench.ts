import { expect, it, onTestFinished } from 'vitest';
import { checkWatches } from '../dist/src/features/alerts/monitor.js';
import { readCompleted } from '../dist/src/features/alerts/observe.js';
import { followGrades } from '../dist/src/features/alerts/triggers/grades.js';
import { Urgency } from '../dist/src/market/http/urgency.js';
import { batches } from '../dist/src/store/database.js';
import { fakeMarket, patientFetch } from '../tests/fakes/market/market.ts';
import { builtApp, MARKET } from './support/app.ts';
import { median, p95, report, shown, spread, timed } from './support/measure.ts';

const [ASSETS, CHANNELS] = [2000, 5000];
/** The first sets the baseline. The others span the fall of April 2025, so that many grades change. */
const DATES = [
  '2025-02-14',
  '2025-03-07',
  '2025-03-21',
  '2025-04-08',
  '2025-04-25',
  '2025-05-16',
  '2025-06-13',
  '2025-07-11',
];

/** A source of data. `warm` readies it for a date, and returns what a check on that date asks for. */
async function onFiles() {
  const { services, universe } = await builtApp();
  const stocks = (await universe('stock', { asOf: DATES[0] })).snapshots;
  return { services, stocks, warm: (asOf) => universe('stock', { asOf }).then(() => ({ asOf })) };
}

async function onLiveProviders() {
  const market = await fakeMarket(MARKET, { today: DATES[0] });
  onTestFinished(market.close);
  const { services } = await builtApp(market.env, { now: market.now, fetch: patientFetch, pace: 0.002 });
  const { stocks } = market.world;
  async function warm(date) {
    market.today = date;
    await Promise.all(
      stocks.map(({ asset }) => readCompleted(services, asset, { background: true, urgency: new Urgency('watch') })),
    );
    return {};
  }
  return { services, stocks, warm };
}

/** Each stock stands for several, and each of those is read from the provider on its own. */
async function watchedMarket({ services, stocks, warm }, perChannel) {
  const [provider] = services.market.providers;
  const read = provider.read.bind(provider);
  provider.read = (asset, options) => read({ ...asset, id: asset.id.split('~')[0] }, options);

  const groups = Array.from({ length: ASSETS }, (_, i) => {
    const { asset } = stocks[i % stocks.length];
    const id = `${asset.id}~${i}`;
    return {
      id,
      asset_id: id,
      asset: JSON.stringify({ ...asset, id }),
      profile: '{}',
      state: JSON.stringify({ firmOn: DATES[0] }),
    };
  });
  await services.store.transaction(async (store) => {
    const { db } = store;
    for (const rows of batches(groups)) await db.insertInto('tracks').values(rows).execute();
    for (let c = 0; c < CHANNELS; c++) {
      const channel = `discord:${c}`;
      const target = { channel, space: `discord:${c % 1000}`, user: 'discord:1' };
      await followGrades(store, target, { changes: c % 10 === 0 ? 'any' : 'a_plus', settle: true });
      const watches = Array.from({ length: perChannel }, (_, i) => {
        const { id } = groups[(c * 31 + i * 7) % ASSETS];
        return { channel, asset_id: id, track_id: id, added_by: 'discord:1', added_on: DATES[0] };
      });
      await db.insertInto('watches').values(watches).execute();
    }
  });
  await checkWatches(services, await warm(DATES[0]));
  return { services, warm, seconds: [], messages: [] };
}

it('checks 100,000 watches, and a million', async () => {
  const [one, ten] = [await watchedMarket(await onFiles(), 20), await watchedMarket(await onFiles(), 200)];
  const live = await watchedMarket(await onLiveProviders(), 20);
  for (const asOf of DATES.slice(1)) {
    for (const { services, warm, seconds, messages } of [one, ten, live]) {
      const options = await warm(asOf);
      const ms = await timed(async () => {
        const summary = await checkWatches(services, options);
        expect(summary.assets).toBe(ASSETS);
        messages.push(summary.messages);
      });
      seconds.push(ms / 1000);
    }
  }
  for (const { messages } of [one, ten, live]) expect(Math.max(...messages)).toBeGreaterThan(100);
  const growth = median(ten.seconds) / median(one.seconds);
  const told = `queuing up to ${Math.max(...one.messages).toLocaleString('en')} messages`;
  report(
    'One check of 100,000 watches, 2,000 assets, 5,000 channels',
    `${spread(one.seconds, 's')}, ${told}`,
    '5 s',
    p95(one.seconds) <= 5,
  );
  report("The same on the live providers' cache", spread(live.seconds, 's'), '5 s', p95(live.seconds) <= 5);
  report(
    'The same on files, with 10 times the watches',
    `${spread(ten.seconds, 's')}: ${shown(growth)} times`,
    '12 times',
    growth <= 12,
  );
});
