import { expect, it, onTestFinished } from 'vitest';
import { asRequest, createLog } from '../../../src/runtime/log.ts';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { loopback } from '../../fakes/loopback.ts';
import { fakeOpenAi } from '../../fakes/openai.ts';
import { aplus } from '../../support/cli.ts';
import { answer, eventually, platformFake } from '../../support/platforms.ts';
import { freePort, runningServer, SECRET } from '../../support/server.ts';
import { jwt, servedApi } from '../../surfaces/rest/set-up.ts';

const figureIn = (page, name) =>
  Number(
    page
      .split('\n')
      .find((line) => line.startsWith(`aplus_${name} `))
      ?.split(' ')
      .at(-1),
  );

it('serves health with the API off, and logs each command under an id and without its options', async () => {
  const discord = await platformFake(fakeDiscord);
  const bot = await runningServer({ ...discord.env, DISCOVERY_LOG_LEVEL: '' });
  expect(await (await bot.get('/readyz')).json()).toEqual({ status: 'ready', database: true, discord: true });
  expect((await bot.get('/healthz')).status).toBe(200);
  expect((await bot.get('/api/v1/discovery/regime')).status).toBe(404);
  await answer(discord.direct('/portfolio add MCD 98765'), 'MCD');
  await eventually(() =>
    expect(bot.output.stderr).toMatch(/"request":"\w{8}","command":"portfolio","platform":"discord","outcome":"ok"/),
  );
  expect(await (await bot.get('/metrics')).text()).toContain('aplus_platform_connected{platform="discord"} 1');
  bot.child.kill('SIGTERM');
  const { code, stdout, stderr } = await bot.ended;
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).not.toMatch(/MCD|\b98765\b/);
});

it("keeps the metrics off the API's port where there is a health port, and stays up for REST without Discord", async () => {
  const port = await freePort();
  const discord = await platformFake(fakeDiscord);
  const bot = await runningServer({
    ...discord.env,
    DISCORD_TOKEN: 'wrong',
    DISCOVERY_API_PORT: port,
    DISCOVERY_JWT_SECRET: SECRET,
  });
  await eventually(() => expect(bot.output.stderr).toContain('DISCORD_TOKEN'));
  const status = async (path) =>
    (await fetch(`http://127.0.0.1:${port}${path}`, { headers: { authorization: `Bearer ${jwt()}` } })).status;
  expect(await Promise.all(['/metrics', '/healthz', '/api/v1/discovery/regime'].map(status))).toEqual([404, 200, 200]);
  expect((await aplus('', { env: { DISCOVERY_HEALTH_PORT: port } })).stderr).toContain(
    '(EADDRINUSE). Check DISCOVERY_HEALTH_PORT',
  );
});

it('counts screens, the cache, the model, commands and the outbox', async () => {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  model.always({ text: 'The checklist explains it.' });
  let now = Date.UTC(2026, 8, 1);
  const { call, say, services } = await servedApi(model.env, { now: () => now });
  const { json } = await call('discover/crypto', { body: {} });
  await say('/discover crypto');
  await say('/score nothing-like-it');
  await services.store.channels.update({ channel: 'slack:1', space: 'slack:1' }, {});
  await services.store.outbox.add([{ channel: 'slack:1', notice: {} }]);
  now += 90_000;
  const page = (await call('/metrics', { token: '' })).text;
  const expected = {
    'discovery_duration_seconds_count{asset_type="crypto"}': 2,
    'assets_screened_total{asset_type="crypto"}': 2 * json.total_screened,
    'a_plus_found_total{asset_type="crypto"}': 2,
    'cache_lookups_total{cache="screens",result="hit"}': 1,
    'cache_lookups_total{cache="screens",result="miss"}': 1,
    // One writes, and one reviews.
    'model_calls_total{outcome="ok"}': 2,
    'command_duration_seconds_count{command="discover",platform="rest",outcome="ok"}': 1,
    'command_duration_seconds_count{command="score",platform="terminal",outcome="refused"}': 1,
    outbox_depth: 1,
    outbox_oldest_age_seconds: 90,
  };
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, figureIn(page, name)]))).toEqual(expected);
  expect(figureIn(page, 'model_tokens_total{direction="input"}')).toBeGreaterThan(0);
});

it("counts a provider's calls and errors, and answers 503 while it is down", async () => {
  const fred = await loopback(() => ({ status: 500, body: 'down' }));
  onTestFinished(fred.close);
  const { call } = await servedApi({ DISCOVERY_DATA_PROVIDERS: 'fred', DISCOVERY_FRED_URL: fred.url }, { pace: 0.01 });
  expect((await call('regime')).json.error.code).toBe('unavailable');
  await eventually(async () => {
    const page = (await call('/metrics')).text;
    for (const name of ['calls', 'errors'])
      expect(figureIn(page, `provider_${name}_total{provider="fred"}`)).toBe(fred.requests.length);
  });
});

it('marks each line with its own request, and hides secrets', async () => {
  const lines = [];
  const log = createLog('info', ['sesame'], { write: (line) => lines.push(JSON.parse(line)) });
  const work = (id) =>
    asRequest(id, async () => {
      await new Promise(setImmediate);
      log.warn({ err: new Error('postgres://ann:hunter2@db/a refused sesame') }, id);
    });
  await Promise.all([work('one'), work('two')]);
  expect(lines.map(({ request, msg }) => [request, msg])).toEqual([
    ['one', 'one'],
    ['two', 'two'],
  ]);
  expect(lines[0].err.message).toBe('postgres://ann:[hidden]@db/a refused [hidden]');
});
