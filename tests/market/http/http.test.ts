import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { fetchPolicyOf } from '../../../src/market/http/fetch-policy.ts';
import { Http } from '../../../src/market/http/http.ts';
import { Shares, shareOf } from '../../../src/market/http/rate-limit.ts';
import { SharedRuns } from '../../../src/market/http/shared-runs.ts';
import { Urgency } from '../../../src/market/http/urgency.ts';
import { asCaller } from '../../../src/runtime/caller.ts';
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
  const replies = [{ status: 500, body: '' }, { status: 502, body: '' }, GOOD];
  expect(await (await setUp(() => replies.shift())).get()).toEqual({ price: 7 });
});

it("sends nothing during a 503's Retry-After, and older data stands in", async () => {
  let reply: object = GOOD;
  const { get, server, clock } = await setUp(() => reply);
  await get('/a');
  clock.now += 3_600_000;
  reply = { status: 503, body: '', headers: { 'retry-after': '3600' } };
  await expect(get('/b')).rejects.toThrow('HTTP 503');
  expect(await get('/a')).toEqual({ price: 7 });
  expect(server.requests).toHaveLength(2);
});

it("waits for a reply as long as its vendor's own time-out", async () => {
  // The replies never come. At this pace the usual time-out is a second, and this one is an hour.
  const { get } = await setUp(() => 'hang', { terms: { timeoutSeconds: 3_600_000 } });
  const patient = get().catch(() => 'patient');
  const usual = (await setUp(() => 'hang')).get().catch(() => 'usual');
  expect(await Promise.race([patient, usual])).toBe('usual');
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

const paths = (server) => server.requests.map(({ url }) => url.pathname);
const as = (priority) => ({ background: true, urgency: new Urgency(priority) });
/** For a request that is still waiting when the test ends. */
const leave = (request) => void request.catch(() => undefined);
const settle = () => new Promise((resolve) => setTimeout(resolve, 50));

it("sends a user's request while background work hangs, also one that the background began", async () => {
  const { get, policy, server } = await setUp(({ pathname }) => (/user|19/.test(pathname) ? GOOD : 'hang'), {
    pace: 1,
  });
  for (let i = 0; i < 20; i++) leave(get(`/background${i}`, policy({ background: true })));
  await vi.waitFor(() => expect(server.requests).toHaveLength(3));
  await Promise.all([get('/user'), get('/background19')]);
  expect(paths(server).slice(3).sort()).toEqual(['/background19', '/user']);
});

describe('a rate of five requests', () => {
  // The period is so long that no test crosses into the next.
  const terms = { rate: { requests: 5, perMs: 2e9 } };

  it('gives bulk work two, watches two more, and keeps the last for a user, across processes', async () => {
    const { get, policy, server, open } = await setUp(() => GOOD, { terms, pace: 1 });
    for (const [priority, total] of [
      ['bulk', 2],
      ['watch', 4],
    ]) {
      for (let i = 0; i < 4; i++) leave(get(`/${priority}/${i}`, policy(as(priority)), open()));
      await vi.waitFor(() => expect(server.requests).toHaveLength(total));
    }
    await get('/user/0', policy(), open());
    await settle();
    expect(paths(server).map((path) => path.split('/')[1])).toEqual(['bulk', 'bulk', 'watch', 'watch', 'user']);
  });

  it('is all open to a background search once a user joins it', async () => {
    const { get, policy, server } = await setUp(() => GOOD, { terms, pace: 1 });
    const runs = new SharedRuns();
    const search = (shared) => Promise.all([...'abcde'].map((name) => get(`/${name}`, policy(shared))));
    leave(runs.join('search', { background: true }, search));
    await vi.waitFor(() => expect(server.requests).toHaveLength(2));
    await settle();
    expect(server.requests).toHaveLength(2);
    expect(await runs.join('search', {}, search)).toHaveLength(5);
  });
});

describe('spaces', () => {
  /** With one request a period, the order of the queue is the order of arrival at the server. */
  const terms = { rate: { requests: 1, perMs: 20_000 } };
  const several = (get, name, length) => Promise.all(Array.from({ length }, (_, i) => get(`/${name}/${i}`)));

  it('take turns, though one asked for all of its data first', async () => {
    const { get, server } = await setUp(() => GOOD, { terms: { rate: { requests: 1, perMs: 50_000 } } });
    await Promise.all([asCaller('a', () => several(get, 'a', 8)), asCaller('b', () => several(get, 'b', 2))]);
    expect(paths(server).slice(0, 6)).toEqual(expect.arrayContaining(['/b/0', '/b/1']));
  });

  it.each([
    ['another space', 'b', '/card'],
    ['the same space', 'a', '/card'],
    ['another space that wants the same data', 'b', '/add/39'],
  ])('put a long command behind a short one of %s', async (_, space, path) => {
    const { get, server } = await setUp(() => GOOD, { terms });
    leave(asCaller('a', () => several(get, 'add', 40)));
    await vi.waitFor(() => expect(server.requests.length).toBeGreaterThanOrEqual(13), { interval: 5, timeout: 20_000 });
    await asCaller(space, () => get(path));
    expect(paths(server)).not.toContain('/add/38');
  });

  it('that have many requests leave a part of the rate unused, for whoever comes next', () => {
    const busy = new Shares(5, 1000);
    const add = asCaller('a', () => new Urgency('user'));
    for (let i = 0; i < 12; i++) busy.count(add);
    const newcomer = asCaller('b', () => new Urgency('user'));
    expect([add, newcomer].map((each) => shareOf(5, busy.standingOf(each)))).toEqual([4, 5]);
  });
});

it('holds background work to a budget in any period, across processes, and never a watch or a user', async () => {
  const budgets = [{ requests: 2, perMs: 600_000, upTo: 'bulk' }];
  const { get, policy, server, open, clock } = await setUp(() => GOOD, { terms: { budgets } });
  await get('/a', policy(as('idle')));
  clock.now += 300_000;
  await get('/b', policy(as('bulk')));
  const third = get('/c', policy(as('bulk')), open());
  await get('/watch', policy(as('watch')));
  await get('/user');
  clock.now += 299_000;
  await settle();
  expect(paths(server)).toEqual(['/a', '/b', '/watch', '/user']);
  clock.now += 10_000;
  expect(await third).toEqual({ price: 7 });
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
