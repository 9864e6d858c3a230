import { once } from 'node:events';
import { request } from 'node:http';
import { PassThrough } from 'node:stream';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { StdioServerTransport } from '@modelcontextprotocol/server/stdio';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { OPERATIONS } from '../../../src/features/index.ts';
import { regime } from '../../../src/features/market/regime.ts';
import { LIMITS } from '../../../src/lib/limits.ts';
import { currentCaller } from '../../../src/runtime/caller.ts';
import { serveStreams } from '../../../src/surfaces/mcp/stdio.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { eventually } from '../../support/platforms.ts';
import { steady, syntheticMarket } from '../../support/synthetic-market.ts';
import { CLAIMS, jwt, servedApi } from '../rest/set-up.ts';

const ALL = ['portfolio', 'write'];

async function connected(app, transport, mode) {
  const client = new Client({ name: 'test', version: '1' }, { versionNegotiation: { mode } });
  await client.connect(transport);
  onTestFinished(() => client.close());
  // The client holds each result against the output schema that it has listed.
  const { tools } = await client.listTools();
  return {
    ...app,
    tools,
    use: (name, input = {}, options = {}) => client.callTool({ name, arguments: input }, options),
  };
}

async function overStreams(permissions, env, mode = 'legacy') {
  const app = await testApp(env);
  const [input, output] = [new PassThrough(), new PassThrough()];
  void serveStreams({ services: app.services, scope: TERMINAL, permissions }, input, output);
  // The framing is the same in both directions.
  return connected(app, new StdioServerTransport(output, input), mode);
}

async function overHttp(permissions, env, mode = 'auto') {
  const app = await servedApi(env);
  const token = jwt({ ...CLAIMS, sub: 'terminal', permissions: ['discovery', ...permissions] });
  const requestInit = { headers: { authorization: `Bearer ${token}` } };
  const url = new URL(`http://127.0.0.1:${app.port}/mcp`);
  return connected(app, new StreamableHTTPClientTransport(url, { requestInit }), mode);
}

const FIGURES = { expense_ratio: 0.05, aum: 5e9, history_years: 5 };
const price = steady(0.15, 'us');
const FUNDS = {
  DEAR: { expense_ratio_pct: 0.93, price },
  ...Object.fromEntries([...'ABCDEF'].map((letter) => [`LOW${letter}`, { expense_ratio_pct: 0.03, price, aum: 9e11 }])),
};
const CALLS = {
  search: { query: 'GOOD' },
  score: { symbol: 'GOOD' },
  screen: { type: 'stock' },
  compare: { symbols: ['GOOD', 'FINE'] },
  regime: {},
  market: {},
  price: { symbol: 'vix' },
  history: { symbol: 'GOOD' },
  monitor: { symbol: 'GOOD' },
  grade: { symbol: 'MINE', asset_type: 'etf', fundamental_data: FIGURES },
  backtest: { symbols: ['GOOD', 'FINE'] },
  explain_method: { topic: 'grades' },
  watch_add: { symbols: ['GOOD'] },
  watch_list: {},
  alerts_add: { subject: 'GOOD', where: 'price<100' },
  alerts_schedule: { command: '/regime' },
  alerts_list: {},
  alerts_set: { changes: 'any', regimes: true },
  alerts_remove: { id: 'regimes' },
  alerts_show: {},
  alerts_pause: {},
  alerts_resume: {},
  alerts_test: {},
  watch_remove: { symbols: ['GOOD'] },
  criteria_set: { criteria: [{ name: 'min_roe', value: '12%' }] },
  criteria_show: {},
  criteria_reset: {},
  portfolio_import: { file: 'symbol,quantity\nGOOD,3' },
  portfolio_add: { symbol: 'FINE', quantity: '2' },
  portfolio_show: {},
  portfolio_improve: {},
  portfolio_target: { stocks: '80%', bonds: '20%' },
  portfolio_plan: { amount: '5000' },
  portfolio_summary: {},
  portfolio_alerts: { holdings: 'on' },
  portfolio_remove: { symbols: 'FINE' },
  portfolio_cash: { amount: '100' },
  portfolio_undo: {},
  portfolio_export: {},
  portfolio_delete: {},
};

describe.each([
  ['stdio', overStreams],
  ['HTTP', overHttp],
])('over %s', (_, open) => {
  it.each(['legacy', 'auto'])('answers every tool as its output schema says (%s protocol)', async (mode) => {
    const { tools, use } = await open(ALL, filesEnv(syntheticMarket({ stocks: { GOOD: {}, FINE: {} } })), mode);
    expect(tools.map(({ name }) => name).sort()).toEqual(Object.keys(CALLS).sort());
    for (const { name, outputSchema, annotations } of tools) {
      const { effect } = OPERATIONS.find((each) => each.name === name);
      expect(outputSchema.type, name).toBe('object');
      expect(annotations).toEqual({ readOnlyHint: effect === 'read', destructiveHint: name === 'portfolio_delete' });
    }
    for (const [name, input] of Object.entries(CALLS)) {
      const { structuredContent, content } = await use(name, input);
      expect.soft(structuredContent, `${name}: ${content[0].text}`).toBeDefined();
    }
  });

  it('only reads by default, and gives the public JSON beside the card', async () => {
    const { tools, use, say, services } = await open([]);
    expect(tools.filter(({ name, annotations }) => !annotations.readOnlyHint || /^portfolio/.test(name))).toEqual([]);
    await expect(use('watch_add', { symbols: ['AAPL'] })).rejects.toThrow('not found');
    const { json, card } = await say('/score AAPL');
    const counted = once(services.telemetry, 'command');
    const { structuredContent, content } = await use('score', { symbol: 'AAPL' });
    expect(structuredContent).toEqual(json);
    expect(content[0].text).toContain(card.title);
    expect(await counted).toMatchObject([{ name: 'score', platform: 'mcp', outcome: 'ok' }]);
  });

  it.each([[[]], [['portfolio']]])(
    'keeps a screen short, and reads the portfolio only if allowed: %j',
    async (held) => {
      const { use, say } = await open(held, filesEnv(syntheticMarket({ funds: FUNDS })));
      await say('/portfolio add DEAR 10');
      const { matches, portfolio_improvements } = (await use('screen', { type: 'etf' })).structuredContent;
      expect(matches).toHaveLength(5);
      expect(portfolio_improvements).toHaveLength(held.length);
    },
  );

  it("explains the caller's mistakes, hides its own, and takes no text for a path", async () => {
    const { use } = await open(ALL);
    const error = (text) => ({ isError: true, content: [{ text: expect.stringMatching(text) }] });
    expect(await use('score', { symbol: 'ZZQQX' })).toMatchObject(error(/ZZQQX/));
    expect(await use('screen', { type: 'stock', min_roe: 1 })).toMatchObject(error(/min_roe/));
    expect(await use('portfolio_import', { file: import.meta.filename })).toMatchObject(error(/pasted text/i));
    vi.spyOn(regime, 'run').mockRejectedValueOnce(new Error('internals'));
    expect(await use('regime')).toMatchObject(error(/^Something went wrong on our side(?!.*internals)/));
  });

  it("reports progress in the caller's name, and stops when cancelled", async () => {
    const { use } = await open([]);
    const seen = {};
    vi.spyOn(regime, 'run').mockImplementationOnce((_input, { progress, signal }) => {
      Object.assign(seen, { signal, caller: currentCaller() });
      return new Promise(() => progress('Halfway'));
    });
    const cancel = new AbortController();
    const onprogress = ({ message }) => cancel.abort(message);
    await expect(use('regime', {}, { signal: cancel.signal, onprogress })).rejects.toThrow('Halfway');
    await eventually(() => expect(seen.signal.aborted).toBe(true));
    expect(seen.caller.space).toMatch(/^(terminal|rest:)/);
  });
});

it.each([
  [{}, 200],
  [{ host: 'aplus.example', origin: 'https://aplus.example' }, 200],
  [{ host: 'other.example' }, 403],
  [{ origin: 'https://other.example' }, 403],
  [{ origin: 'null' }, 403],
  [{ 'content-length': LIMITS.apiBodyBytes + 1 }, 413],
])('answers the headers %j with %i', async (more, status) => {
  const { port } = await servedApi({ DISCOVERY_MCP_HOSTS: 'Aplus.example, b.example' });
  const headers = {
    authorization: `Bearer ${jwt()}`,
    'content-type': 'application/json',
    accept: 'application/json, text/event-stream',
    ...more,
  };
  const sent = request({ host: '127.0.0.1', port, path: '/mcp', method: 'POST', headers, agent: false });
  const [response] = await once(sent.end('{"jsonrpc":"2.0","id":1,"method":"ping"}'), 'response');
  expect(response.resume().statusCode).toBe(status);
});
