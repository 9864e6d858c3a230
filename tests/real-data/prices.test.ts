import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { fromDay, toDay } from '../../src/lib/dates.ts';
import { coinOrigin } from '../../src/market/assets/crypto-prices.ts';
import { checkPrices } from '../../src/market/prices/check.ts';
import { scaled } from '../../src/market/prices/evidence.ts';
import { kindByFifthLetter, securityKind, vendorSpelling } from '../../src/market/securities.ts';
import { kindByName, movesLikeTracker } from '../../src/market/trackers.ts';
import { DETAILS } from '../../src/market/vendors/coingecko/replies.ts';
import { unpack } from '../../src/market/vendors/packed-series.ts';
import { chartReply } from '../../src/market/vendors/yahoo/chart.ts';
import { listingOf } from '../../src/market/vendors/yahoo/listings.ts';
import { typeNamed } from '../../src/scoring/registry.ts';
import { seriesOf, slice } from '../../src/scoring/series.ts';
import { dataSetOf } from '../support/data-sets.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData, shared } from './shared.ts';

function bodyOf(vendor, name) {
  const { body } = recording(vendor, name);
  return typeof body === 'string' ? JSON.parse(body) : body;
}

function evidenceOf(name) {
  const { closes, tradedCloses = closes, volumes, latest, ...events } = chartReply.parse(bodyOf('yahoo', name)).history;
  const series = { closes: unpack(closes), tradedCloses: unpack(tradedCloses), volumes: volumes && unpack(volumes) };
  return { ...events, ...series, quotes: latest ? [latest] : [] };
}

/** Every listing in Nasdaq's directory that is no fund and no test issue. */
function directory() {
  const rows = recording('nasdaq', 'nasdaqtraded-2024-11')
    .body.split('\n')
    .map((line) => line.split('|'));
  return rows
    .filter((cells) => cells[5] === 'N' && cells[7] === 'N')
    .map(([, symbol, name]) => ({ symbol: vendorSpelling(symbol), name: name.trim() }));
}

const rowsOf = (folder, type) => [...dataSetOf(shared(folder)).assets(typeNamed(type)).rows.values()];
const largestGap = (a, b) => Math.max(...a.values.map((value, i) => Math.abs(value / b.values[i] - 1)));

describeWithRealData('the price check on recorded charts', () => {
  it('finds nothing to repair or doubt in any daily chart', () => {
    const names = recordingNames('yahoo', /^chart-.*-1d-/);
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const evidence = evidenceOf(name);
      // Some charts were asked for a span that ended long before their quote.
      const quotes = evidence.quotes.filter(({ day }) => day - evidence.closes.days.at(-1) < 7);
      const { closes, doubts } = checkPrices({ ...evidence, quotes });
      expect(doubts, name).toEqual([]);
      expect(closes, name).toBe(evidence.closes);
    }
  });

  it.each([
    ['chart-TSLA-1d-2010-06-29-to-2023-08-11', '2020-08-31', 5],
    ['chart-TSLA-1d-2010-06-29-to-2023-08-11', '2022-08-25', 3],
    ['chart-NVDA-1d-2021-02-01-to-2022-01-28', '2021-07-20', 4],
  ])('restores %s with its split of %s left out, and doubts it without the event', (name, date, ratio) => {
    const { closes, volumes } = evidenceOf(name);
    const index = closes.days.findIndex((day) => fromDay(day) === date);
    const missed = { closes: scaled(closes, 0, index, ratio), volumes: scaled(volumes, 0, index, 1 / ratio) };
    const repaired = checkPrices({ ...missed, splits: [{ day: closes.days[index], ratio }] });
    expect(largestGap(repaired.closes, closes)).toBeLessThan(1e-9);
    expect(checkPrices({ ...missed, splits: [] }).doubts).toMatchObject([{ day: closes.days[index] }]);
  });
});

describeWithRealData('the price check on real payouts', () => {
  function fundHistory(name) {
    const lines = readFileSync(shared(`feeds/funds/${name}.csv`), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const rows = lines
      .map((line) => line.split(','))
      .map(([date, ...cells]) => [toDay(date.slice(0, 10)), ...cells.map(Number)]);
    const column = (i) => seriesOf(rows.map((row) => [row[0], row[i]]));
    const events = (i, kind) => rows.filter((row) => row[i] > 0).map((row) => ({ day: row[0], amount: row[i], kind }));
    const payouts = [...events(7, 'dividend'), ...events(9, 'capital_gain')];
    return { closes: column(5), tradedCloses: column(4), volumes: column(6), splits: [], payouts };
  }

  it.each(['DODFX', 'VWILX'])(
    'counts once the capital gains of %s that Yahoo counts twice, as yfinance does',
    (symbol) => {
      const { closes, doubts } = checkPrices(fundHistory(`${symbol}-1d-cg-double-count`));
      expect(doubts).toEqual([]);
      expect(largestGap(closes, fundHistory(`${symbol}-1d-cg-double-count-fixed`).closes)).toBeLessThan(1e-3);
    },
  );

  it.each(['SPY', 'XLC'])("works out Yahoo's adjusted closes of %s from its traded closes and dividends", (symbol) => {
    const evidence = evidenceOf(`chart-${symbol}-1d-2021-03-24-to-2026-03-24`);
    expect(largestGap(evidence.tradedCloses, evidence.closes)).toBeGreaterThan(0.04);
    const { closes } = checkPrices({ ...evidence, closes: evidence.tradedCloses });
    expect(largestGap(closes, evidence.closes)).toBeLessThan(1e-3);
  });
});

describeWithRealData('what real listings are', () => {
  it("refuses none of the common shares and partnership units in Nasdaq's directory", () => {
    const form = /(common stock|common shares|ordinary shares?|common units.*|american depositary shares)$/i;
    const common = directory().filter(({ name }) => form.test(name) && !/warrant|right|units?,? each/i.test(name));
    expect(common.length).toBeGreaterThan(4500);
    expect(common.filter(({ symbol, name }) => securityKind(symbol, [name]) ?? kindByFifthLetter(symbol))).toEqual([]);
    expect(common.filter(({ symbol, name }) => listingOf(symbol, 'EQUITY', [name]).type !== 'stock')).toEqual([]);
  });

  it.each([
    ['warrant', / - warrants?$/i],
    ['unit', /(corp|corporation|inc)\.? - units?$/i],
    ['right', / - rights?$/i],
    ['preferred', /preferred stock$|trust preferred securities$/i],
  ])('knows each %s in that directory', (kind, form) => {
    const listings = directory().filter(({ name }) => form.test(name));
    expect(listings.length).toBeGreaterThan(30);
    expect(listings.filter(({ symbol, name }) => securityKind(symbol, [name]) !== kind)).toEqual([]);
  });

  it.each(['market', 'small-caps'])('refuses no company of the %s folder', (folder) => {
    const rows = rowsOf(folder, 'stock');
    expect(rows.length).toBeGreaterThan(500);
    expect(rows.filter(({ traits }) => traits.kind).map(({ asset }) => asset)).toEqual([]);
  });

  it('takes no real coin for a tracker in any month, and takes a recorded stablecoin for one', () => {
    const { closes } = dataSetOf(shared('market')).prices(typeNamed('crypto'));
    const coins = rowsOf('market', 'crypto').filter(({ traits }) => ['coin', 'meme'].includes(traits.kind));
    expect(coins.length).toBeGreaterThan(30);
    const mistaken = coins.filter(({ asset: { symbol, name } }) => {
      const series = closes.get(symbol);
      return kindByName(name) || series.days.some((_, i) => i % 30 === 0 && movesLikeTracker(slice(series, 0, i)));
    });
    expect(mistaken.map(({ asset }) => asset.symbol)).toEqual([]);
    const { prices } = bodyOf('coingecko', 'market_chart-usd-coin-max-2021-05');
    const days = Int32Array.from(prices, ([time]) => time / 86_400_000);
    expect(movesLikeTracker({ days, values: Float64Array.from(prices, ([, price]) => price) })).toBe(true);
  });

  it("dates Uniswap, which has no genesis date, from its first trades and not from a late history's start", () => {
    const uniswap = DETAILS.parse(bodyOf('coingecko', 'coin-uniswap-2021-05'));
    expect(coinOrigin(uniswap, '2020-09-18')).toEqual({ inception: '2020-09-17' });
    expect(coinOrigin(uniswap, '2021-03-01')).toEqual({ existedBy: '2020-09-17' });
  });
});
