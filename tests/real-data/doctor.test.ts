import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { checkVendor } from '../../src/market/vendors/checks/check-vendor.ts';
import { openVendor } from '../support/vendors.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData, shared } from './shared.ts';
import { withCrumb, yahooRecordings } from './yahoo-recordings.ts';

const feed = (path) => {
  const bytes = readFileSync(shared('feeds', path));
  return JSON.parse((path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString());
};
const parsed = ({ body }) => (typeof body === 'string' ? JSON.parse(body) : body);

const yahoo = withCrumb((url, request) => {
  if (url.searchParams.get('modules')?.includes('calendarEvents'))
    return { body: feed('calendar/quoteSummary-calendarEvents-AAPL.json').response.bodyJson };
  return yahooRecordings(url, request);
});

function sec({ pathname }) {
  if (pathname.includes('company_tickers')) return recording('sec', 'company_tickers');
  if (pathname.includes('submissions')) return { body: feed('submissions/AAPL.json.gz') };
  const facts = recording('sec', 'companyfacts-AAPL');
  const [, tag, period] = /frames\/us-gaap\/(\w+)\/USD\/(\w+)\.json/.exec(pathname) ?? [];
  if (!tag) return facts;
  // The SEC marks each fact with the frame that it appears in.
  const rows = parsed(facts).facts['us-gaap'][tag].units.USD.filter(({ frame }) => frame === period);
  return { body: { data: rows.map((row) => ({ ...row, cik: 320193 })) } };
}

function nasdaq({ searchParams }) {
  const exchange = searchParams.get('exchange');
  if (!exchange) return recording('nasdaq', 'nasdaqtraded-2024-11');
  return { body: { data: { rows: feed(`quotes/nasdaq-screener-rows-${exchange}.json.gz`) } } };
}

/** No year of Bitcoin's own daily prices is recorded, and its wrapped form has the same price. */
const COINGECKO = {
  markets: 'markets-bitcoin_ethereum_solana-usd-2026-06',
  search: 'search-bitcoin-2024-01',
  bitcoin: 'coin-bitcoin-2024-01',
  market_chart: 'market_chart-wrapped-bitcoin-max-2021-05',
};
const coingecko = ({ pathname }) => recording('coingecko', COINGECKO[pathname.split('/').at(-1)]);

function fred({ searchParams }) {
  const [name] = recordingNames('fred', new RegExp(`^fredgraph-${searchParams.get('id')}$`));
  return name && recording('fred', name);
}

/** The year before is not recorded, so it is served as its first and last day with no yields. */
const treasury = ({ pathname }) =>
  pathname.includes('2026')
    ? recording('treasury', 'yield-curve-2026')
    : { body: 'Date,2 Yr,10 Yr\n12/30/2025,,\n01/03/2025,,' };

function alphaVantage({ searchParams: query }) {
  const [name] = recordingNames('alphavantage', new RegExp(`^${query.get('function')}-${query.get('symbol')}(-|$)`));
  return name ? recording('alphavantage', name) : { body: {} };
}

describeWithRealData("the doctor's checks on recorded replies", () => {
  // The recordings are of many different days, so some are rightly called old, which is said only of plausible figures.
  it.each([
    [
      'yahoo',
      '2026-07-21',
      yahoo,
      // These were not recorded, or for only one day.
      [
        /\^TNX, the history of \^SP500TR, the VIX and 1 more: It sent nothing/,
        /OCDO.L.*closes is 1,/,
        /closes in bulk/,
      ],
    ],
    ['sec', '2026-09-01', sec, []],
    ['nasdaq', '2026-08-01', nasdaq, []],
    ['coingecko', '2026-07-01', coingecko, []],
    ['fred', '2026-09-01', fred, []],
    ['treasury', '2026-08-21', treasury, []],
    ['nyfed', '2026-08-06', () => recording('nyfed', 'effr-2026-08'), []],
    ['cboe', '2026-08-01', () => recording('cboe', 'VIX_History'), []],
    ['alpha_vantage', '2023-01-01', alphaVantage, []],
  ])('find the figures of %s plausible', async (name, date, handle, unrecorded) => {
    const { vendor, clock } = await openVendor(name, date, handle);
    const diagnostics = await checkVendor(vendor, clock.time, true);
    expect(diagnostics).not.toEqual([]);
    const others = diagnostics.filter(({ status, text }) => status !== 'ok' && !text.endsWith('days ago.'));
    expect(others.map(({ text }) => text)).toEqual(unrecorded.map((pattern) => expect.stringMatching(pattern)));
    expect(diagnostics.filter(({ status }) => status === 'fail')).toHaveLength(name === 'yahoo' ? 1 : 0);
  });
});
