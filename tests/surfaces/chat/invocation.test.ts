import fc from 'fast-check';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../../commands/index.ts';
import { UserError } from '../../../src/lib/errors.ts';
import { splitAssets } from '../../../src/market/asset-list.ts';
import { parseInvocation } from '../../../src/surfaces/chat/invocation.ts';
import { testServices } from '../../support/context.ts';

it.each([
  ['/score AAPL', { symbol: 'AAPL' }],
  ['  SCORE   home depot ', { symbol: 'home depot' }],
  ['/score STX type=coins', { symbol: 'STX', type: 'crypto' }],
  ['/score --type etf BTC --details', { symbol: 'BTC', type: 'etf', details: 'true' }],
  ['/score EURUSD=X', { symbol: 'EURUSD=X' }],
  ['/score AAPL as-of=2024/3/1', { as_of: '2024-03-01' }],
  ['/discover Stocks REGION = eu', { type: 'stock', region: 'eu' }],
  ['/discover sector=health care stock', { type: 'stock', sector: 'health care' }],
  ['/discover stock sector=“real estate” limit=3', { sector: 'real estate', limit: '3' }],
  ['/discover stock region=EU, CH', { region: 'EU, CH' }],
  ['/ask is x=1 "good"? private=yes', { question: 'is x=1 "good"?', private: 'true' }],
])('reads %s', (text, expected) => {
  const { args } = parseInvocation(text);
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, args.text(name)]))).toEqual(expected);
});

it('reads criteria alike from text and from one typed option', () => {
  const expected = { min_roe: '0,25', max_debt_to_equity: '1' };
  expect(parseInvocation('/discover stock MIN_ROE=0,25, max-debt-to-equity=1').args.criteria).toEqual(expected);
  expect(
    parseInvocation({ command: 'discover', values: { criteria: 'min_roe=0,25, max_debt_to_equity=1' } }).args.criteria,
  ).toEqual(expected);
});

it.each([
  ['/scroe AAPL', 'Did you mean /score?'],
  ['/score', 'needs its symbol'],
  ['/score AAPL tpye=stock', 'Did you mean type?'],
  ['/discover stoks', 'Did you mean /discover stock?'],
  ['/discover type=bonds', '"bonds" is not stock, etf, crypto, mutual_fund or all'],
  ['/discover stock limit=many', '"many" is not a whole number'],
  ['/discover stock limit=', 'limit needs a value'],
  ['/discover stock min_reo=1', 'Did you mean min_roe?'],
  ['/discover stock min_roe=1 min_roe=0.5', 'min_roe is given twice'],
  ['/regime now', 'no place for "now"'],
  [`/score ${'A'.repeat(8000)}`, 'at most 8,000 characters'],
])('refuses a bad command and names the cause (%#)', (text, message) => {
  expect(() => parseInvocation(text)).toThrow(message);
});

it.each([
  ['AAPL msft', ['AAPL', 'msft']],
  ['AAPL, MSFT NVDA,', ['AAPL', 'MSFT', 'NVDA']],
  ['home depot vs nike', ['home depot', 'nike']],
  ['"home depot" KO', ['home depot', 'KO']],
])('splits the list %s', async (text, symbols) => {
  expect(await splitAssets(text, (await testServices()).market, { most: 5, comparing: true })).toEqual(symbols);
});

it('parses every example that help gives', () => {
  for (const command of COMMANDS) {
    for (const action of command.actions) {
      for (const example of action.examples) expect(parseInvocation(example).action).toBe(action);
    }
  }
});

it('parses any text, or refuses it in words meant for the user', () => {
  const piece = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('=', '"', '--', ' ', 'limit', 'min_roe', '__proto__', 'constructor'),
  );
  fc.assert(
    fc.property(fc.constantFrom(...COMMANDS), fc.array(piece), (command, pieces) => {
      try {
        expect(parseInvocation(`/${command.name} ${pieces.join('')}`).command).toBe(command);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    }),
    { numRuns: 2000 },
  );
});

it.each([
  ['/watch NVDA', 'Did you mean /watch add NVDA?'],
  ['/watch delete NVDA', 'Did you mean /watch remove?'],
  ['/alerts off', 'Did you mean /alerts pause?'],
  ['/criteria min_roe=25%', 'min_roe goes with /criteria set'],
  ['/alerts digest=weekly', 'digest goes with /alerts set'],
  ['/portfolio add bank of america', 'needs its quantity'],
])('says what to type for %s', (text, advice) => {
  expect(() => parseInvocation(text)).toThrow(advice);
});

it('takes --help after a command', () => {
  const { command, args } = parseInvocation('/score --help');
  expect([command.name, args.text('topic')]).toEqual(['help', 'score']);
});

it('takes a criterion written as a flag and its value', () => {
  expect(parseInvocation('/discover stock --min-roe 25% --limit 3').args.criteria).toEqual({ min_roe: '25%' });
});
