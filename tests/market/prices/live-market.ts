import { onTestFinished } from 'vitest';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { yahoo } from '../../fakes/market/yahoo.ts';
import { testApp } from '../../support/chat.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

/**
 * The app on the fake vendors. `edits.chart`, `edits.quote` and `edits.summary` may each change one result of Yahoo's
 * true reply in place, and are also given the request's query.
 */
export async function liveMarket(assets, { today = undefined, edits = {} } = {}) {
  const market = await fakeMarket(syntheticMarket(assets), { today });
  onTestFinished(() => market.close());
  const truth = yahoo(market.world);
  market.spoil = (vendor, url, request) => {
    const reply = vendor === 'yahoo' ? truth(url, request) : undefined;
    const { chart, quoteResponse, quoteSummary } = reply?.body ?? {};
    for (const [name, part] of Object.entries({ chart, quote: quoteResponse, summary: quoteSummary }))
      for (const result of part?.result ?? []) edits[name]?.(result, url.searchParams);
    return reply;
  };
  const app = await testApp(market.env, { now: market.now, pace: 0.001, fetch: patientFetch });
  /** Checks the watches on a date, and returns the kinds of all the alerts so far. */
  async function alertsBy(date) {
    market.today = date;
    await checkWatches(app.services);
    const rows = await app.services.store.outbox.all('terminal');
    return rows.flatMap((row) => JSON.parse(row.notice).alerts ?? []).map(({ kind }) => kind);
  }
  return { ...app, market, alertsBy };
}

/** Multiplies each close of a chart by a factor of its date, and gives it the shares traded that day. */
export function editBars({ timestamp, indicators }, factorOn, volumeOn = (_date) => 1e6) {
  const dates = timestamp.map((seconds) => new Date(seconds * 1000).toISOString().slice(0, 10));
  const close = indicators.quote[0].close.map((value, i) => value * factorOn(dates[i]));
  Object.assign(indicators, { quote: [{ close, volume: dates.map(volumeOn) }], adjclose: [{ adjclose: close }] });
}
