import { expect, it, onTestFinished } from 'vitest';
import { addDays, toDay } from '../../src/lib/dates.ts';
import { conditionsOf, indicatorsAt } from '../../src/scoring/regime.ts';
import { align } from '../../src/scoring/series.ts';
import { fakeMarket } from '../fakes/market/market.ts';
import { openVendor, openVendors, pointsOf } from '../support/vendors.ts';
import { recording } from './recordings.ts';
import { describeWithRealData, shared } from './shared.ts';

async function fromFred(id, name, date) {
  const { vendor, policy } = await openVendor('fred', date, () => recording('fred', `fredgraph-${id}`));
  return vendor.series(name, policy(), 'long');
}

/** The year before is not recorded, so it is served as its first and last day with no yields. */
const treasuryFile = (year, reply) => (url) =>
  url.pathname.includes(year) ? reply : { body: `Date,2 Yr,10 Yr\n12/30/${year - 1},,\n01/03/${year - 1},,` };

describeWithRealData("the publishers' recordings", () => {
  it.each([
    [2023, '2023-09-01', 'yield_2y', 'DGS2', 4.87],
    [2023, '2023-09-01', 'yield_10y', 'DGS10', 4.18],
    [2026, '2026-08-21', 'yield_2y', 'DGS2', 4.24],
    [2026, '2026-08-21', 'yield_10y', 'DGS10', 4.74],
  ])("give FRED's yields on every day of %i up to %s, for %s", async (year, date, name, id, last) => {
    const file = recording('treasury', `yield-curve-${year}`);
    const { vendor, policy, requests } = await openVendor('treasury', date, treasuryFile(year, file));
    const yields = await vendor.series(name, policy(), 'recent');
    expect(requests.map(({ url }) => url.pathname + url.search)).toContain(file.url.pathname + file.url.search);
    expect(pointsOf(yields).at(-1)).toEqual([date, last]);
    const [ours, theirs] = align(yields, await fromFred(id, name, date));
    expect(ours.days.length).toBeGreaterThan(110);
    expect(ours.values).toEqual(theirs.values);
  });

  it.each([0.5, 0.95])(
    "refuse the Treasury's file cut to %d of its length, at a line's end or within one",
    async (part) => {
      const { body } = recording('treasury', 'yield-curve-2026');
      const end = body.indexOf('\n', body.length * part);
      for (const length of [end, end - 20]) {
        const cut = { body: body.slice(0, length) };
        const { vendor, policy } = await openVendor('treasury', '2026-08-21', treasuryFile(2026, cut));
        await expect(vendor.series('yield_2y', policy(), 'recent')).rejects.toThrow('US Treasury is down');
      }
    },
  );

  it("give FRED's VIX on every day of ten years", async () => {
    const { vendor, policy } = await openVendor('cboe', '2026-08-01', () => recording('cboe', 'VIX_History'));
    const vix = await vendor.series('vix', policy(), 'long');
    expect(pointsOf(vix).at(-1)).toEqual(['2026-07-31', 15.99]);
    const [ours, theirs] = align(vix, await fromFred('VIXCLS', 'vix', '2026-08-01'));
    expect(ours.days.length).toBeGreaterThan(2520);
    expect(ours.values).toEqual(theirs.values);
  });

  it("date the New York Fed's rate on the morning that it came out", async () => {
    const { vendor, policy } = await openVendor('nyfed', '2026-08-06', () => recording('nyfed', 'effr-2026-08'));
    expect(pointsOf(await vendor.series('policy_rate', policy(), 'recent'))).toEqual([
      ['2026-08-05', 3.63],
      ['2026-08-06', 3.63],
    ]);
  });

  it("give Alpaca's closes and traded values by the New York date", async () => {
    const { vendor, policy } = await openVendor('alpaca', '2022-02-02', ({ searchParams }) =>
      searchParams.has('page_token') ? { body: { bars: {} } } : recording('alpaca', 'bars-AAPL-2022-02'),
    );
    const { closes, tradedValues } = await vendor.history('AAPL', 'recent', policy());
    expect(pointsOf(closes)).toEqual([
      ['2022-02-01', 174.61],
      ['2022-02-02', 175.84],
    ]);
    expect(tradedValues.values[0] / 1e9).toBeCloseTo(15.016, 3);
  });
});

describeWithRealData('real indicators, served by the fake vendors', () => {
  it('give the same conditions from the publishers as from FRED, on every day of ten years', async () => {
    const market = await fakeMarket(shared('market'), { today: '2026-05-15', vendors: 'all' });
    onTestFinished(() => market.close());
    const { vendors, policy } = await openVendors(market.env, market.now);
    const sources = {
      vix: 'cboe',
      cpi: 'bls',
      policy_rate: 'nyfed',
      yield_2y: 'treasury',
      yield_10y: 'treasury',
      sp500: 'fred',
    };
    async function conditions(only = undefined) {
      const macro = {};
      for (const [name, vendor] of Object.entries(sources))
        macro[name] = await vendors[only ?? vendor].series(name, policy(), 'long');
      return Array.from({ length: toDay('2026-05-15') - toDay('2016-08-01') + 1 }, (_, i) =>
        conditionsOf(indicatorsAt(macro, addDays('2016-08-01', i))),
      );
    }
    const published = await conditions();
    expect(published).toEqual(await conditions('fred'));
    const on = (date) => published[toDay(date) - toDay('2016-08-01')];
    expect(on('2020-03-16').regime).toBe('high_vol');
    // The second rise of 2022 took effect on 5 May, and its first rate came out the next morning.
    expect([on('2022-05-05').risingRates, on('2022-05-06').risingRates]).toEqual([false, true]);
    expect(on('2022-07-20').highInflation).toBeCloseTo(0.09, 2);
  });
});
