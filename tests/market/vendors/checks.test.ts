import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { checkVendor } from '../../../src/market/vendors/checks/check-vendor.ts';
import { PROBES } from '../../../src/market/vendors/checks/probes.ts';
import { loopback } from '../../fakes/loopback.ts';
import { knownAssets } from '../../support/known-assets.ts';
import { openVendors } from '../../support/vendors.ts';

const SOURCE = join(import.meta.dirname, '../../../src/market/vendors');

/** Texts in the vendors' source that look like a part of an address, and that a check has no reason to request. */
const NOT_REQUESTED = [
  // Yahoo redirects there only from some countries, and the check then follows.
  '/collectConsent',
  // This ends a unit, as in USD/shares.
  '/shares',
  'application/json',
];

function alphaVantage({ searchParams }) {
  if (searchParams.get('function') === 'ETF_PROFILE')
    return { body: { net_assets: '500000000000', net_expense_ratio: '0.0009' } };
  const amounts = { totalRevenue: '4e11', netIncome: '9e10', operatingCashflow: '1e11', capitalExpenditures: '1e10' };
  const year = { fiscalDateEnding: '2023-09-30', reportedCurrency: 'USD', commonStockSharesOutstanding: '1.5e10' };
  return { body: { annualReports: [{ ...year, ...amounts }] } };
}

async function open() {
  const market = await knownAssets();
  const scarce = await loopback(alphaVantage);
  onTestFinished(scarce.close);
  const clock = { time: market.now() };
  const env = { ...market.env, DISCOVERY_ALPHA_VANTAGE_URL: scarce.url };
  const { vendors } = await openVendors(env, () => clock.time);
  const check = (name, all = false) => checkVendor(vendors[name], ++clock.time, all);
  const troubles = async (name) => (await check(name)).filter(({ status }) => status !== 'ok');
  /** Changes the text of a vendor's true replies at a path. */
  function rewrite(name, path, from, to) {
    market.spoil = async (provider, url, { headers }) => {
      if (provider !== name || !url.pathname.includes(path) || headers['x-true']) return undefined;
      const address = market.servers[name].url + url.pathname + url.search;
      const reply = await fetch(address, { headers: { ...headers, 'x-true': 'yes' } });
      return { status: reply.status, body: (await reply.text()).replace(from, to) };
    };
  }
  return { market, scarce, env, vendors, clock, check, troubles, rewrite };
}

it('tries every method of every vendor, and requests every address in their source', async () => {
  const { market, scarce, env, vendors, check } = await open();
  const details = [];
  for (const [name, vendor] of Object.entries(vendors)) {
    const [summary, ...others] = await check(name, true);
    expect.soft([summary.status, ...others], summary.text).toEqual(['ok']);
    details.push(...(summary.details ?? []));
    for (const method of Object.keys(vendor).filter((key) => typeof vendor[key] === 'function')) {
      const own = (PROBES[method] ?? []).map(({ what }) => `${what.toLowerCase()}:`);
      const tried = summary.details?.filter((line) => own.some((what) => line.toLowerCase().startsWith(what)));
      expect.soft(tried, `${name}.${method} has no check`).not.toEqual([]);
    }
  }
  for (const { what } of Object.values(PROBES).flat())
    expect.soft(details.join('\n').toLowerCase(), 'no vendor takes this probe').toContain(`${what.toLowerCase()}:`);

  // With a key, FRED has another address.
  const keyed = await openVendors({ ...env, FRED_API_KEY: 'made-up' }, market.now);
  expect(await checkVendor(keyed.vendors.fred, market.now())).toMatchObject([{ status: 'ok' }]);

  const requested = [...Object.values(market.servers), scarce]
    .flatMap(({ requests }) => requests.map(({ url }) => url.pathname))
    .join('\n');
  const parts = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !file.startsWith('checks'))
    .flatMap((file) => readFileSync(join(SOURCE, file), 'utf8').split('\n'))
    .filter((line) => !/^\s*(\/\/|\/?\*)|from '/.test(line))
    .flatMap((line) => line.match(/'[^'\s]*'|`[^`\s]*`/g) ?? [])
    .flatMap((text) => text.replace(/https:\/\/(\$\{.*?\}|[\w.-])+|\?[^}]*$/g, '').split(/\$\{.*?\}|['`]/))
    .filter((part) => part.includes('/') && /^[\w./-]*[a-z]{2}[\w./-]*$/i.test(part));
  expect(parts.length).toBeGreaterThan(25);
  expect([...new Set(parts)].filter((part) => !requested.includes(part)).sort()).toEqual(NOT_REQUESTED);
});

const times = (factor) => (_, name, value) => `${name}${Number(value) * factor}`;

it('fails a reply in another unit or shape, and names the figure', async () => {
  const { troubles, rewrite } = await open();
  for (const [name, path, from, to, named] of [
    ['yahoo', '/v7/', /("netExpenseRatio":)([\d.]+)/, times(0.01), 'quote of QQQ: The fee as a fraction is 0.000003'],
    ['yahoo', '/v10/', /("annualReportExpenseRatio":)([\d.]+)/, times(100), 'The fee as a fraction is 0.03'],
    ['yahoo', '/v10/', 'annualReportExpenseRatio', 'fee', 'The fee as a fraction is missing'],
    ['yahoo', '/v7/', 'GBp', 'GBP', /quote of OCDO.L: The price is (29|30)\d/],
    ['yahoo', '/v8/', 'GBp', 'GBP', /history of OCDO.L: The last close is (29|30)\d/],
    ['yahoo', '/v7/', /("dividendYield":)([\d.]+)/, times(0.01), 'dividend yield as a fraction'],
    ['nyfed', '/', /("percentRate":)([\d.]+)/g, times(0.01), 'in percent: The highest value is 0.03'],
    ['fred', '/', /(,)(4)$/gm, times(100), '10-year yield in percent: The highest value is 400'],
    ['sec', '/frames/', /("val":)(\d+)/g, times(0.001), 'The net income of AAPL is'],
    ['coingecko', '/markets', /current_price/g, 'price', 'The price of Bitcoin is missing'],
    ['alpaca', '/corporate-actions', 'corporate_actions', 'actions', 'The list of splits is missing'],
  ] as const) {
    rewrite(name, path, from, to);
    expect
      .soft(await troubles(name), String(named))
      .toMatchObject([{ status: 'fail', text: expect.stringMatching(named) }]);
  }
});

it('tells of an outage once, though the cache could hide it', async () => {
  const { market, troubles, check } = await open();
  expect(await troubles('coingecko')).toEqual([]);
  market.spoil = () => ({ status: 403, body: '' });
  expect(await check('coingecko')).toMatchObject([{ status: 'fail', text: expect.stringContaining('HTTP 403') }]);
});

it('only warns of a call that no grade needs, and of old figures', async () => {
  const { market, troubles, clock } = await open();
  market.spoil = (_, { pathname }) => (pathname.endsWith('/spark') ? { status: 404, body: '' } : undefined);
  expect(await troubles('yahoo')).toMatchObject([
    { status: 'warn', fix: 'Until that mends, a search by return covers only the largest assets.' },
  ]);
  clock.time += 20 * 86_400_000;
  expect(await troubles('alpaca')).toMatchObject([{ status: 'warn', text: expect.stringContaining('20 days ago') }]);
});

it('spends one request of a scarce allowance, says what it skipped, and takes few frames', async () => {
  const { market, scarce, check } = await open();
  const [, spared] = await check('alpha_vantage');
  expect(scarce.requests).toHaveLength(1);
  expect(spared.text).toMatch(/was not asked for the statements of AAPL/);
  for (const name of ['bls', 'bls', 'coingecko', 'sec']) await check(name);
  expect(market.counts()).toMatchObject({ bls: 1, coingecko: 5 });
  expect(market.counts().sec).toBeLessThan(8);
});
