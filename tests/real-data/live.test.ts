import { expect, it, onTestFinished } from 'vitest';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';
import { yahooRecordings } from './yahoo-recordings.ts';

const recorded = (provider, name) => (recordingNames(provider).includes(name) ? recording(provider, name) : undefined);

const HANDLERS = {
  YAHOO: yahooRecordings,
  SEC: ({ pathname }) =>
    pathname.endsWith('company_tickers.json')
      ? recording('sec', 'company_tickers')
      : recordingNames('sec', /^companyfacts/)
          .map((name) => recording('sec', name))
          .find(({ url }) => url.pathname === pathname),
  FRED: ({ searchParams }) => recorded('fred', `fredgraph-${searchParams.get('id')}`),
  COINGECKO: ({ pathname }) =>
    recorded(
      'coingecko',
      { markets: 'markets-bitcoin_ethereum_solana-usd-2026-06', bitcoin: 'coin-bitcoin-2024-01' }[
        pathname.split('/').at(-1)
      ],
    ),
};

async function scoreFromRecordings(symbol, today) {
  const env = { DISCOVERY_DATA_PROVIDERS: 'sec,yahoo,coingecko,fred', DISCOVERY_CONTACT_EMAIL: 'operator@example.com' };
  for (const [name, handle] of Object.entries(HANDLERS)) {
    const server = await loopback(handle);
    onTestFinished(server.close);
    env[`DISCOVERY_${name}_URL`] = server.url;
  }
  const { json, error } = await (
    await testApp(env, { now: () => Date.parse(`${today}T23:00:00Z`), pace: 0.01, fetch: patientFetch })
  ).say(`/score ${symbol}`);
  expect(error).toBeUndefined();
  return json;
}

describeWithRealData('grades from recordings alone', () => {
  it('grades AAPL from its filings, prices and quote', async () => {
    const { metrics, provisional, grade, cautions } = await scoreFromRecordings('AAPL', '2026-07-17');
    expect(cautions).toEqual([]);
    // Net income is that of fiscal 2025, plus the first quarter of 2026, less that of 2025. Growth is from 2020 to 2025.
    expect(metrics.roe).toBeCloseTo((112_010 + 42_097 - 36_330) / 88_190, 3);
    expect(metrics.revenue_growth).toBeCloseTo((416_161 / 274_515) ** 0.2 - 1, 4);
    expect(metrics.dividend_yield).toBeLessThan(0.01);
    expect([grade[0], provisional]).toEqual([expect.stringMatching(/[AB]/), false]);
  });

  it('grades NVDA, which has no recorded quote', async () => {
    const { metrics, provisional, final_score } = await scoreFromRecordings('NVDA', '2026-07-17');
    expect(metrics.revenue).toBeCloseTo((215_938 + 81_615 - 44_062) * 1e6, -6);
    expect([final_score > 0.9, provisional]).toEqual([true, false]);
  });

  it('grades SPY', async () => {
    const { metrics, asset_type, component_scores } = await scoreFromRecordings('SPY', '2026-03-24');
    expect([asset_type, metrics.expense_ratio]).toEqual(['etf', expect.closeTo(0.0945, 2)]);
    expect(metrics.beta).toBeCloseTo(1, 0);
    expect(Object.values(component_scores)).not.toContain(null);
  });

  it('grades BTC', async () => {
    const { metrics, provisional, component_scores } = await scoreFromRecordings('BTC', '2026-03-24');
    // Its first block is of 2009-01-03.
    expect(metrics.age_months).toBeCloseTo(206.6, 0);
    expect([component_scores.fundamental_score, provisional]).toEqual([1, false]);
  });
});
