import Ajv from 'ajv/dist/2020.js';
import { expect, it, vi } from 'vitest';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { setDisk } from '../../faults/disk.js';
import { AFTER, BEFORE, SINKING } from '../../features/alerts/watching.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';
import { CLAIMS, jwt, servedApi } from './set-up.ts';

const FUND = {
  symbol: 'FUND',
  asset_type: 'etf',
  fundamental_data: { expense_ratio: 0.05, aum: 5e9, tracking_error: 0.001, history_years: 5 },
};
const sinking = () => filesEnv(syntheticMarket({ stocks: { GOOD: {}, SINK: SINKING } }));
const timeless = (json) => JSON.parse(JSON.stringify({ ...json, execution_time_seconds: undefined }));

it.each([
  ['score/aapl', undefined, '/score AAPL'],
  ['score/BRK%2FB', undefined, '/score BRK.B'],
  ['score/BTC?type=crypto', undefined, '/score crypto:BTC'],
  ['regime', undefined, '/regime'],
  ['discover/crypto', '', '/discover crypto'],
  ['discover/all?limit=3&region=US', {}, '/discover all limit=3 region=US'],
  ['discover/etf', { max_expense_ratio: 0.03 }, '/discover etf max_expense_ratio=0.03'],
  ['discover/stock?where=pe%3C40+roe%3E15%25&sort=pe&order=asc', {}, '/discover stock pe<40 roe>15% sort=pe order=asc'],
  ['discover/etf?name=S%26P+500', {}, '/discover etf "S&P 500"'],
  ['discover/stock?strict=true', { stock_min_roe: '25%' }, '/discover stock min_roe=25% strict=true'],
])('answers %s as the chat does', async (path, body, command) => {
  const { call, say } = await servedApi();
  expect(timeless((await call(path, { body })).json)).toEqual(timeless((await say(command)).json));
});

it('discovers with no body and no content type', async () => {
  const { json } = await (await servedApi()).call('discover/crypto', { method: 'POST' });
  expect(json.a_plus_candidates).toMatchObject([{ candidate: { symbol: 'BTC' }, final_grade: 'A+' }]);
});

it('grades supplied figures', async () => {
  const { json } = await (await servedApi()).call('grade', { body: FUND });
  expect(json).toMatchObject({ final_score: 1, grade: 'A+', provisional: true, confidence_level: 0.41 });
});

it('grades supplied figures under the stored criteria, with custom_criteria on top', async () => {
  const { call, say } = await servedApi();
  const graded = async (custom_criteria) => (await call('grade', { body: { ...FUND, custom_criteria } })).json;
  const strict = await graded({ max_expense_ratio: 0.03, min_aum_billions: 9 });
  const mixed = await graded({ max_expense_ratio: 0.2, min_aum_billions: 9 });
  expect(strict.final_score).toBeLessThan(mixed.final_score);
  await say('/criteria set max_expense_ratio=0.03 min_aum_billions=9');
  expect(await graded()).toEqual(strict);
  expect(await graded({ max_expense_ratio: 0.2 })).toEqual(mixed);
});

it("gives an asset's status with the record of the terminal's watch, or else from past data", async () => {
  const { call, say, services } = await servedApi(sinking(), { asOf: BEFORE });
  const lost = { is_a_plus_candidate: false, last_change: { kind: 'a_plus_lost', from_grade: 'A+' } };
  expect((await call('monitor/SINK')).json).toMatchObject({ ...lost, recorded: false });
  expect((await call(`monitor/SINK?as_of=${BEFORE}`)).json).toMatchObject({
    is_a_plus_candidate: true,
    last_change: null,
  });
  await say('/watch add SINK');
  await checkWatches(services, { asOf: AFTER });
  expect((await call('monitor/SINK')).json).toMatchObject({
    ...lost,
    recorded: true,
    history: [{ date: BEFORE }, { date: AFTER }],
  });
});

it('gives the status alone where there is no history, and says why', async () => {
  expect((await (await servedApi()).call('monitor/NVDA')).json).toMatchObject({
    is_a_plus_candidate: true,
    built_in: true,
    history: [],
    warnings: [expect.stringContaining('no history')],
  });
});

it("suggests replacements only to a token for the portfolio's owner", async () => {
  const { call, say } = await servedApi(sinking());
  await say('/portfolio add SINK 10', { user: 'discord:42' });
  const swaps = async (sub) =>
    (await call('discover/stock', { body: {}, token: jwt({ ...CLAIMS, sub }) })).json.portfolio_improvements;
  expect(await swaps('discord:42')).toMatchObject([
    { current_holding: 'SINK', recommended_replacement: { symbol: 'GOOD' } },
  ]);
  for (const sub of ['discord:43', 'terminal', undefined]) expect(await swaps(sub)).toEqual([]);
});

it('sends exactly what its OpenAPI description says', async () => {
  const { call, say } = await servedApi(sinking());
  await say('/portfolio add SINK 10');
  const description = (await call('/openapi.json', { token: '' })).json;
  const ajv = new Ajv({ strict: false, validateFormats: false, allErrors: true }).addSchema(description, 'api');
  for (const [route, path, body, status = '200'] of [
    ['score/{symbol}', 'score/GOOD'],
    ['score/{symbol}', 'score/GOOD?view=performance'],
    ['compare', 'compare?symbols=GOOD,SINK'],
    ['monitor/{symbol}', 'monitor/SINK'],
    ['regime', 'regime'],
    ['grade', 'grade', FUND],
    ['discover/{asset_type}', 'discover/all', {}],
    ['score/{symbol}', 'score/NONE', undefined, '4XX'],
  ]) {
    const { schema } =
      description.paths[`/api/v1/discovery/${route}`][body ? 'post' : 'get'].responses[status].content[
        'application/json'
      ];
    const { json } = await call(path, { body, token: jwt({ ...CLAIMS, sub: 'terminal' }) });
    ajv.validate({ $ref: `api${schema.$ref}` }, json);
    expect(ajv.errors, route).toBeNull();
    expect(ajv.validate({ $ref: `api${schema.$ref}` }, { ...json, undescribed: 1 })).toBe(false);
  }
  expect(description.paths['/api/v1/discovery/discover/{asset_type}'].post.requestBody.required).toBeFalsy();
});

it.each([
  ['discover/bond', {}, 400, 'asset_type'],
  ['discover/stock', { min_roe: 25 }, 400, 'min_roe: 25 is out of range'],
  ['discover/stock', { min_roe: { a: 1 } }, 400, 'min_roe'],
  ['discover/stock', { min_row: 0.2 }, 400, 'Did you mean min_roe?'],
  ['discover/stock', [], 400, 'body'],
  ['discover/stock', '{"min_roe":', 400, 'body: it is not valid JSON'],
  ['discover/stock', '{"__proto__":{"a":1}}', 400, 'body'],
  ['discover/stock?limit=201', {}, 400, 'limit'],
  ['discover/stock?limt=2', {}, 400, 'limt'],
  ['discover/stock', { min_roe: 'x'.repeat(65_536) }, 413, '64 KiB'],
  ['grade', { ...FUND, symbol: 7 }, 400, 'symbol'],
  ['grade', { ...FUND, fundamental_data: { aum: 'lots' } }, 400, 'fundamental_data.aum'],
  ['regime?as_of=tomorrow', undefined, 400, 'as_of'],
  ['regime?as_of=2999-01-01', undefined, 400, 'as_of'],
  [`score/${'A'.repeat(200)}`, undefined, 400, 'symbol'],
  ['score/%ff', undefined, 400, 'malformed'],
  ['score/APPL', undefined, 404, 'Did you mean AAPL'],
  ['score/USDT', undefined, 422, 'not graded'],
  ['nothing', undefined, 404, 'no such route'],
  ['discover/stock', undefined, 404, 'takes POST'],
  ['regime/', {}, 404, 'takes GET'],
  ['discover/stock', { limit: 3 }, 400, 'limit goes in the query'],
  ['discover/stock?min_roe=0.25', {}, 400, 'Criteria go in the JSON body'],
  ['score/AAPL?asof=2020-01-01', undefined, 400, 'it takes type, view, period, fields and as_of, not "asof"'],
])('refuses case %#, %s, and names the cause', async (path, body, status, words) => {
  expect(await (await servedApi()).call(path, { body })).toMatchObject({
    status,
    json: { error: { message: expect.stringContaining(words) }, request_id: expect.any(String) },
  });
});

it('asks for JSON when it gets a form', async () => {
  const reply = await (await servedApi()).call('grade', { body: 'a=1', headers: { 'content-type': 'text/plain' } });
  expect(reply.status).toBe(415);
});

it('keeps the cause of its own failure for the log', async () => {
  const log = { info() {}, error: vi.fn() };
  const { call, services } = await servedApi({}, { log });
  vi.spyOn(services.market, 'macro').mockRejectedValue(new Error('select secrets from /private/place'));
  const { status, text, json, headers } = await call('regime');
  expect([status, json.request_id]).toEqual([500, headers.get('x-request-id')]);
  expect(text).not.toMatch(/secrets|private|\.ts/);
  expect(log.error).toHaveBeenCalledWith({ err: expect.any(Error), request: json.request_id }, expect.any(String));
});

it('answers from files that it has yet to read while the disk is full', async () => {
  const { call, services } = await servedApi(sinking());
  await setDisk(services.store.db, 'full');
  expect((await call('score/GOOD')).json.grade).toBe('A+');
  expect((await call('discover/stock', { body: {} })).json.total_a_plus).toBe(1);
  await expect(services.store.states.compareAndSet('key', undefined, '')).rejects.toThrow('full');
});
