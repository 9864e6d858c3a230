// Inputs that once broke a parser, cut down to their cause.
import { strToU8, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { loadConfig } from '../../src/config.ts';
import { readPositions } from '../../src/features/portfolio/import/read.ts';
import { score, UserError } from '../../src/index.ts';
import { parseSymbol } from '../../src/market/symbols.ts';
import { parseInvocation } from '../../src/surfaces/chat/invocation.ts';
import { SUPPLIED, WORKBOOK } from './samples.js';

const SHEET = 'xl/worksheets/1.xml';

function readSheet(edit) {
  const parts = Object.entries({ ...WORKBOOK.parts, [SHEET]: edit(WORKBOOK.parts[SHEET]) });
  return readPositions(zipSync(Object.fromEntries(parts.map(([path, xml]) => [path, strToU8(xml)]))), 'file');
}

const scored = (more) => () => score({ ...SUPPLIED[1], ...more });
const LONG = 'a'.repeat(3000);

it.each([
  ['a symbol that unfolds past its limit', () => parseSymbol('ﷺ'.repeat(5)), 'at most 80'],
  [
    'a long criterion given twice',
    () => parseInvocation({ command: 'discover', values: { criteria: `${LONG}=1 ${LONG}=1` } }),
    'given twice',
  ],
  [
    'a file full of quoted line breaks',
    () => readPositions(Buffer.from(`symbol,quantity\n${'"\n"\n'.repeat(250_000)}`), 'file'),
    '5,000 rows',
  ],
  ['a long unknown key', scored({ [LONG]: 1 }), 'unknown key'],
  ['a regime that is an object', scored({ market_context: { regime: { toString: 1 } } }), 'single value'],
  ['a figure whose percentage overflows', scored({ fundamental_data: { roe: 1e308 } }), 'roe: 1e+308 is too large'],
])('refuses %s in a few words', async (_, parse, cause) => {
  const error = await Promise.resolve()
    .then(parse)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toContain(cause);
  expect(error.message.length).toBeLessThan(250);
});

it.each(['1e309', '-2', '2.5'])("counts a workbook's rows itself where one is numbered %s", async (number) => {
  const { positions } = await readSheet((xml) => xml.replace('<row r="2">', `<row r="${number}">`));
  expect(positions).toMatchObject([{ line: 2, symbol: 'KO' }]);
});

it('reads a long cell once, however often it is closed', async () => {
  const cell = `<c t="str"><v>${'&lt;'.repeat(100_000)}</v>${'</c>'.repeat(100_000)}`;
  const { positions } = await readSheet((xml) => xml.replace('</row>', `${cell}</row>`));
  expect(positions).toMatchObject([{ symbol: 'KO', quantity: 1.125 }]);
});

it('trims the slashes that end an address without searching again from each one inside it', () => {
  const address = `http://host.example${'/'.repeat(1_000_000)}api`;
  expect(loadConfig({ SLACK_API_URL: `${address}//` }).SLACK_API_URL === address).toBe(true);
});
