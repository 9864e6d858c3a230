import { onTestFinished } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { testApp } from '../../support/chat.ts';
import { scratchDatabase } from '../../support/database.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { BEFORE } from './watching.ts';

export const refusing = (status, fails) => (vendor, url) => (fails(vendor, url) ? { status, body: '' } : undefined);

/** The app on the fake vendors, which serve a synthetic market from `BEFORE` on. */
export async function liveWatching(assets, options = {}) {
  const market = await fakeMarket(syntheticMarket(assets), { today: BEFORE, ...options });
  onTestFinished(() => market.close());
  // `pace` scales a search's time-out too. These values leave it 18 seconds, which a busy machine does not reach.
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600', DISCOVERY_DATABASE_URL: await scratchDatabase() };
  const start = (more = {}) => testApp({ ...env, ...more }, { now: market.now, pace: 0.005, fetch: patientFetch });
  let app = await start();
  return {
    market,
    say: (...input) => app.say(...input),
    services: () => app.services,
    /** A new app has closed circuit breakers, so a test need not wait for them after an outage. */
    async restart(more) {
      app = await start(more);
    },
    /** Runs the checks on each date, and returns the alerts that the terminal was sent. */
    async alertsOn(...dates) {
      const { services } = app;
      const alerts = [];
      for (const date of dates) {
        market.today = date;
        await checkWatches(services);
        await checkTriggers(services, 'feeds');
        for (const { id, notice } of await services.store.outbox.all('terminal')) {
          alerts.push(
            ...JSON.parse(notice).alerts.map((alert) => ({
              ...alert,
              line: `${date} ${alert.asset?.symbol ?? 'market'} ${alert.kind}`,
            })),
          );
          await services.store.outbox.remove(id);
        }
      }
      return alerts;
    },
    async heardOn(...dates) {
      return (await this.alertsOn(...dates)).map(({ line }) => line);
    },
  };
}
