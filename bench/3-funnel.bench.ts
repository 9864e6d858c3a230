import { expect, it, onTestFinished } from 'vitest';
import { assess } from '../dist/src/screening/assess.js';
import { fakeMarket, patientFetch } from '../tests/fakes/market/market.ts';
import { builtApp, MARKET } from './support/app.ts';
import { report, shown } from './support/measure.ts';

const STOCKS = 6000;

it('discovers the US market cold, and then fetches each ticker in turn', async () => {
  const market = await fakeMarket(MARKET, { today: '2026-08-21', pad: STOCKS - 503 });
  onTestFinished(market.close);
  // The pace shortens the search's time limit as well as the waits.
  const cold = (pace) =>
    builtApp({ ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' }, { now: market.now, fetch: patientFetch, pace });

  const [screen] = (await (await cold(0.05)).say('/discover stock region=US')).result.screens;
  expect(screen.origin.fallback, screen.origin.warnings[0]).toBeUndefined();
  const funnel = market.total();

  const { market: live, config } = (await cold(0.002)).services;
  const aPlus = [];
  for (const { id } of market.world.stocks) {
    const found = await assess(live, id, undefined, config.settings, {}).catch(
      (error) => void expect(error.code).toMatch(/not_/),
    );
    if (found?.graded.aPlus && found.graded.figures.market_cap >= 1e9) aPlus.push(id);
  }
  const inTurn = market.total() - funnel;
  expect(screen.aPlus.map(({ snapshot }) => snapshot.asset.id).sort()).toEqual(aPlus.sort());
  report(
    'Cold `/discover` of 6,000 US stocks',
    `${funnel} requests; each in turn ${inTurn.toLocaleString('en')}: 1/${shown(inTurn / funnel)}`,
    '1/20',
    inTurn / funnel >= 20,
  );
});
