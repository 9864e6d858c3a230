import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { Http } from '../../../src/market/http/http.ts';
import { createLog } from '../../../src/runtime/log.ts';
import { loopback } from '../../fakes/loopback.ts';
import { testServices } from '../../support/context.ts';

const GOOD = { body: { price: 7 } };
const schema = z.object({ price: z.number() });

async function setUp(handle, { terms = {}, pace = 0.001, log = undefined } = {}) {
  const server = await loopback(handle);
  onTestFinished(server.close);
  const clock = { now: Date.parse('2026-03-02T12:00:00Z') };
  const services = await testServices({}, { pace, now: () => clock.now, log });
  const open = () =>
    new Http(
      { name: 'test', label: 'Testing', baseUrl: server.url, rate: { requests: 100, perMs: 1000 }, ...terms },
      services.deps,
    );
  const http = open();
  const policy = (options = {}) => fetchPolicyOf(services.config, clock.now, options, 'stock');
  const get = (path = '/a', given = policy(), through = http) =>
    through.cached(path, 'quote', given, (own) => through.json(`https://vendor.example${path}`, schema, own));
  return { server, clock, policy, get, open };
}

describe.each([
  ['a 429', { status: 429, body: 'Too Many Requests' }, 'HTTP 429'],
  ['a 503', { status: 503, body: '' }, 'HTTP 503'],
  ['a hang', 'hang', 'no answer in time'],
  ['HTML for JSON', { body: '<html>' }, 'not JSON'],
  ['a refusal as HTTP 200', { body: { Information: 'Slow down' } }, 'unexpected shape'],
  ['a reply past the cap', { body: Buffer.alloc(33 * 2 ** 20) }, 'over 32 MiB'],
])('%s', (_, bad, cause) => {
  it('is an outage that is not cached, and older data stands in with its age', async () => {
    let reply = bad;
    const { get, policy, clock } = await setUp(() => reply);
    await expect(get()).rejects.toMatchObject({ code: 'unavailable', message: expect.stringContaining(cause) });
    reply = GOOD;
    expect(await get()).toEqual({ price: 7 });
    const storedAt = clock.now;
    clock.now += 3_600_000;
    reply = bad;
    const later = policy();
    expect(await get('/a', later)).toEqual({ price: 7 });
    expect(later.stale).toMatchObject([{ storedAt, outage: { message: expect.stringMatching(/^Testing is down/) } }]);
  });
});

it('makes one request for identical needs, and none while the answer is fresh', async () => {
  const { get, server, clock } = await setUp(() => GOOD);
  await Promise.all([get(), get(), get()]);
  clock.now += 9 * 60_000;
  await get();
  expect(server.requests).toHaveLength(1);
  clock.now += 2 * 60_000;
  await get();
  expect(server.requests).toHaveLength(2);
});

it('tries again after a passing fault', async () => {
  const replies = [{ status: 500, body: '' }, { status: 429, body: '', headers: { 'retry-after': '2' } }, GOOD];
  expect(await (await setUp(() => replies.shift())).get()).toEqual({ price: 7 });
});

it('sends nothing during a long Retry-After', async () => {
  const { get, server } = await setUp(() => ({ status: 429, body: '', headers: { 'retry-after': '3600' } }), {
    pace: 0.1,
  });
  await expect(get('/a')).rejects.toThrow('asked for a pause');
  await expect(get('/b')).rejects.toThrow('asked for a pause');
  expect(server.requests).toHaveLength(1);
});

it('stops calling an endpoint that keeps failing, and goes on calling the others', async () => {
  const { get, server } = await setUp(({ pathname }) =>
    pathname.startsWith('/bad/') ? { status: 500, body: '' } : { body: { price: 7 } },
  );
  for (const symbol of 'abcdefg') await expect(get(`/bad/${symbol}`)).rejects.toThrow('HTTP 500');
  // Five symbols are tried three times each.
  expect(server.requests).toHaveLength(15);
  expect(await get('/good/a')).toEqual({ price: 7 });
});

it('keeps to an allowance across processes, and renews it', async () => {
  const { get, policy, open, clock } = await setUp(() => GOOD, { terms: { allowance: { requests: 2, per: 'day' } } });
  await get('/a');
  await get('/b');
  await expect(get('/c', policy(), open())).rejects.toThrow('allowance of 2 requests a day');
  clock.now += 86_400_000;
  expect(await get('/c')).toEqual({ price: 7 });
});

it("puts a user's request ahead of background work, also one that the background began", async () => {
  const held = [];
  const { get, policy, server } = await setUp(() => new Promise((resolve) => held.push(() => resolve(GOOD))), {
    pace: 1,
  });
  const background = Array.from({ length: 20 }, (_, i) => get(`/background${i}`, policy({ background: true })));
  await vi.waitFor(() => expect(held).toHaveLength(6));
  const urgent = [get('/user'), get('/background19')];
  await new Promise(setImmediate);
  const release = setInterval(() => held.shift()?.(), 5);
  await Promise.all([...background, ...urgent]);
  clearInterval(release);
  expect(
    server.requests
      .slice(6, 8)
      .map(({ url }) => url.pathname)
      .sort(),
  ).toEqual(['/background19', '/user']);
});

it('keeps keys and crumbs out of errors and logs', async () => {
  const written = [];
  const log = createLog('debug', ['configured-secret'], { write: (line) => written.push(line) });
  const { get } = await setUp(() => ({ status: 500, body: '' }), { log });
  const error = await get('/a?apikey=k3y&crumb=crumb5').catch((failure) => failure);
  log.warn({ err: new Error('GET /v7?crumb=crumb5 with configured-secret') }, 'from a library');
  expect(written.length).toBeGreaterThan(1);
  expect(written.join() + error.message).not.toMatch(/k3y|crumb5|configured-secret/);
});
