import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { addDays, addMonths } from '../../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { filersOf } from '../../../src/market/vendors/sec/filers.ts';
import { framesFor } from '../../../src/market/vendors/sec/frames.ts';
import { secVendor } from '../../../src/market/vendors/sec/sec.ts';
import { commonShares } from '../../../src/market/vendors/sec/tickers.ts';
import { statementFigures } from '../../../src/scoring/statements.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

// Every company and figure here is synthetic.
const TODAY = '2026-08-21';
const TICKERS = { 0: { cik_str: 7, ticker: 'SYN-B', title: 'Synthetic' }, 1: { ticker: null } };

async function open(handle) {
  const server = await loopback((url) => (url.pathname.includes('tickers') ? { body: TICKERS } : handle(url)));
  onTestFinished(server.close);
  const now = () => Date.parse(TODAY);
  const env = { DISCOVERY_SEC_URL: server.url, DISCOVERY_CONTACT_EMAIL: 'ops@example.com' };
  const { config, deps } = await testServices(env, { pace: 0.001, now });
  return { server, source: secVendor(config, deps), policy: fetchPolicyOf(config, now(), {}, 'stock') };
}

describe('SEC filers', () => {
  it('needs at most 88 frames on any day', () => {
    const counts = Array.from({ length: 1461 }, (_, day) => framesFor(addDays('2024-01-01', day)).length);
    expect(Math.max(...counts)).toBeLessThanOrEqual(88);
  });

  it('fails on a failed frame, then fetches that one alone and matches the balance by date', async () => {
    let broken = true;
    const point = (val) => ({ body: { data: [{ cik: 7, end: '2026-01-31', val }, { cik: 'junk' }] } });
    const { server, source, policy } = await open(({ pathname }) => {
      if (pathname.endsWith('/NetIncomeLoss/USD/CY2025.json')) return broken ? { status: 403, body: '' } : point(30);
      return pathname.endsWith('/StockholdersEquity/USD/CY2025Q4I.json') ? point(120) : undefined;
    });
    await expect(source.filers(policy)).rejects.toThrow('SEC EDGAR is down');
    const before = server.requests.length;
    broken = false;
    expect(await source.filers(policy)).toEqual([{ symbol: 'SYN.B', name: 'Synthetic', figures: { roe: 0.25 } }]);
    expect(server.requests).toHaveLength(before + 1);
  });

  it('skips warrants, units and preferred shares', () => {
    const tickers = ['SYNT', 'SYNTL', 'SYN.B', 'SYNTW', 'SYNTU', 'SYNTP', 'SYN-PA', 'SYN-WT', 'SYN-UN'];
    const kept = commonShares(tickers.map((symbol) => [symbol, 7, 'Synthetic']));
    expect(kept.map(([symbol]) => symbol)).toEqual(['SYNT', 'SYNTL', 'SYN.B']);
  });

  it('is never harsher than the full statements, whichever figures the frames lack', () => {
    const amount = (min) => fc.integer({ min, max: 5000 });
    const tags = { revenue: 'Revenues', netIncome: 'NetIncomeLoss', equity: 'StockholdersEquity' };
    const year = fc.record({
      revenue: amount(1),
      netIncome: amount(-500),
      equity: amount(-500),
      lacks: fc.constantFrom('nothing', ...Object.keys(tags)),
    });
    fc.assert(
      fc.property(fc.array(year, { minLength: 1, maxLength: 8 }), fc.integer({ min: 1, max: 17 }), (made, age) => {
        const years = made.map((each, back) => ({ ...each, periodEnd: addMonths(TODAY, -age - 12 * back) }));
        const frames = Object.entries(tags).map(([figure, tag]) => ({
          tag,
          points: years.filter(({ lacks }) => lacks !== figure).map((each) => [7, each.periodEnd, each[figure]]),
        }));
        const [{ figures }] = filersOf([['SYN', 7, 'Synthetic']], frames, TODAY);
        const full = statementFigures(years, TODAY, 1);
        for (const name of ['roe', 'lowest_roe', 'revenue_growth', 'profit_margin'])
          expect(figures[name] ?? Infinity, name).toBeGreaterThanOrEqual(full[name] ?? -Infinity);
        if (figures.negative_equity) expect(full.negative_equity).toBe(true);
      }),
    );
  });
});
