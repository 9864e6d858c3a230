import { expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { secVendor } from '../../src/market/vendors/sec/sec.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const parsed = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);
const millions = (year) =>
  Object.fromEntries(
    Object.entries(year).map(([name, value]) => [name, typeof value === 'number' ? Math.round(value / 1e6) : value]),
  );

async function open(date, handle) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const now = () => Date.parse(date);
  const { config, deps } = await testServices(
    { DISCOVERY_SEC_URL: server.url },
    { fetch: patientFetch, pace: 0.001, now },
  );
  return { source: secVendor(config, deps), policy: fetchPolicyOf(config, now(), {}, 'stock') };
}

function serving(symbol) {
  const facts = recording('sec', `companyfacts-${symbol}`);
  const tickers = recording('sec', 'company_tickers');
  const { cik, facts: taxonomies } = parsed(facts);
  return ({ pathname }) => {
    if (pathname === '/files/company_tickers.json') return tickers;
    if (pathname === `/api/xbrl/companyfacts/CIK${String(cik).padStart(10, '0')}.json`) return facts;
    // The SEC marks each fact with the frame that it appears in.
    const [, tag, period] = /frames\/us-gaap\/(\w+)\/USD\/(\w+)\.json/.exec(pathname) ?? [];
    const rows = taxonomies['us-gaap']?.[tag]?.units.USD?.filter(({ frame }) => frame === period);
    return rows && { body: { data: rows.map((row) => ({ ...row, cik })) } };
  };
}

/** The latest year, in millions of dollars. */
const LATEST = {
  AAPL: { periodEnd: '2025-09-27', revenue: 416_161, netIncome: 112_010, capex: 12_715, debt: 78_328 + 12_350 + 7979 },
  NVDA: { periodEnd: '2026-01-25', revenue: 215_938, equity: 157_293, capex: 6042, debt: 8468 },
  GOOGL: { periodEnd: '2025-12-31', revenue: 402_836, dilutedShares: 12_230, debt: 46_547 + 1996 },
  AMZN: { periodEnd: '2024-12-31', revenue: 637_959, capex: 82_999, debt: 52_623 + 5017 + 151 },
  MCD: { periodEnd: '2024-12-31', revenue: 25_920, equity: -3797, capex: 2775, debt: 38_424 },
  O: { periodEnd: '2024-12-31', revenue: 5271, capex: 121, debt: Math.round(22_657.6 + 2358.4 + 80.8 + 67.3) },
  SYF: { periodEnd: '2024-12-31', revenue: 18_011 + 1521, netIncome: 3499, debt: 15_462 },
  LPA: { periodEnd: '2024-12-31', revenue: 44, netIncome: -29, equity: 229, operatingCashFlow: 19, debt: 267 },
};
const dayFor = (symbol) => (LATEST[symbol].periodEnd > '2025' ? '2026-05-15' : '2025-11-15');

describeWithRealData('SEC EDGAR on recorded replies', () => {
  const symbols = recordingNames('sec', /^companyfacts/).map((name) => name.replace('companyfacts-', ''));

  it.each(symbols)('reads the latest fiscal year of %s', async (symbol) => {
    const { source, policy } = await open(dayFor(symbol), serving(symbol));
    const { currency, years } = await source.statements(symbol, policy);
    expect(currency).toBe('USD');

    expect(millions(years.at(-1))).toMatchObject(LATEST[symbol]);
    expect(years.slice(-6).filter(({ revenue }) => revenue === undefined)).toEqual([]);
  });

  it('agrees with Yahoo on three years of Apple, and dates each by its first filing', async () => {
    const { source, policy } = await open('2026-01-15', serving('AAPL'));
    const { years } = await source.statements('AAPL', policy);
    const { result } = parsed(recording('yahoo', 'timeseries-AAPL-all-annual')).timeseries;
    for (const [year, filed] of [
      ['2022', '2022-10-28'],
      ['2023', '2023-11-03'],
      ['2024', '2024-11-01'],
    ]) {
      const yahoo = (name) =>
        result.flatMap((each) => each[`annual${name}`] ?? []).find((point) => point?.asOfDate.startsWith(year))
          .reportedValue.raw;
      expect(years.find(({ periodEnd }) => periodEnd.startsWith(year))).toMatchObject({
        filed,
        revenue: yahoo('TotalRevenue'),
        operatingIncome: yahoo('OperatingIncome'),
        netIncome: yahoo('NetIncome'),
        operatingCashFlow: yahoo('OperatingCashFlow'),
        capex: -yahoo('CapitalExpenditure'),
        equity: yahoo('StockholdersEquity'),
        debt: yahoo('LongTermDebt') + yahoo('CurrentDebt'),
        dilutedShares: yahoo('DilutedAverageShares'),
      });
    }
  });
});
