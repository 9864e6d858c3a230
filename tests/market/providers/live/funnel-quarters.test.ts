import { describe, expect, it, onTestFinished } from 'vitest';
import { typeNamed } from '../../../../src/scoring/registry.ts';
import { DEFAULT_SETTINGS as settings } from '../../../../src/scoring/settings.ts';
import { assess } from '../../../../src/screening/assess.ts';
import { fakeMarket, patientFetch } from '../../../fakes/market/market.ts';
import { quartersOfYear } from '../../../fakes/market/quarters.ts';
import { testServices } from '../../../support/context.ts';
import { syntheticMarket } from '../../../support/synthetic-market.ts';

// Every company is synthetic. Today is in June 2024, so the trailing year ends with the first quarter of 2024.
const revenueOf = (year) => Math.round(1e10 * 1.2 ** (year - 2020));
/** Twelve firm A+ companies fill the places that are graded whatever their bulk figures say. */
const GOOD = Array.from({ length: 12 }, (_, i) => `GOOD${String.fromCharCode(65 + i)}`);

/** Even quarters at a net margin of `margin`, with equity equal to a year's revenue, but for the changes in 2024. */
const quartersAt = (margin, changes) =>
  [2022, 2023, 2024].flatMap((year) =>
    quartersOfYear(`${year}-12-31`, () => {
      const revenue = revenueOf(year) / 4;
      return {
        revenue,
        operatingIncome: revenue * 0.3,
        netIncome: revenue * margin,
        operatingCashFlow: revenue * 0.3,
        capex: revenue * 0.05,
        equity: revenueOf(year),
        debt: 0,
        ...(year === 2024 && changes),
      };
    }),
  );

/** A return of 12% in every fiscal year costs 0.072 of the score. As the lowest return alone, it costs 0.03. */
const modest = { market_cap: 2e9, statement: (year) => ({ net_income: revenueOf(year) * 0.12 }) };
const boom = { netIncome: revenueOf(2024) * 0.2 };
const CASES = {
  RISE: [modest, { quarters: quartersAt(0.12, boom) }],
  ABROAD: [modest, { quarters: quartersAt(0.12, boom), secLacksQuarters: true }],
  REPAID: [
    { market_cap: 2e9, statement: (year) => ({ debt: revenueOf(year) }) },
    { quarters: quartersAt(0.25, { debt: 1e6 }) },
  ],
  FALL: [{}, { quarters: quartersAt(0.25, { netIncome: -revenueOf(2023) }) }],
  FLAT: [modest, { quarters: quartersAt(0.12) }],
  YEARLY: [{ market_cap: 2e9 }, {}],
};

async function open(withQuarters) {
  const part = (i) => Object.fromEntries(Object.entries(CASES).map(([symbol, parts]) => [symbol, parts[i]]));
  const stocks = { ...Object.fromEntries(GOOD.map((symbol) => [symbol, {}])), ...part(0) };
  const market = await fakeMarket(syntheticMarket({ stocks }), { reports: withQuarters ? part(1) : {} });
  onTestFinished(market.close);
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' };
  const services = await testServices(env, { now: market.now, fetch: patientFetch, pace: 0.01 });
  const { aPlus } = await services.discovery.screen(typeNamed('stock'), { settings }, {});
  const found = aPlus.map(({ snapshot }) => snapshot.asset.symbol).filter((symbol) => symbol in CASES);
  return { market, services, found: found.sort() };
}

describe('live discovery with quarterly reports', () => {
  it('finds what is A+ only on its trailing year, and drops what is A+ only on its fiscal year', async () => {
    const { market, services, found } = await open(true);
    expect(found).toEqual(['ABROAD', 'REPAID', 'RISE', 'YEARLY']);
    const asked = market.servers.yahoo.requests.map(({ url }) => url.pathname).join();
    expect(asked).not.toContain('FLAT');
    for (const symbol of Object.keys(CASES)) {
      const { graded } = await assess(services.market, `stock:${symbol}`, undefined, settings, {});
      expect(graded.aPlus, symbol).toBe(found.includes(symbol));
    }
  });

  it('goes by the fiscal year where no source has quarters', async () => {
    expect((await open(false)).found).toEqual(['FALL', 'YEARLY']);
  });
});
