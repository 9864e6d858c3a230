import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it, onTestFinished } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { Pager } from '../../../src/surfaces/chat/pager.ts';
import { calling, fakeOpenAi } from '../../fakes/openai.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv, scratchFolder } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const ANN = { platform: 'slack', space: 'slack:T', channel: 'slack:C', user: 'slack:ann', private: false };
const BOB = { ...ANN, user: 'slack:bob' };
const paste = (...rows) => `/portfolio import\n${rows.join('\n')}`;

const market = () =>
  filesEnv(
    syntheticMarket({
      stocks: { GOOD: { price: 30 }, PENCE: { price: 40.5, currency: 'GBP' } },
      funds: { DEAR: { price: 10, expense_ratio_pct: 0.9 } },
      macro: { gbp_per_usd: 0.8, eur_per_usd: 0.9 },
    }),
  );

it('shows weights, fees and concentration in the preferred currency, and keeps what it cannot grade', async () => {
  const { say } = await testApp({ ...market(), DISCOVERY_CURRENCY_PREFERENCE: 'EUR' });
  await say(paste('symbol,quantity', 'GOOD,60', 'DEAR,100', 'GOOD,40', 'NOSUCH,5'), ANN);
  const { json, text, private: hidden } = await say('/portfolio show details=true', ANN);
  // $3,000 and $1,000, at 0.9 euros a dollar; 0.9% of the second; 1 / (0.75² + 0.25²).
  expect(json).toMatchObject({
    currency: 'EUR',
    total_value: 3600,
    yearly_fees: 8.1,
    concentration: { largest_weight: 0.75, effective_holdings: 1.6 },
  });
  expect(json.holdings.map(({ symbol, quantity, weight }) => [symbol, quantity, weight])).toEqual([
    ['GOOD', 100, 0.75],
    ['DEAR', 100, 0.25],
    ['NOSUCH', 5, null],
  ]);
  expect(json.weighted_score).toBeCloseTo(0.75 * json.holdings[0].final_score + 0.25 * json.holdings[1].final_score, 3);
  expect([hidden, text]).toEqual([true, expect.stringMatching(/Not graded or valued\nNOSUCH[\s\S]*unresolved/)]);
});

it('shows a small yearly fee to the cent', async () => {
  const { say } = await testApp(market());
  await say('/portfolio add DEAR 0.37');
  // 0.9% of $3.70 is $0.0333.
  expect((await say('/portfolio show')).text).toContain('Yearly fund fees: $0.03 (');
});

it.each(['32.82', '32.82GBP', '3282p'])('gives the gain on a London share that cost %s', async (cost) => {
  const { say } = await testApp(market());
  await say(`/portfolio add PENCE 10 cost=${cost}`);
  expect((await say('/portfolio show')).text).toMatch(/\$506\.25 +\+23\.4%\n.*10 × £40\.50/s);
});

it('adds to a holding at its mean cost, also from commands that run at once', async () => {
  const { say } = await testApp(market());
  await Promise.all([say('/portfolio add GOOD 1 cost=10'), say('/portfolio add good 3 cost=30')]);
  expect((await say('/portfolio show')).json.holdings).toMatchObject([{ quantity: 4, average_cost: 25 }]);
});

it.each([
  ['/portfolio add GOOD -1', 'not an amount above zero'],
  ['/portfolio add GOOD 1,000', 'could be 1000 or 1'],
  ['/portfolio remove GOOD DEAR', 'nothing was removed'],
  [paste('no table here'), 'pasted text'],
  ['/portfolio import /etc/hostname', 'pasted text'],
  [paste('symbol,quantity', ...Array.from({ length: 501 }, (_, i) => `X${i},1`)), 'at most 500 holdings'],
])('changes nothing when a command fails (%#)', async (command, message) => {
  const { say } = await testApp(market());
  await say('/portfolio add GOOD 2', ANN);
  expect((await say(command, ANN)).error).toContain(message);
  expect((await say('/portfolio show', ANN)).json.holdings).toMatchObject([{ symbol: 'GOOD', quantity: 2 }]);
});

it('exports what it can import again, with no cell that a spreadsheet would run', async () => {
  const { say } = await testApp(market());
  await say(paste('symbol,name,quantity,average cost', 'GOOD,,1.125,20', 'NOSUCH,"=HYPERLINK(""x"")",2,'), ANN);
  const before = (await say('/portfolio show', ANN)).json.holdings;
  const { csv } = (await say('/portfolio export', ANN)).result;
  expect(
    parse(csv)
      .flat()
      .filter((cell) => /^[=+\-@]/.test(cell)),
  ).toEqual([]);
  await say(paste(csv), BOB);
  expect((await say('/portfolio show', BOB)).json.holdings).toEqual(before);
});

it('keeps holdings out of the database file, its WAL and the log', async () => {
  const database = join(scratchFolder(), 'aplus.db');
  const logged = [];
  const log = Object.fromEntries(
    ['debug', 'info', 'warn', 'error'].map((level) => [level, (fields) => logged.push(JSON.stringify(fields))]),
  );
  const { say, services } = await testApp({ DISCOVERY_DATABASE_URL: database }, { log });
  await say(
    paste('symbol,quantity', 'NVDA,7654321', ...Array.from({ length: 60 }, (_, i) => `SECRETHOLDING${i},1`)),
    ANN,
  );
  const page = await new Pager(services, () => true).firstPage(
    (await say('/portfolio show details=true', ANN)).card,
    ANN.channel,
    ANN.user,
  );
  expect(page.footer[0]).toMatch(/^Page 1 of/);
  expect([database, `${database}-wal`].map((file) => readFileSync(file, 'latin1')).join() + logged).not.toMatch(
    /SECRETHOLDING|7654321|NVDA/,
  );
  expect(statSync(join(database, '../portfolio.key')).mode & 0o777).toBe(0o600);
});

it('reads and overwrites nothing under a wrong or a missing key', async () => {
  const env = { DISCOVERY_DATABASE_URL: join(scratchFolder(), 'aplus.db') };
  const keyFile = join(env.DISCOVERY_DATABASE_URL, '../portfolio.key');
  await (await testApp(env)).say('/portfolio add AAPL 3', ANN);
  const key = readFileSync(keyFile, 'utf8');
  rmSync(keyFile);
  for (const { say } of [
    await testApp({ ...env, PORTFOLIO_ENCRYPTION_KEY: 'another key entirely' }),
    await testApp(env),
  ]) {
    for (const [command, who] of [
      ['/portfolio show', ANN],
      [paste('symbol,quantity', 'MSFT,1'), ANN],
      ['/portfolio add MSFT 1', BOB],
    ]) {
      expect((await say(command, who)).error).toContain('encrypted with another key');
    }
  }
  expect(existsSync(keyFile)).toBe(false);
  writeFileSync(keyFile, key);
  expect((await (await testApp(env)).say('/portfolio show', ANN)).json.holdings).toMatchObject([
    { symbol: 'AAPL', quantity: 3 },
  ]);
});

it("gives no one another's portfolio, by command, page button or copied row", async () => {
  const { say, services } = await testApp();
  await say(paste('symbol,quantity', ...Array.from({ length: 60 }, (_, i) => `X${i},1`)), ANN);
  for (const action of ['show', 'improve', 'export', 'delete'])
    expect((await say(`/portfolio ${action}`, BOB)).error).toContain('no portfolio yet');
  const pager = new Pager(services, () => true);
  const [{ id }] = (await pager.firstPage((await say('/portfolio show details=true', ANN)).card, ANN.channel, ANN.user))
    .buttons;
  expect((await pager.pageOf(id, { ...TERMINAL, ...ANN })).footer[0]).toMatch(/^Page 2 of/);
  await expect(pager.pageOf(id, { ...TERMINAL, ...BOB })).rejects.toThrow('expired');
  await services.store.portfolios.compareAndSet(BOB.user, undefined, await services.store.portfolios.get(ANN.user));
  expect((await say('/portfolio show', BOB)).error).toContain('another key');
  await say('/portfolio delete', ANN);
  await expect(pager.pageOf(id, { ...TERMINAL, ...ANN })).rejects.toThrow('expired');
});

it('offers the model the portfolio only in private, and then shows it weights and no amounts', async () => {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  const { say } = await testApp({ ...market(), ...model.env });
  await say(paste('account number,symbol,quantity', 'X99887766,GOOD,4321', 'X99887766,DEAR,4321'), ANN);
  const bodies = async (question, who) => {
    const from = model.requests.length;
    model.script(calling('portfolio', { action: 'show' }), '{portfolio.grade}.');
    const { text } = await say(question, who);
    return [text, JSON.stringify(model.requests.slice(from).map(({ body }) => body))];
  };
  expect((await bodies('/ask what do I hold?', ANN)).join()).not.toMatch(/GOOD|user's own portfolio/);
  expect((await bodies('/ask what does ann hold? private=true', BOB)).join()).not.toContain('GOOD');
  const [text, sent] = await bodies('/ask what do I hold? private=true', ANN);
  expect([text, sent]).toEqual([expect.stringContaining('$129,630'), expect.stringContaining('{GOOD.weight} 75%')]);
  expect(sent).not.toMatch(/4,?321|129,?630|X99887766/);
});

it.each([
  ['ZAP,Zeppelin Telekom AG,1,,', 'ZAP.DE', 'Zeppelin Telekom', false],
  ['TWIN,Twin Pharma KGaA,1,5,EUR', 'TWIN.DE', 'Twin Pharma KGaA', false],
  ['ALP,Alpenmilch,1,,', 'ALP.SW', 'Alpenmilch', false],
  ['TWIN,Twin Pharma,1,5,EUR', 'TWIN', 'Twin Pharma', false],
  ['ZAP,ZAPPER ENRGY CO COM,1,5,EUR', 'ZAP', 'Zapper Energy', false],
  ['ZAP,Unlisted Werke,1,5,USD', 'ZAP', 'Zapper Energy', true],
  ['ZAP,Unlisted Werke,1,5,EUR', 'ZAP', 'Unlisted Werke', true],
])('tells namesakes apart by name and currency: %s is %s, %s', async (row, symbol, name, doubted) => {
  const stocks = {
    ZAP: { name: 'Zapper Energy' },
    'ZAP.DE': { name: 'Zeppelin Telekom' },
    TWIN: { name: 'Twin Pharma' },
    'TWIN.B': { name: 'Twin Pharma' },
    'TWIN.DE': { name: 'Twin Pharma KGaA' },
    'ALP.SW': { name: 'Alpenmilch' },
  };
  const { say } = await testApp(filesEnv(syntheticMarket({ stocks })));
  const { text } = await say(paste('symbol,name,quantity,average_cost,currency', row), ANN);
  expect(text.includes('Check ZAP: that ticker is Zapper Energy, but the row says "Unlisted Werke"')).toBe(doubted);
  expect((await say('/portfolio show', ANN)).json.holdings).toMatchObject([{ symbol, name }]);
});
