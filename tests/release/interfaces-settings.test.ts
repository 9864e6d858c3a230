import { homedir } from 'node:os';
import { expect, it, vi } from 'vitest';
import { openAiModel } from '../../src/agent/models/openai.ts';
import { loadConfig } from '../../src/config.ts';

const read = (name, value) => loadConfig({ [name]: String(value) })[name];

it.each([
  ['DISCOVERY_A_PLUS_THRESHOLD', 0.95, 0.9, 1],
  ['DISCOVERY_CONFIDENCE_THRESHOLD', 0.8, 0.5, 1],
  ['DISCOVERY_MAX_CANDIDATES_PER_TYPE', 50, 10, 200],
  ['DISCOVERY_TIMEOUT_SECONDS', 600, 60, 3600],
  ['DISCOVERY_CACHE_TTL_HOURS', 24, 1, 168],
  ['DISCOVERY_MONITOR_MINUTES', 60, 1, 1440],
  ['OPENAI_TIMEOUT_SECONDS', 60, 1, 600],
  ['OPENAI_MAX_OUTPUT_TOKENS', undefined, 16, 100_000],
  ['OPENAI_REQUESTS_PER_USER', 50, 1, 1_000_000],
  ['OPENAI_REQUESTS_PER_SPACE', 500, 1, 1_000_000],
  ['DISCOVERY_API_PORT', undefined, 1, 65_535],
  ['DISCOVERY_HEALTH_PORT', undefined, 1, 65_535],
])('keeps %s, with its default of %s and its range of %s to %s', (name, usual, low, high) => {
  expect([loadConfig({})[name], read(name, low), read(name, high)]).toEqual([usual, low, high]);
  for (const outside of [low - 1, high + 1])
    expect(() => read(name, outside)).toThrow(new RegExp(`${name} .* ${low} to ${high}`));
});

it.each([
  ['DISCOVERY_HOME_REGION', 'US', 'US EU CH'],
  ['DISCOVERY_CURRENCY_PREFERENCE', 'USD', 'USD EUR CHF GBP'],
  ['DISCOVERY_API_HOST', '127.0.0.1', 'localhost'],
  ['DISCOVERY_LOG_LEVEL', undefined, 'debug info warn error silent'],
  ['OPENAI_API', undefined, 'responses chat'],
])('keeps %s, with its default of %s and the values %s', (name, usual, values) => {
  expect(loadConfig({})[name]).toBe(usual);
  for (const value of values.split(' ')) expect(read(name, value)).toBe(value);
});

const each = (names, value) => names.split(/\s+/).map((name) => [name, value]);

it.each([
  ...each(
    `DISCORD_TOKEN SLACK_BOT_TOKEN SLACK_APP_TOKEN OPENAI_API_KEY COINGECKO_API_KEY FRED_API_KEY ALPHA_VANTAGE_API_KEY
      DISCOVERY_JWT_SECRET PORTFOLIO_ENCRYPTION_KEY`,
    'made-up-0123456789-abcdefghijklmnop',
  ),
  ...each(
    `DISCORD_API_URL SLACK_API_URL OPENAI_BASE_URL DISCOVERY_YAHOO_URL DISCOVERY_SEC_URL DISCOVERY_NASDAQ_URL
      DISCOVERY_COINGECKO_URL DISCOVERY_FRED_URL DISCOVERY_ALPHA_VANTAGE_URL`,
    'https://proxy.example',
  ),
  ...each('DISCOVERY_DATA_DIR DISCOVERY_LISTS_DIR DISCOVERY_DATABASE_URL', 'some/path'),
  ['DISCOVERY_DATABASE_URL', 'postgres://db.example/aplus'],
  ['DISCOVERY_CONTACT_EMAIL', 'me@host.example'],
])('keeps %s, which is unset by default', (name, value) => {
  expect([loadConfig({})[name], read(name, value)]).toEqual([undefined, value]);
});

it('keeps the settings for regions, shards and the model', () => {
  expect(loadConfig({}).settings.regions.toSorted()).toEqual(['CH', 'EU', 'US']);
  expect(read('DISCOVERY_DEFAULT_REGIONS', 'EU,US')).toEqual(['EU', 'US']);
  expect(read('DISCORD_SHARDS', '2-3/8')).toEqual({ ids: [2, 3], total: 8 });
  expect(read('OPENAI_MODEL', 'another')).toBe('another');
});

it("needs nothing: no server, no model, keyless providers and a file in the user's folder", () => {
  const { serves, hasModel, providers, database } = loadConfig({});
  expect([serves, hasModel, providers.at(-1)]).toEqual([false, false, 'starter']);
  expect(providers).toEqual(expect.arrayContaining(['yahoo', 'nasdaq', 'coingecko', 'fred']));
  expect(database.startsWith(homedir())).toBe(true);
});

it("keeps the providers' names, turns each on by its setting, and takes them in the order given", () => {
  const needs = { DISCOVERY_CONTACT_EMAIL: 'me@host.example', ALPHA_VANTAGE_API_KEY: 'made-up' };
  expect(loadConfig(needs).providers).toEqual(expect.arrayContaining(['sec', 'alpha_vantage']));
  const order = ['starter', 'alpha_vantage', 'fred', 'coingecko', 'nasdaq', 'yahoo', 'sec', 'files'];
  const env = { ...needs, DISCOVERY_DATA_DIR: 'data', DISCOVERY_DATA_PROVIDERS: order.join() };
  expect(loadConfig(env).providers).toEqual(order);
});

it.each([
  [{}, 'https://api.openai.com/v1/responses'],
  [{ OPENAI_BASE_URL: 'https://model.example/v1' }, 'https://model.example/v1/chat/completions'],
])('with %j would ask the model at %s', async (env, address) => {
  const fetch = vi.fn(async () => Response.json({}, { status: 400 }));
  const model = openAiModel(loadConfig({ OPENAI_API_KEY: 'made-up', ...env }), fetch);
  const request = { instructions: '', messages: [], tools: [], signal: new AbortController().signal };
  await expect(model(request)).rejects.toThrow();
  expect(fetch.mock.calls.map(([url]) => String(url))).toContain(address);
});
