import { createCipheriv, scryptSync } from 'node:crypto';
import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { keyFault } from '../../../src/features/portfolio/key.ts';
import { Pager } from '../../../src/surfaces/chat/pager.ts';
import { testApp } from '../../support/chat.ts';
import { aplus } from '../../support/cli.ts';
import { scratchFile } from '../../support/database.ts';
import { eventually } from '../../support/platforms.ts';
import { runningServer } from '../../support/server.ts';

const [ANN, BOB, CAT] = ['ann', 'bob', 'cat'].map((name) => ({ user: `discord:${name}`, private: true }));

function install() {
  const env = { DISCOVERY_DATABASE_URL: scratchFile() };
  return { env, keyFile: join(dirname(env.DISCOVERY_DATABASE_URL), 'portfolio.key') };
}

/** A row as release 0.1.0 wrote it under an empty key file. */
function sealedUnderNothing(text, owner) {
  const iv = Buffer.alloc(12, 1);
  const cipher = createCipheriv('aes-256-gcm', scryptSync('', 'aplus portfolio key', 32), iv).setAAD(
    Buffer.from(owner),
  );
  const body = Buffer.concat([cipher.update(text), cipher.final()]);
  return `v1.${Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64url')}`;
}

it.each([
  ['no bytes', ''],
  ['white space', '\ufeff \r\n'],
  ['zero bytes', '\0'.repeat(44)],
])('saves nothing under a key file of %s, and still shows what was stored', async (_, content) => {
  const { env, keyFile } = install();
  writeFileSync(keyFile, content);
  const { say, services } = await testApp(env);
  const holdings = Array.from({ length: 60 }, (_, i) => ({ symbol: `X${i}`, quantity: 1 }));
  const sealed = sealedUnderNothing(JSON.stringify({ holdings }), ANN.user);
  await services.store.portfolios.compareAndSet(ANN.user, undefined, sealed);

  for (const who of [ANN, BOB]) expect((await say('/portfolio add AAPL 1', who)).error).toContain('aplus key reset');
  const pager = new Pager(services, () => true);
  const { buttons } = await pager.firstPage((await say('/portfolio show details=true', ANN)).card, 'any', ANN.user);
  expect((await pager.pageOf(buttons[0].id, { ...TERMINAL, ...ANN })).footer[0]).toMatch(/^Page 2 of/);
});

it('moves what was stored under an empty key to a real one, with the bot running', async () => {
  const { env, keyFile } = install();
  writeFileSync(keyFile, '');
  const { say, services } = await testApp(env);
  const sealed = sealedUnderNothing('{"holdings":[{"symbol":"AAPL","quantity":3}]}', ANN.user);
  await services.store.portfolios.compareAndSet(ANN.user, undefined, sealed);
  expect((await say('/portfolio show', ANN)).json.holdings).toMatchObject([{ quantity: 3 }]);
  expect(await aplus('doctor', { env })).toMatchObject({ code: 1, stdout: expect.stringContaining('is empty') });

  expect(JSON.parse((await aplus('key reset --json', { env })).stdout)).toEqual({ resealed: 1, locked: 0 });
  expect(readFileSync(keyFile, 'utf8').trim()).toHaveLength(43);
  expect(statSync(keyFile).mode & 0o777).toBe(0o600);
  expect(await services.store.portfolios.get(ANN.user)).not.toBe(sealed);
  await say('/portfolio add MSFT 1', ANN);
  expect((await say('/portfolio show', ANN)).json.holdings).toMatchObject([{ quantity: 3 }, { quantity: 1 }]);
});

it('lets new users in after a lost key is reset, and gives the old portfolios back when the key turns up', async () => {
  const { env, keyFile } = install();
  await (await testApp(env)).say('/portfolio add AAPL 3', ANN);
  const lost = `${keyFile}.lost`;
  renameSync(keyFile, lost);
  const { say } = await testApp(env);
  expect((await say('/portfolio add MSFT 1', BOB)).error).toContain('aplus key reset');

  expect((await aplus('key reset', { env })).stdout).toContain('1 portfolio stays locked');
  expect((await say('/portfolio add MSFT 1', BOB)).error).toBeUndefined();
  expect((await say('/portfolio add MSFT 1', ANN)).error).toContain('/portfolio delete');
  expect(await aplus('doctor', { env })).toMatchObject({ code: 0, stdout: expect.stringContaining('is locked') });
  const mistyped = await testApp({ ...env, PORTFOLIO_ENCRYPTION_KEY: 'not the key of this install' });
  expect((await mistyped.say('/portfolio add MSFT 1')).error).toContain('another key');

  expect((await aplus(['key', 'recover', lost], { env })).code).toBe(0);
  expect((await say('/portfolio show', ANN)).json.holdings).toMatchObject([{ symbol: 'AAPL', quantity: 3 }]);
  expect((await say('/portfolio show', BOB)).json.holdings).toMatchObject([{ symbol: 'MSFT', quantity: 1 }]);
});

it('saves every portfolio when the key file is lost and reset beside a bot that still holds the key', async () => {
  const { env, keyFile } = install();
  const running = await testApp(env);
  await running.say('/portfolio add AAPL 3', ANN);
  await running.say('/portfolio add MSFT 2', CAT);
  rmSync(keyFile);
  expect((await keyFault(running.services)).text).toContain('a restart would lock every portfolio');
  expect(await aplus('doctor', { env })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`${keyFile} is missing`),
  });

  await aplus('key reset', { env });
  expect((await running.say('/portfolio add NVDA 1', BOB)).error).toBeUndefined();
  expect(await keyFault(running.services)).toBeUndefined();
  const { say } = await testApp(env);
  for (const [who, symbol] of [
    [ANN, 'AAPL'],
    [BOB, 'NVDA'],
    [CAT, 'MSFT'],
  ])
    expect((await say('/portfolio show', who)).json.holdings).toMatchObject([{ symbol }]);
});

it('moves no portfolio to a key that was only written into the file', async () => {
  const { env, keyFile } = install();
  const running = await testApp(env);
  await running.say('/portfolio add AAPL 3', ANN);
  const key = readFileSync(keyFile);
  writeFileSync(keyFile, 'a key that was pasted here by mistake');
  await running.say('/portfolio add MSFT 1', ANN);
  writeFileSync(keyFile, key);
  expect((await (await testApp(env)).say('/portfolio show', ANN)).json.holdings).toHaveLength(2);
});

it('saves nothing under a setting that a reset has replaced', async () => {
  const under = (name) => ({ ...env, PORTFOLIO_ENCRYPTION_KEY: `the ${name} key of this install` });
  const { env } = install();
  const { say } = await testApp(under('first'));
  await say('/portfolio add AAPL 3', ANN);
  await aplus('key reset', { env: under('second') });
  expect((await say('/portfolio add MSFT 1', ANN)).error).toContain('another key');
});

it('shows a wrong key in the log and the metrics, and follows the file once it is mended', async () => {
  const { env, keyFile } = install();
  await (await testApp(env)).say('/portfolio add AAPL 3', ANN);
  const key = readFileSync(keyFile);
  writeFileSync(keyFile, 'mistyped mistyped mistyped');
  const { get, output } = await runningServer({ ...env, DISCOVERY_LOG_LEVEL: 'warn' });
  await eventually(() => expect(output.stderr).toContain('holds another key'));
  expect(await (await get('/metrics')).text()).toContain('aplus_portfolio_key_ok 0');

  const { say } = await testApp(env);
  expect((await say('/portfolio show', ANN)).error).toContain('aplus key reset');
  writeFileSync(keyFile, key);
  expect((await say('/portfolio show', ANN)).json.holdings).toMatchObject([{ quantity: 3 }]);
});
