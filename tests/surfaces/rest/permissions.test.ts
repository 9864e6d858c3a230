import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, it, vi } from 'vitest';
import { OPERATIONS } from '../../../src/features/index.ts';
import { regime } from '../../../src/features/market/regime.ts';
import { eventually } from '../../support/platforms.ts';
import { CLAIMS, jwt, servedApi } from './set-up.ts';

const tokenWith = (more, sub = 'me') => jwt({ ...CLAIMS, sub, permissions: ['discovery', ...more] });
const token = tokenWith(['portfolio', 'write']);
const BODIES = {
  watch_add: { symbols: ['AAPL'] },
  alerts_add: { subject: 'AAPL', where: 'price<100' },
  alerts_schedule: { command: '/regime' },
  alerts_remove: { id: 'digest' },
  watch_remove: { symbols: ['AAPL'] },
  portfolio_add: { symbol: 'AAPL', quantity: '10' },
  portfolio_remove: { symbols: 'AAPL' },
  portfolio_cash: { amount: '100' },
};

it.each([
  ['write', ['portfolio'], ({ effect }) => effect === 'write'],
  ['portfolio', ['write'], ({ name }) => name.startsWith('portfolio')],
])('refuses what needs "%s" to a token without it', async (needed, held, needs) => {
  const { call } = await servedApi();
  const guarded = OPERATIONS.filter(needs);
  expect(guarded.length).toBeGreaterThan(5);
  for (const { name, effect } of guarded) {
    const body = effect === 'write' ? (BODIES[name] ?? {}) : undefined;
    const { status, json } = await call(name === 'portfolio_plan' ? `${name}?amount=100` : name, {
      token: tokenWith(held),
      body,
    });
    expect([name, status, json.error.message]).toEqual([name, 403, expect.stringContaining(`"${needed}"`)]);
  }
});

it("writes with the permission, and keeps each subject's portfolio apart", async () => {
  const { call, say } = await servedApi();
  expect((await call('watch_add', { token: tokenWith(['write']), body: BODIES.watch_add })).status).toBe(200);
  expect((await say('/watch list')).json.watches).toHaveLength(1);
  expect((await call('portfolio_add', { token, body: BODIES.portfolio_add })).status).toBe(200);
  expect((await call('portfolio_export', { token: tokenWith(['portfolio']) })).text).toContain('AAPL');
  expect((await call('portfolio_export', { token: tokenWith(['portfolio'], 'other') })).status).toBe(404);
});

it('refuses a write whose input is partly in the query', async () => {
  const { call } = await servedApi();
  await call('portfolio_add', { token, body: BODIES.portfolio_add });
  const { status, json } = await call('portfolio_remove?quantity=1', { token, body: BODIES.portfolio_remove });
  expect([status, json.error?.message]).toEqual([400, expect.stringContaining('JSON body')]);
});

it('cancels a read when its client hangs up', async () => {
  const { port } = await servedApi();
  const client = new AbortController();
  const run = vi.spyOn(regime, 'run').mockImplementationOnce(() => new Promise(() => client.abort()));
  const headers = { authorization: `Bearer ${token}` };
  await expect(
    fetch(`http://127.0.0.1:${port}/api/v1/discovery/regime`, { headers, signal: client.signal }),
  ).rejects.toThrow('aborted');
  await eventually(() => expect(run.mock.calls[0][1].signal.aborted).toBe(true));
});

it('describes every route with valid schemas, its own id, and references that resolve', async () => {
  const { json, text } = await (await servedApi()).call('/openapi.json');
  for (const [, path] of text.matchAll(/"\$ref":"([^"]*)"/g)) expect(json).toHaveProperty(path.split('/').slice(1));
  const routes = Object.entries(json.paths).flatMap(([path, methods]) =>
    Object.values(methods).map((route) => ({ path, ...route })),
  );
  expect(new Set(routes.map(({ operationId }) => operationId)).size).toBe(routes.length);
  const schemas = Object.values(json.components.schemas);
  for (const { path, parameters = [], requestBody, responses } of routes) {
    const inPath = parameters.filter((each) => each.in === 'path').map(({ name }) => `{${name}}`);
    expect(inPath).toEqual(path.match(/\{\w+\}/g) ?? []);
    const bodies = [requestBody ?? [], Object.values(responses)].flat();
    schemas.push(
      ...[...parameters, ...bodies.map(({ content }) => content['application/json'])].map(({ schema }) => schema),
    );
  }
  const ajv = new Ajv2020();
  expect(schemas.filter((schema) => !ajv.validateSchema(schema))).toEqual([]);
});
