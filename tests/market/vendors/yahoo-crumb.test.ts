import { expect, it } from 'vitest';
import { MINUTE_MS } from '../../../src/lib/dates.ts';
import { withCrumb } from '../../real-data/yahoo-recordings.ts';
import { openVendor } from '../../support/vendors.ts';

// Every reply here is synthetic.

const TOO_MANY = { status: 429, body: 'Too Many Requests' };
const REFUSED = { status: 401, body: '' };
const healthy = withCrumb(({ pathname, searchParams }) => {
  const result = [
    { symbol: searchParams.get('symbols'), quoteType: 'EQUITY', currency: 'USD', regularMarketPrice: 10 },
  ];
  if (pathname.endsWith('/search')) return { body: { quotes: [] } };
  return pathname.startsWith('/v7/') ? { body: { quoteResponse: { result } } } : undefined;
});

/** `faults` gives the reply for each path that starts with one of its keys, and may be changed later. */
async function open(faults) {
  const yahoo = await openVendor('yahoo', '2026-01-15', (url, request) => {
    if (url.pathname === '/' && !faults['/']) return { ...healthy(new URL('/quote/AAPL', url), request), status: 404 };
    return Object.entries(faults).find(([path]) => url.pathname.startsWith(path))?.[1] ?? healthy(url, request);
  });
  let asked = 0;
  const quote = async (options = {}) =>
    [...(await yahoo.vendor.quotes([`T${asked++}`], yahoo.policy(options))).values()][0].price;
  return { ...yahoo, quote, paths: () => yahoo.requests.map(({ url }) => url.pathname) };
}

it.each([TOO_MANY, { status: 404, body: '' }, { body: 'no cookie' }])(
  'gets the crumb by the second route when the quote page answers %j',
  async (reply) => {
    const { quote, paths } = await open({ '/quote/': reply });
    expect(await quote()).toBe(10);
    expect(paths().slice(-3)).toEqual(['/', '/v1/test/getcrumb', '/v7/finance/quote']);
  },
);

it.each([
  { body: 'Unauthorized' },
  { body: 'Forbidden' },
  { body: 'Edge: Too Many Requests' },
  { body: '<html></html>' },
  { body: '{"finance":null}' },
  { body: '' },
  { status: 403, body: 'Nope' },
])('never sends %j as the crumb', async (reply) => {
  const { quote, paths } = await open({ '/v1/test/getcrumb': reply });
  await expect(quote()).rejects.toThrow('it gave no access token');
  expect(paths()).not.toContain('/v7/finance/quote');
});

it.each([
  ['cannot be had', '/v1/test/getcrumb', { body: 'Too Many Requests' }],
  ['is always refused', '/v7/', REFUSED],
])('spends a few requests an hour on a crumb that %s, and recovers within the hour', async (_, path, reply) => {
  const faults = { [path]: reply };
  const { quote, requests, clock } = await open(faults);
  async function askForAnHour() {
    const before = requests.length;
    for (let minute = 0; minute < 60; minute++, clock.time += MINUTE_MS)
      await expect(quote({ background: true })).rejects.toThrow('Yahoo Finance is down');
    return requests.length - before;
  }
  expect(await askForAnHour()).toBeLessThanOrEqual(14);
  expect(await askForAnHour()).toBeLessThanOrEqual(8);
  delete faults[path];
  clock.time += 50 * MINUTE_MS;
  expect(await quote({ background: true })).toBe(10);
});

it('keeps quoting while only the profiles refuse the crumb', async () => {
  const { quote, vendor, policy } = await open({ '/v10/': REFUSED });
  await expect(vendor.profile('TEST', 'stock', policy())).rejects.toThrow('HTTP 401');
  expect(await quote()).toBe(10);
});

it('tries for the crumb at once when Yahoo as a whole comes back', async () => {
  const faults = { '/': { status: 403, body: '' } };
  const { quote, vendor, policy } = await open(faults);
  await expect(quote()).rejects.toThrow('Yahoo Finance is down');
  await expect(vendor.search('test', policy())).rejects.toThrow('HTTP 403');
  delete faults['/'];
  await vendor.search('test', policy());
  expect(await quote({ background: true })).toBe(10);
});

it('lets a command go on while a retry hangs', async () => {
  const faults: Record<string, unknown> = { '/v1/test/getcrumb': REFUSED };
  const { quote, clock } = await open(faults);
  await expect(quote()).rejects.toThrow('it gave no access token');
  faults['/quote/'] = 'hang';
  clock.time += MINUTE_MS;
  await expect(quote()).rejects.toThrow('it gave no access token');
});
