import { expect, it, onTestFinished } from 'vitest';
import { needOf } from '../../src/market/live/inquiry.ts';
import { alphaVantageSource } from '../../src/market/providers/alpha-vantage.ts';
import { loopback } from '../fakes/loopback.ts';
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
  const { config, wiring } = await testServices({ DISCOVERY_ALPHA_VANTAGE_URL: server.url }, { pace: 0.001 });
  return { source: alphaVantageSource(config, wiring), need: needOf(config, Date.now(), {}, 'stock') };
}

describeWithRealData('Alpha Vantage on recorded replies', () => {
  it('reads the statements of every recorded company', async () => {
    for (const symbol of symbolsOf('INCOME_STATEMENT')) {
      const { source, need } = await open();
      const { currency, years } = await source.statements(symbol.replace('-', '.'), need);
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

  it.each([
    ['AAPL', 124.7],
    ['IBM', 61.3],
    ['MCD', 37.4],
    ['NVDA', 7],
    ['O', 8.8],
  ])('puts the borrowings of %s near the $%s billion that it reported', async (symbol, billions) => {
    const { source, need } = await open();
    const { years } = await source.statements(symbol, need);
    expect(Math.abs(years.at(-1).debt / 1e9 / billions - 1)).toBeLessThan(0.01);
  });

  it('reads the profile of every recorded fund', async () => {
    const { source, need } = await open();
    for (const symbol of symbolsOf('ETF_PROFILE')) {
      const raw = parsed(named('ETF_PROFILE', symbol));
      const topTen = raw.holdings.slice(0, 10).reduce((sum, { weight }) => sum + Number(weight), 0);
      expect(await source.profile(symbol, 'etf', need)).toMatchObject({
        figures: { expense_ratio: Number(raw.net_expense_ratio), top10_weight: expect.closeTo(topTen, 6) },
        size: { amount: Number(raw.net_assets), currency: 'USD' },
        inception: raw.inception_date,
      });
    }
    expect((await source.check(need)).text).toMatch(/SPY has an expense ratio of 0\.09/);
  });

  it.each(['note-demo-key-200', 'note-rate-limit-200'])('takes %s for an outage', async (name) => {
    const { source, need } = await open(() => recording('alphavantage', name));
    await expect(source.statements('IBM', need)).rejects.toThrow('Alpha Vantage is down or refusing');
  });
});
