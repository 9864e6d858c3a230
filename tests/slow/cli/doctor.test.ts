import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { isSecret, SETTING_NAMES } from '../../../src/config.ts';
import { noteFailure } from '../../../src/features/alerts/job-status.ts';
import { MIGRATIONS } from '../../../src/store/migrations.ts';
import { loopback } from '../../fakes/loopback.ts';
import { watching } from '../../features/alerts/watching.ts';
import { aplus } from '../../support/cli.ts';
import { scratchFile } from '../../support/database.ts';
import { knownAssets } from '../../support/known-assets.ts';
import { scratchFolder } from '../../support/scratch.ts';

async function report(env, cwd = scratchFolder()) {
  const run = await aplus('doctor --report report.md', { env, cwd });
  return { ...run, text: readFileSync(join(cwd, 'report.md'), 'utf8'), cwd };
}

/** An address on loopback where nothing listens. */
async function closedPort() {
  const server = await loopback(() => undefined);
  server.close();
  return new URL(server.url).host;
}

it('tries each provider, and on request the lists', async () => {
  const market = await knownAssets(new Date().toISOString().slice(0, 10));
  market.spoil = (provider) => (provider === 'fred' ? { body: '<html>' } : undefined);
  const { code, stdout } = await aplus('doctor --lists --json', { env: market.env });
  const lines = JSON.parse(stdout).flatMap(({ status, text }) =>
    (/^(Provider \w+|Lists)/.exec(text) ?? []).slice(1).map((subject) => `${status} ${subject}`),
  );
  expect(lines).toEqual([
    ...'sec yahoo alpaca nasdaq coingecko treasury nyfed cboe bls'.split(' ').map((name) => `ok Provider ${name}`),
    'fail Provider fred',
    'warn Lists',
  ]);
  expect(code).toBe(1);
});

it('writes a report with no secret or holding, though every service repeats what it was sent', async () => {
  const secrets = Object.fromEntries(
    SETTING_NAMES.filter(isSecret).map((name) => [name, `planted-${name}-0123456789`]),
  );
  Object.assign(secrets, { SLACK_BOT_TOKEN: 'xoxb-planted-bot', SLACK_APP_TOKEN: 'xapp-planted-app' });
  const echo = await loopback((url, { headers }) => {
    const message = `${url.pathname}${url.search} ${headers.authorization}`;
    if (url.pathname.includes('slack')) return { body: { ok: false, error: message } };
    return { status: 400, body: { message, error: { message } } };
  });
  const stored = { PORTFOLIO_ENCRYPTION_KEY: secrets.PORTFOLIO_ENCRYPTION_KEY, DISCOVERY_DATABASE_URL: scratchFile() };
  const { say, services, check, clock } = await watching({ stocks: { HELD: {} } }, stored);
  for (const line of ['/portfolio add HELD 4321.75', '/watch add HELD'])
    expect((await say(line)).error).toBeUndefined();
  await check('2024-04-05');
  clock.now = Date.now();
  await noteFailure(services, 'feeds', new Error('HELD could not be read'));
  const host = new URL(echo.url).host;
  const { text, stdout, stderr, cwd } = await report({
    ...secrets,
    ...stored,
    DISCOVERY_DATA_PROVIDERS: 'sec,fred,alpha_vantage',
    DISCOVERY_CONTACT_EMAIL: 'planted@example.com',
    DISCOVERY_SEC_URL: `http://planted-user:planted%2Fpassword@${host}`,
    DISCOVERY_FRED_URL: `${echo.url}/planted-path`,
    DISCOVERY_ALPHA_VANTAGE_URL: `${echo.url}/?code=planted-query`,
    DISCORD_API_URL: `${echo.url}/planted-discord`,
    SLACK_API_URL: `${echo.url}/slack/planted-slack`,
    OPENAI_BASE_URL: `${echo.url}/planted-model/v1`,
    OPENAI_MODEL: 'qwen3',
    DISCOVERY_MONITOR_MINUTES: '30',
  }).finally(echo.close);
  expect(stdout).toMatch(/HELD.*planted-slack/s);
  expect(text).not.toMatch(/planted|HELD|4321/);
  for (const part of [
    `Node ${process.versions.node}`,
    process.arch,
    'DISCORD_TOKEN: set',
    'OPENAI_MODEL: qwen3',
    'DISCOVERY_MONITOR_MINUTES: 30',
    `DISCOVERY_SEC_URL: http://${host}\n`,
    ...Object.keys(MIGRATIONS),
    'Problem (check): Checks have stopped',
    'Job feeds: it failed',
    'fail: Provider fred',
  ])
    expect(text).toContain(part);
  expect(stderr).toContain('Wrote report.md');
  expect(statSync(join(cwd, 'report.md')).mode & 0o077).toBe(0);
});

it('writes a report when the database is down or a setting is invalid', async () => {
  const host = await closedPort();
  for (const address of [`u:plan@t%23ed@${host}/db`, `${host}/db?user=u&password=plan@ted`]) {
    const down = await report({ DISCOVERY_DATABASE_URL: `postgres://${address}` });
    expect(down).toMatchObject({ code: 1, text: expect.stringMatching(/was not opened.*fail: /s) });
    expect(down.text + down.stdout).not.toMatch(/plan|t%23ed|\bted\b/);
  }
  const usual = await report({ DISCOVERY_DATABASE_URL: `postgres://postgres@${host}/postgres` });
  expect(usual.text).toContain(`DISCOVERY_DATABASE_URL: postgres://${host}\n`);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), 'DISCORD_ALLOWED_SERVERS=planted-token\nOPENAI_MODEL=planted-key\n');
  const { text } = await report({}, cwd);
  expect(text).toContain('DISCORD_ALLOWED_SERVERS must be');
  expect(text).not.toContain('planted');
});

it('replaces an earlier report and no other file, and explains a wrong flag', async () => {
  const { cwd } = await report({});
  expect((await report({}, cwd)).code).toBe(0);
  writeFileSync(join(cwd, 'notes.txt'), 'Mine');
  for (const [args, cause] of [
    ['--report notes.txt', 'is not a report'],
    ['--report no/such/folder', 'could not be written'],
    ['--report', 'Usage'],
  ])
    expect(await aplus(`doctor ${args}`, { cwd })).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  expect(readFileSync(join(cwd, 'notes.txt'), 'utf8')).toBe('Mine');
});
