import { expect, it, onTestFinished, vi } from 'vitest';
import { LIMITS } from '../../../src/lib/limits.ts';
import { liveMarket } from '../../market/prices/live-market.ts';

const SYMBOLS = ['XOM', 'CVX', 'COP', 'WMB', 'EOG', 'KMI', 'SLB', 'PSX', 'MPC', 'VLO', 'OXY', 'APA', 'OWN'];
const stocks = Object.fromEntries(
  SYMBOLS.map((symbol, i) => [
    symbol,
    { sector: symbol === 'CVX' ? 'Utilities' : 'Energy', market_cap: (50 - i) * 1e9 },
  ]),
);
const asked = ({ servers }) => servers.yahoo.requests.map(({ url }) => url);

it('ranks a stock among a bounded sample of its sector, and says so', async () => {
  const { say, market } = await liveMarket({ stocks });
  const { json, text } = await say('/score OWN view=peers');
  expect(json.peers).toMatchObject({ count: 10, sample: true });
  expect(text).toContain('The rank is among 10 of the largest Energy stocks. Medians are of the 11 ');
  expect(asked(market).join()).not.toContain('chart/APA');
  const before = asked(market).length;
  await say('/score OWN view=peers');
  expect(asked(market).slice(before).map(String)).toEqual([]);
});

it('shows the peers that it has when the time is up', async () => {
  const { say, market } = await liveMarket({ stocks });
  await say('/score OWN');
  market.spoil = (_vendor, url) => (/XOM|COP|WMB/.test(url.href) ? 'hang' : undefined);
  const limit = vi.spyOn(LIMITS, 'viewSeconds', 'get').mockReturnValue(0.05);
  onTestFinished(() => limit.mockRestore());
  expect((await say('/score OWN view=peers')).text).toContain('10 of 10 were not graded in time');
});

it('asks for holdings and company details only in their views, and names an outage of them', async () => {
  const { say, market } = await liveMarket({ stocks: { OWN: {} }, funds: { FUND: {} } });
  await say('/score OWN');
  await say('/score FUND');
  const isForView = ({ searchParams }) => /^topHoldings$|calendarEvents/.test(searchParams.get('modules') ?? '');
  expect(asked(market).filter(isForView)).toEqual([]);
  market.spoil = (_vendor, url) => (isForView(url) ? { status: 503, body: '' } : undefined);
  const { json } = await say('/score OWN view=financials');
  expect(json.financials.length).toBeGreaterThan(3);
  expect(json.view_notes.join()).toContain('Yahoo Finance');
  expect((await say('/score FUND view=holdings')).json.view_notes).toEqual([expect.stringContaining('Yahoo Finance')]);
});
