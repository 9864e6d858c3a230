import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { card } from '../../../src/core/card.ts';
import { Progress } from '../../../src/surfaces/chat/progress.ts';
import { fakeMarket, patientFetch } from '../../fakes/market/market.ts';
import { connectedApp, eventually, PLATFORMS, platformFake, replies } from '../../support/platforms.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

/** A search that cannot list the market until `release` is called. AAPL is in the built-in list, and LATE is not. */
async function slowSearch(make) {
  const market = await fakeMarket(syntheticMarket({ stocks: { AAPL: {}, LATE: {} } }));
  onTestFinished(() => market.close());
  let release: (reply: undefined) => void;
  const released = new Promise((resolve) => (release = resolve));
  // One frame is enough to hold up the listing.
  let held = 0;
  market.spoil = (_vendor, { pathname }) => (pathname.includes('/frames/') && held++ === 0 ? released : undefined);
  const fake = await platformFake(make);
  const env = { ...market.env, DISCOVERY_TIMEOUT_SECONDS: '3600' };
  await connectedApp(fake, env, { now: market.now, pace: 0.02, fetch: patientFetch });
  return { fake, release: () => release(undefined) };
}

const textsOf = (exchange) => replies(exchange).map(({ text }) => text);

describe.each(PLATFORMS)('on %s', (_name, make) => {
  it('shows the best so far, marked as unfinished, and puts the answer in its place', async () => {
    const { fake, release } = await slowSearch(make);
    const exchange = await fake.command('discover', { type: 'stock' });
    await eventually(() => expect(textsOf(exchange)).toEqual([expect.stringMatching(/Unfinished[\s\S]*AAPL/)]));
    expect(replies(exchange)[0]).toMatchObject({ buttons: [], options: [] });
    release();
    await eventually(() => expect(textsOf(exchange)).toEqual([expect.stringContaining('LATE')]));
    expect(textsOf(exchange)[0]).not.toMatch(/Unfinished|so far/);
  }, 60_000);
});

it('follows one draft with the whole answer where Slack cannot edit', async () => {
  const { fake, release } = await slowSearch(PLATFORMS[1][1]);
  fake.forbid('general');
  const exchange = await fake.command('discover', { type: 'stock' });
  await eventually(() => expect(textsOf(exchange)).toHaveLength(1));
  release();
  await eventually(() =>
    expect(textsOf(exchange)).toEqual([
      expect.stringContaining('Unfinished'),
      expect.stringMatching(/AAPL[\s\S]*LATE/),
    ]),
  );
}, 60_000);

it('sends a draft every six seconds at most, never the same twice, and says so when the search fails', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const shown = [];
  const target = {
    progress: async () => {},
    show: async ({ banner }) => void shown.push(banner),
    fail: async () => {},
  };
  const progress = new Progress(target, (draft) => draft, { info() {} });
  progress.follow(() => card({ title: 'No stock has A+ status', sections: [] }));
  for (let second = 1; second <= 18; second++) {
    progress.report(`Read ${second}`);
    await vi.advanceTimersByTimeAsync(1000);
  }
  await vi.advanceTimersByTimeAsync(60_000);
  await progress.abandon();
  expect(shown.map((banner) => /Read \d+|failed/.exec(banner)[0])).toEqual([
    'Read 5',
    'Read 11',
    'Read 17',
    'Read 18',
    'failed',
  ]);
});
