import { expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { alphaVantageVendor } from '../../src/market/vendors/alpha-vantage.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const parsed = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);
const named = (name, symbol) =>
  recording('alphavantage', recordingNames('alphavantage', new RegExp(`^${name}-${symbol}(-2022)?$`))[0]);
const symbolsOf = (name) =>
  recordingNames('alphavantage', new RegExp(`^${name}-`)).map((file) =>
    file.slice(name.length + 1).replace('-2022', ''),
  );

async function open(handle = ({ searchParams }) => named(searchParams.get('function'), searchParams.get('symbol'))) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const { config, deps } = await testServices(
    { DISCOVERY_ALPHA_VANTAGE_URL: server.url },
    { fetch: patientFetch, pace: 0.001 },
  );
  return { source: alphaVantageVendor(config, deps), policy: fetchPolicyOf(config, Date.now(), {}, 'stock') };
}

describeWithRealData('Alpha Vantage on recorded replies', () => {
  it('reads the statements of every recorded company', async () => {
    for (const symbol of symbolsOf('INCOME_STATEMENT')) {
      const { source, policy } = await open();
      const { currency, years } = await source.statements(symbol.replace('-', '.'), policy);
      expect(currency).toBe('USD');
      for (const [name, field, figure] of [
        ['INCOME_STATEMENT', 'totalRevenue', 'revenue'],
        ['INCOME_STATEMENT', 'netIncome', 'netIncome'],
        ['BALANCE_SHEET', 'totalShareholderEquity', 'equity'],
        ['CASH_FLOW', 'operatingCashflow', 'operatingCashFlow'],
        ['CASH_FLOW', 'capitalExpenditures', 'capex'],
      ]) {
        const [report] = parsed(named(name, symbol)).annualReports;
        const year = years.find(({ periodEnd }) => periodEnd === report.fiscalDateEnding);
        expect(year[figure], `${symbol} ${figure}`).toBe(report[field] === 'None' ? undefined : Number(report[field]));
      }
    }
  });

  it("gives no debt, since its figure for Amazon is far from the filing's", async () => {
    const concepts = parsed(recording('sec', 'companyfacts-AMZN')).facts['us-gaap'];
    const filed = (tag) => concepts[tag].units.USD.findLast(({ end }) => end === '2020-12-31').val;
    const [sheet] = parsed(named('BALANCE_SHEET', 'AMZN')).annualReports;
    const stated = Number(sheet.longTermDebtNoncurrent) + Number(sheet.currentDebt);
    expect(stated / filed('LongTermDebt')).toBeGreaterThan(1.25);

    const { source, policy } = await open();
    const { years } = await source.statements('AMZN', policy);
    expect(years.at(-1)).toMatchObject({ periodEnd: '2020-12-31', equity: filed('StockholdersEquity') });
    expect(years.filter(({ debt }) => debt !== undefined)).toEqual([]);
  });

  it('reads the profile of every recorded fund', async () => {
    const { source, policy } = await open();
    for (const symbol of symbolsOf('ETF_PROFILE')) {
      const raw = parsed(named('ETF_PROFILE', symbol));
      const topTen = raw.holdings.slice(0, 10).reduce((sum, { weight }) => sum + Number(weight), 0);
      expect(await source.profile(symbol, 'etf', policy)).toMatchObject({
        figures: { expense_ratio: Number(raw.net_expense_ratio), top10_weight: expect.closeTo(topTen, 6) },
        size: { amount: Number(raw.net_assets), currency: 'USD' },
        inception: raw.inception_date,
      });
    }
  });

  it.each(['note-demo-key-200', 'note-rate-limit-200'])('takes %s for an outage', async (name) => {
    const { source, policy } = await open(() => recording('alphavantage', name));
    await expect(source.statements('IBM', policy)).rejects.toThrow('Alpha Vantage is down or refusing');
  });
});
