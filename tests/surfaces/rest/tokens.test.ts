import { expect, it } from 'vitest';
import { OPERATIONS } from '../../../src/features/index.ts';
import { aplus } from '../../support/cli.ts';
import { freePort, SECRET } from '../../support/server.ts';
import { CLAIMS, jwt, servedApi } from './set-up.ts';

it.each([
  ['no token', '', 401],
  ['nonsense', 'a.b.c', 401],
  ['alg: none', jwt(CLAIMS, { alg: 'none' }), 401],
  ['HS512', jwt(CLAIMS, { alg: 'HS512' }), 401],
  ['another key', jwt(CLAIMS, { secret: `${SECRET}!` }), 401],
  ['no expiry', jwt({ permissions: ['discovery'] }), 401],
  ['an expiry in words', jwt({ ...CLAIMS, exp: 'never' }), 401],
  ['a past expiry', jwt({ ...CLAIMS, exp: 1e9 }), 401],
  ['no permissions', jwt({ exp: 4e9 }), 403],
  ['another permission', jwt({ ...CLAIMS, permissions: ['read'] }), 403],
  ['a text that only contains the permission', jwt({ ...CLAIMS, permissions: 'no-discovery' }), 403],
])('refuses %s on every route', async (_, token, status) => {
  const { call } = await servedApi();
  const paths = Object.entries((await call('/openapi.json')).json.paths);
  expect(paths).toHaveLength(OPERATIONS.filter(({ chatOnly }) => !chatOnly).length);
  for (const [path, { post }] of [...paths, ['/mcp', { post: true }]]) {
    const reply = await call(path.replace(/\{.*\}/, 'etf'), { token, body: post && '{ broken' });
    expect([reply.status, reply.headers.has('www-authenticate')]).toEqual([status, status === 401]);
  }
});

it('takes a token from aplus token until it expires', async () => {
  const { stdout } = await aplus('token --days 2', { env: { DISCOVERY_JWT_SECRET: SECRET } });
  let days = 1.9;
  const { call } = await servedApi({}, { now: () => Date.now() + days * 86_400_000 });
  expect((await call('regime', { token: stdout.trim() })).status).toBe(200);
  days = 2.1;
  expect((await call('regime', { token: stdout.trim() })).json.error.message).toBe('The token has expired.');
});

it.each(['', 'short but varied', 'x'.repeat(64)])('neither starts nor mints with the secret "%s"', async (secret) => {
  const env = { DISCOVERY_API_PORT: await freePort(), DISCOVERY_JWT_SECRET: secret };
  for (const args of ['', 'token'])
    expect(await aplus(args, { env })).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('DISCOVERY_JWT_SECRET'),
    });
});

it('allows each token 120 requests a minute', async () => {
  let now = Date.UTC(2026, 8, 1, 0, 0, 15);
  const { call } = await servedApi({}, { now: () => now });
  const replies = await Promise.all(Array.from({ length: 121 }, () => call('regime')));
  expect(
    replies.filter(({ status }) => status !== 200).map(({ status, headers }) => [status, headers.get('retry-after')]),
  ).toEqual([[429, '45']]);
  expect((await call('regime', { token: jwt({ ...CLAIMS, sub: 'other' }) })).status).toBe(200);
  now += 45_000;
  expect((await call('regime')).status).toBe(200);
});
