import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { fetchPolicyOf } from '../../src/market/http/fetch-policy.ts';
import { Http } from '../../src/market/http/http.ts';
import { loopback } from '../fakes/loopback.ts';
import { testApp } from '../support/chat.ts';
import { testServices } from '../support/context.ts';
import { eventually } from '../support/platforms.ts';

const policies = vi.hoisted(() => new Map());

vi.mock('../../src/market/http/transport.ts', async (original) => {
  const real = await original();
  class Transport extends real.Transport {
    constructor(terms, deps) {
      super(terms, deps);
      policies.set(terms.name, terms);
    }
  }
  return { ...real, Transport };
});

async function provider(handle, { rate = { requests: 100, perMs: 1000 }, ...deps } = {}) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const clock = { now: Date.parse('2026-03-02T12:00:00Z') };
  const services = await testServices({}, { pace: 0.001, now: () => clock.now });
  services.deps.offline.online = true;
  const terms = { name: 'test', label: 'Testing', baseUrl: server.url, rate };
  const http = new Http(terms, { ...services.deps, ...deps });
  const get = (path = '/') =>
    http.cached(path, 'quote', fetchPolicyOf(services.config, clock.now, {}, 'stock'), (policy) =>
      http.text(server.url + path, policy),
    );
  return { server, clock, get };
}

it('takes a reply of 32 MiB, and refuses one byte more', async () => {
  const { get } = await provider(({ pathname }) => ({ body: Buffer.alloc(Number(pathname.slice(1)), 'x') }), {
    pace: 1,
  });
  expect((await get(`/${32 * 2 ** 20}`)).length).toBe(32 * 2 ** 20);
  await expect(get(`/${32 * 2 ** 20 + 1}`)).rejects.toThrow('over 32 MiB');
});

it('lets old data stand in for 30 days', async () => {
  const replies = [{ body: 'seven' }];
  const { get, clock } = await provider(() => replies.shift() ?? { status: 403, body: '' });
  await get();
  clock.now += 30 * 86_400_000 - 1;
  expect(await get()).toBe('seven');
  clock.now += 1;
  await expect(get()).rejects.toThrow('HTTP 403');
});

it('waits 15 seconds for a reply', async () => {
  const signals = [];
  const fetch = (_, { signal }) => new Promise(() => signals.push(signal));
  const { get } = await provider(() => 'hang', { pace: 1, fetch });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  get().catch(() => {});
  while (signals.length === 0) await new Promise(setImmediate);
  vi.advanceTimersByTime(14_999);
  expect(signals[0].aborted).toBe(false);
  vi.advanceTimersByTime(1);
  expect(signals[0].aborted).toBe(true);
});

it('sends as many requests as a rate allows, and holds the next', async () => {
  const { get, server } = await provider(() => ({ body: 'x' }), { pace: 1, rate: { requests: 3, perMs: 3_600_000 } });
  const asked = ['/a', '/b', '/c', '/d'].map((path) => get(path).catch(() => 'stopped'));
  await Promise.all(asked.slice(0, 3));
  expect(server.requests.map(({ url }) => url.pathname).sort()).toEqual(['/a', '/b', '/c']);
});

it.each([
  ['sec', {}, 8, 1000, undefined, '8 requests a second'],
  ['yahoo', {}, 5, 1000, undefined, '5 a second'],
  ['coingecko', {}, 5, 60_000, { requests: 10_000, per: 'month' }, '10,000 a month'],
  ['coingecko', { COINGECKO_API_KEY: 'made-up' }, 30, 60_000, { requests: 10_000, per: 'month' }, '30 with a key'],
  ['nasdaq', {}, 1, 1000, undefined, 'one a second'],
  ['fred', {}, 120, 60_000, undefined, '120 a minute'],
  ['alpha_vantage', { ALPHA_VANTAGE_API_KEY: 'made-up' }, 1, 1200, { requests: 25, per: 'day' }, '25 a day'],
])('holds %s to the rate that its row states', async (name, env, requests, perMs, allowance, stated) => {
  const fetch = async () => new Response(null, { status: 404 });
  const settings = { DISCOVERY_DATA_PROVIDERS: name, DISCOVERY_CONTACT_EMAIL: 'me@host.example', ...env };
  policies.clear();
  await (await testApp(settings, { fetch, pace: 0.001 })).say('/regime');
  await eventually(() => expect(policies.has(name)).toBe(true));
  expect([policies.get(name).rate, policies.get(name).allowance]).toEqual([{ requests, perMs }, allowance]);
  const rows = readFileSync(new URL('../../docs/data.md', import.meta.url), 'utf8').split('\n');
  expect(rows.find((row) => row.startsWith(`| \`${name}\``))).toContain(stated);
});
