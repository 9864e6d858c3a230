// Each limit on input, at its edge: the largest that is taken, and the smallest that is refused.
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { faultOfText } from '../../src/agent/text/check.ts';
import { readPositions } from '../../src/features/portfolio/import/read.ts';
import { parseNumber } from '../../src/input/numbers.ts';
import { parseSymbol } from '../../src/market/symbols.ts';
import { parseInvocation } from '../../src/surfaces/chat/invocation.ts';
import { withDotEnv } from '../../src/surfaces/cli/dot-env.ts';
import { member } from '../features/alerts/watching.ts';
import { testApp } from '../support/chat.ts';
import { aplus } from '../support/cli.ts';
import { filesEnv, scratchFolder } from '../support/context.ts';
import { SECRET } from '../support/server.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { servedApi } from '../surfaces/rest/set-up.ts';

const [KIB, MIB] = [1024, 1024 * 1024];
const FIGURES = JSON.stringify({
  symbol: 'X',
  asset_type: 'etf',
  fundamental_data: { expense_ratio: 0.05, aum: 5e9, tracking_error: 0.001, history_years: 5 },
});
const tickers = (count) => Array.from({ length: count }, (_, i) => `X${i}`);
const read = (text) => readPositions(Buffer.from(text), 'file');

async function say(command, env = {}, scope = {}) {
  const { error } = await (await testApp(env)).say(command, scope);
  if (error) throw new Error(error);
}

async function cli(args, options) {
  const { code, stderr } = await aplus(args, options);
  if (code !== 0) throw new Error(stderr);
}

function dotEnv(bytes) {
  const folder = scratchFolder();
  writeFileSync(join(folder, '.env'), '#'.repeat(bytes));
  return withDotEnv({}, folder);
}

function workbook(unpackedBytes) {
  const row = (a, b) => `<row><c t="str"><v>${a}</v></c><c t="str"><v>${b}</v></c></row>`;
  const [book, links] = ['<sheet r:id="a"/>', '<Relationship Id="a" Target="worksheets/1.xml"/>'];
  const sheet = (row('symbol', 'quantity') + row('KO', 1)).padEnd(unpackedBytes - book.length - links.length);
  return zipSync({
    'xl/workbook.xml': strToU8(book),
    'xl/_rels/workbook.xml.rels': strToU8(links),
    'xl/worksheets/1.xml': strToU8(sheet),
  });
}

async function post(bytes) {
  const { status, text } = await (await servedApi()).call('grade', { body: FIGURES.padEnd(bytes) });
  if (status !== 200) throw new Error(text);
}

function backtest(count) {
  const stocks = Object.fromEntries(tickers(count).map((symbol) => [symbol, {}]));
  return say(`/backtest symbols=${tickers(count)}`, filesEnv(syntheticMarket({ stocks, start: '2022-09-01' })));
}

const SIX = ['AAPL', 'MSFT', 'NVDA', 'VOO', 'VTI', 'BTC'];
const rowsOf = (count) =>
  `symbol,quantity\n${tickers(count)
    .map((symbol) => `${symbol},1\n`)
    .join('')}`;
const SIGNING = { env: { DISCOVERY_JWT_SECRET: SECRET } };

it.each([
  ['commandCharacters', 8000, (n) => parseInvocation('/score AAPL'.padEnd(n)), '8,000 characters'],
  ['symbolCharacters', 80, (n) => parseSymbol('A'.repeat(n)), '80 characters'],
  ['numberCharacters', 40, (n) => parseNumber('1.'.padEnd(n, '0'), 'plain'), 'over 40 characters'],
  ['comparedAssets', 5, (n) => say(`/compare ${SIX.slice(0, n)}`), '2 to 5 assets'],
  ['discoveryResults', 200, (n) => say(`/discover stock limit=${n}`), '1 to 200'],
  ['backtestSymbols', 50, backtest, 'at most 50 assets'],
  ['portfolioFileBytes', MIB, (n) => read('symbol,quantity\nKO,1'.padEnd(n)), 'limit of 1 MiB'],
  ['workbookBytes', 10 * MIB, (n) => read(workbook(n)), 'more than 10 MiB'],
  ['portfolioRows', 5000, (n) => read(rowsOf(n)), '5,000 rows'],
  ['portfolioColumns', 256, (n) => read(`symbol,quantity${',x'.repeat(n - 2)}\nKO,1`), '256 columns'],
  ['portfolioHoldings', 500, (n) => say(`/portfolio import ${rowsOf(n)}`, {}, member()), '500 holdings'],
  ['gradeFileBytes', 64 * KIB, (n) => cli('grade -', { input: FIGURES.padEnd(n) }), 'limit of 64 KiB'],
  ['settingsFileBytes', 64 * KIB, dotEnv, 'limit of 64 KiB'],
  ['apiBodyBytes', 64 * KIB, post, 'over 64 KiB'],
  ["a token's days", 3650, (n) => cli(`token --days ${n}`, SIGNING), 'at most 3650'],
])('takes %s up to %i, and refuses one more', async (_, limit, attempt, message) => {
  await attempt(limit);
  await expect(async () => attempt(limit + 1)).rejects.toThrow(message);
});

it('takes a question of 1,000 characters, and refuses one more', async () => {
  const { say } = await testApp();
  expect((await say(`/ask ${'w'.repeat(1000)}`)).error ?? '').not.toContain('characters');
  expect((await say(`/ask ${'w'.repeat(1001)}`)).error).toContain('1,000 characters');
});

it("shows a model's text of 2,000 characters, and none longer", () => {
  const faultIn = (length) => faultOfText('a'.repeat(length))?.reason;
  expect([faultIn(2000), faultIn(2001)]).toEqual([undefined, expect.stringContaining('too long')]);
});

it('reads the first 300 characters of a cell', async () => {
  const isinAfter = async (length) =>
    (await read(`symbol,quantity,isin\nKO,1,${'-'.repeat(length)}US0378331005`)).positions[0].isin;
  expect([await isinAfter(288), await isinAfter(289)]).toEqual(['US0378331005', undefined]);
});

it('lists 20 of 21 A+ assets in JSON, and counts them all', async () => {
  const stocks = Object.fromEntries(tickers(21).map((symbol) => [symbol, {}]));
  const { json } = await (await testApp(filesEnv(syntheticMarket({ stocks })))).say('/discover stock');
  expect([json.a_plus_candidates.length, json.total_a_plus]).toEqual([20, 21]);
});

it('refuses a data file one byte over 400 MiB', async () => {
  const folder = syntheticMarket({ stocks: { GOOD: {} } });
  truncateSync(join(folder, 'stock/assets.csv'), 400 * MIB + 1);
  await expect(say('/score GOOD', filesEnv(folder))).rejects.toThrow('limit of 400 MiB');
});
