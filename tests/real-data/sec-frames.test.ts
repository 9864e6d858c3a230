import { expect, it, onTestFinished } from 'vitest';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { FRAME, pointsOf } from '../../src/market/vendors/sec/frames.ts';
import { secVendor } from '../../src/market/vendors/sec/sec.ts';
import { publicBy, statementFigures } from '../../src/scoring/statements.ts';
import { loopback } from '../fakes/loopback.ts';
import { patientFetch } from '../fakes/market/market.ts';
import { NO_SUCH_KEY } from '../fakes/market/sec.ts';
import { testServices } from '../support/context.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData } from './shared.ts';

const parsed = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);

async function open(date, handle) {
  const server = await loopback((url) => handle(url) ?? NO_SUCH_KEY);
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

const dayFor = (symbol) => (['AAPL', 'NVDA', 'GOOGL'].includes(symbol) ? '2026-05-15' : '2025-11-15');

describeWithRealData('SEC frames on recorded replies', () => {
  const symbols = recordingNames('sec', /^companyfacts/).map((name) => name.replace('companyfacts-', ''));

  it.each(symbols.filter((symbol) => symbol !== 'LPA'))('never rates %s lower in bulk than in full', async (symbol) => {
    const { source, policy } = await open(dayFor(symbol), serving(symbol));
    const date = dayFor(symbol);
    const { years, quarters = [] } = await source.statements(symbol, policy);
    const full = statementFigures(publicBy(years), date, 1, publicBy(quarters));
    const { figures } = (await source.filers(policy)).find((filer) => filer.symbol === symbol);
    for (const name of ['roe', 'lowest_roe', 'revenue_growth'])
      expect(figures[name] ?? Infinity, name).toBeGreaterThanOrEqual((full[name] ?? -Infinity) - 1e-12);
    expect(figures.negative_equity).toBe(symbol === 'MCD' || undefined);
    // Amazon's quarterly reports put trailing twelve months into the yearly frames, which leaves doubt.
    if (symbol !== 'AMZN') expect(figures.revenue_growth).toBeDefined();
  });

  it('keeps every point of the recorded frame', () => {
    const reply = parsed(recording('sec', recordingNames('sec', /^frames/)[0]));
    expect(pointsOf(FRAME.parse(reply)).map((point) => point.slice(0, 3))).toEqual(
      reply.data.map(({ cik, end, val }) => [cik, end, val]),
    );
  });
});
