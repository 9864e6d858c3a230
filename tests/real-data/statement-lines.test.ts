import { expect, it, onTestFinished } from 'vitest';
import { daysBetween } from '../../src/lib/dates.ts';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { alphaVantageVendor } from '../../src/market/vendors/alpha-vantage.ts';
import { statementsOf } from '../../src/market/vendors/sec/company-facts.ts';
import { statementsReply } from '../../src/market/vendors/yahoo/statements.ts';
import { publicBy, STATEMENT_LINES } from '../../src/scoring/statements.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { testServices } from '../support/context.ts';
import { filedStatements, filerSymbols } from './filings.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const parsed = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);
const yearsOf = (symbol) => publicBy(filedStatements(symbol).years);
const within = (a, b, share) => Math.abs(a - b) <= share * Math.abs(b);
const shareOf = (all, holds) => all.filter(holds).length / all.length;
/** The rules were worked out without these companies. */
const setAside = () => filerSymbols().filter((_, i) => i % 3 === 2);

/** Each line that both a vendor's `years` and the filings have. */
const pairs = (symbol, years) =>
  years.flatMap(({ periodEnd, lines = {} }) => {
    const filed = yearsOf(symbol).find((each) => Math.abs(daysBetween(each.periodEnd, periodEnd)) <= 20)?.lines ?? {};
    return STATEMENT_LINES.filter((line) => line in lines && line in filed).map((line) => ({
      name: `${symbol} ${periodEnd} ${line}`,
      agrees: within(lines[line], filed[line], 0.02),
    }));
  });

describeWithRealData('statement lines in real filings', () => {
  it('are known for most companies, and fit together', () => {
    const latest = setAside().map((symbol) => yearsOf(symbol).at(-1));
    for (const line of ['eps', 'depreciation', 'cash', 'plant', 'total_assets', 'current_assets'])
      expect(
        shareOf(latest, ({ lines }) => line in lines),
        line,
      ).toBeGreaterThan(0.8);
    const counted = latest.filter(({ lines, netIncome, dilutedShares }) => lines.eps && netIncome && dilutedShares);
    const fits = ({ lines, netIncome, dilutedShares }) => within(netIncome / dilutedShares, lines.eps, 0.05);
    expect(shareOf(counted, fits)).toBeGreaterThan(0.9);
    for (const { years, quarters } of setAside().map(filedStatements))
      for (const { revenue, lines = {} } of [...years, ...quarters]) {
        if ('gross_profit' in lines)
          expect(within(lines.gross_profit + lines.cost_of_revenue, revenue, 0.005)).toBe(true);
        expect(lines.current_assets > lines.total_assets).toBe(false);
      }
  }, 120_000);

  it("give Nvidia's earnings per share in today's shares, through two splits", () => {
    // The year to January 2019 was reported at $6.63, before splits of four and ten for one.
    expect(yearsOf('NVDA').find(({ periodEnd }) => periodEnd === '2019-01-27').lines.eps).toBeCloseTo(6.63 / 40, 3);
  });

  it("agree with Yahoo's for Apple", () => {
    const { years } = statementsReply.parse(parsed(recording('yahoo', 'timeseries-AAPL-all-annual')));
    const compared = pairs('AAPL', years);
    expect(compared.length).toBeGreaterThan(40);
    expect(compared.filter(({ agrees }) => !agrees)).toEqual([]);
  });

  it("mostly agree with Alpha Vantage's", async () => {
    const server = await loopback(({ searchParams }) =>
      recording('alphavantage', `${searchParams.get('function')}-${searchParams.get('symbol')}-2022`),
    );
    onTestFinished(server.close);
    const compared = [];
    for (const symbol of filerSymbols()) {
      if (!recordingNames('alphavantage').includes(`CASH_FLOW-${symbol}-2022`)) continue;
      const env = { DISCOVERY_ALPHA_VANTAGE_URL: server.url };
      const { config, deps } = await testServices(env, { fetch: patientFetch, pace: 0.001 });
      const policy = fetchPolicyOf(config, Date.now(), {}, 'stock');
      compared.push(...pairs(symbol, (await alphaVantageVendor(config, deps).statements(symbol, policy)).years));
    }
    expect(compared.length).toBeGreaterThan(300);
    expect(shareOf(compared, ({ agrees }) => agrees)).toBeGreaterThan(0.95);
  }, 120_000);

  it('are read under IFRS', () => {
    const reply = parsed(recording('sec', 'companyfacts-LPA'));
    const { periodEnd, lines } = statementsOf(reply).years.at(-1);
    const filed = (tag) =>
      Object.values(reply.facts['ifrs-full'][tag].units)[0].findLast(({ end }) => end === periodEnd).val;
    expect(lines).toMatchObject({
      eps: filed('DilutedEarningsLossPerShare'),
      cash: filed('CashAndCashEquivalents'),
      total_assets: filed('Assets'),
      current_liabilities: filed('CurrentLiabilities'),
    });
  });
});
