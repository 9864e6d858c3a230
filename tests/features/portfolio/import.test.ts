import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { portfolioCsv } from '../../../src/features/portfolio/edit.ts';
import { UserError } from '../../../src/lib/errors.ts';
import { LIMITS } from '../../../src/lib/limits.ts';
import { held, read } from './reading.ts';

describe('a text file', () => {
  it.each([
    ['a plain sheet', 'symbol,quantity\nKO,12\nPEP,0.5', 'KO 12; PEP 0.5'],
    ['columns in any order', 'Shares,Note,Ticker\n12,mine,KO', 'KO 12'],
    ['rows with no header', 'KO 12\nPEP: 3\nBTC,0.125\nMCD\t7', 'KO 12; PEP 3; BTC 0.125; MCD 7'],
    ['German numbers', 'ISIN;Stück;Kurs\nDE0007164600;1.200;98,5', 'DE0007164600 1200'],
    ['thousands that a price explains', 'symbol,qty,price\nKO,"1,200",61.25', 'KO 1200'],
    ['full-width characters', 'Symbol,Qty （Quantity）\nKO,１２', 'KO 12'],
    ['a declared separator', 'sep=|\nsymbol|units\nKO|2', 'KO 2'],
    ['an ISIN among the names', 'Security,Units\nSAP SE DE0007164600,4', 'DE0007164600 4'],
    ['a row of words that are headings', 'symbol,kind,quantity\nCOIN,stock,2020\nKO,stock,1', 'COIN 2020; KO 1'],
    ['a company whose ticker is CASH', 'symbol,name,qty\nCASH,Pathward Financial,3\nCash,,90', 'CASH 3'],
    ['lots under their sum', 'Level of detail,Symbol,Qty\nSummary,KO,5\nLot,KO,2\nLot,KO,3', 'KO 5'],
    ["a tracker's sales", 'Symbol,Current Price,Quantity,Action\nKO,1,5,BUY\nKO,1,4,BUY\nKO,1,6,SELL', 'KO 3'],
    ["London's tickers", 'symbol,qty,currency\nBA.,1,\nTSCO,2,GBX\nBA,3,USD', 'BA.L 1; TSCO.L 2; BA 3'],
  ])('is read with %s', async (_what, text, expected) => {
    expect(await held(text)).toBe(expected);
  });

  const french = 'Libellé;Quantité\r\nSociété Générale;2,5\r\n';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${french}`), 0],
    ['UTF-16', Buffer.from(`\ufeff${french}`, 'utf16le'), 0],
    ['big-endian UTF-16', Buffer.from(`\ufeff${french}`, 'utf16le').swap16(), 0],
    ['Windows-1252', Buffer.from(french, 'latin1'), 1],
  ])('is read in %s', async (_what, bytes, notes) => {
    expect([await held(bytes), (await read(bytes)).notes.length]).toEqual(['Société Générale 2.5', notes]);
  });

  it('has each row of several accounts imported or listed, and no account number kept', async () => {
    const rows = [
      ['Holdings of Z55501234', 'not in a table'],
      ['Symbol,Name,Quantity,Account'],
      ['KO,Held in 9Q-771,4,9Q-771', 'held'],
      ['Cash,,250,9Q-771', 'cash'],
      ['SPAXX,Government fund,80,9Q-771', 'money-market'],
      ['KO 270115C00070000,,1,9Q-771', 'option'],
      [',Treasury note 2031,1000,9Q-771', 'bond'],
      ['PEP,,-3,9Q-771', 'short'],
      ['MCD,,0,9Q-771', 'zero'],
      ['MMM,,some,9Q-771', 'not a number'],
      ['Total,,1332,', 'total'],
      ['Z55501234', 'heading'],
      ['Ticker,Units'],
      ['Account number,555012', 'account'],
      ['Z55501234,5', 'account'],
      ['KO,6', 'held'],
    ];
    const result = await read(rows.map(([row]) => row).join('\n'));
    const fates = [...result.positions.map(({ line }) => ({ line, reason: 'held' })), ...result.skipped];
    expect(fates.sort((a, b) => a.line - b.line)).toMatchObject(
      rows.flatMap(([, fate], i) => (fate ? [{ line: i + 1, reason: expect.stringContaining(fate) }] : [])),
    );
    expect(JSON.stringify(result)).not.toMatch(/555012|9Q-771/);
    await expect(read('', 'Z55501234_2026.csv')).rejects.toThrow(/^….csv is empty/);
  });

  it.each([
    ['Avg cost (p)\nSHEL.L,4,2550', { amount: 25.5, currency: 'GBP' }],
    ['Avg cost,Currency\nSHEL.L,4,2550,GBp', { amount: 25.5, currency: 'GBP' }],
    ['Avg cost\nSHEL.L,4,2550p', { amount: 25.5, currency: 'GBP' }],
    ['Book cost\nSHEL.L,4,£102', { amount: 25.5, currency: 'GBP' }],
    ['Cost basis\nKO,4,$240', { amount: 60 }],
    ['Avg cost\nSHEL.L,4,2550', undefined],
    ['Avg cost,Asset Type\nSHEL.L,4,2550,Stock', undefined],
    ['Avg cost\nGB00BP6MXD84,4,2550', undefined],
  ])('gives the cost of one unit, or says that it is unclear (%#)', async (rest, cost) => {
    const { positions, notes } = await read(`Symbol,Quantity,${rest}`);
    expect([positions[0].cost, notes]).toEqual([cost, cost ? [] : [expect.stringContaining('cost is left out')]]);
  });

  it.each([
    ['symbol;quantity\nKO;1.200', /line 2: the quantity "1.200" could be 1.2 or 1200: write it without/],
    ['symbol,quantity\nKO,"1,200"', /line 2: the quantity "1,200" could be 1200 or 1.2/],
    ['symbol,quantity\nKO,1,200', /line 2 has 3 cells/],
    ['KO,12,5', /line 1 is more than a symbol and a quantity/],
    ['symbol,amount\nKO,$500', /line 2: .* is money or a weight/],
    ['symbol,quantity\nKO,1e99', /too large/],
    ['symbol,quantity,quantity\nKO,1,2', /comes twice/],

    ['My list\nsymbol,quantity\nCash,5', /no holdings. Line 3 is skipped: cash/],
    ['symbol,price\nKO,61', /no header row with a symbol or ISIN and a quantity/],
    ['symbol,quantity\n"KO,1', /line 2: a quote is opened/],
    ['symbol,quantity\n\n"PEP",2\n,\n\n"KO,1\n\n', /line 6: a quote is opened/],
    ['%PDF-1.7', /is a PDF/],
    [`symbol,quantity\n${'x,'.repeat(300)}`, /line 2 has more than 256 columns/],
    ['x'.repeat(LIMITS.portfolioFileBytes + 1), /larger than the limit of 1 MiB/],
    [`symbol,quantity\n${'KO,1\n'.repeat(LIMITS.portfolioRows + 1)}`, /limit of 5,000 rows/],
  ])('is refused with the cause (%#)', async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  it('may have as many rows as the limit, and a cell that fills the file', async () => {
    const full = await read(`symbol,quantity\n${'KO,1\n'.repeat(LIMITS.portfolioRows)}`);
    expect(full.positions).toHaveLength(LIMITS.portfolioRows);
    expect(await held(`symbol,quantity,name\nKO,1,${'1-'.repeat(500_000)}`)).toBe('KO 1');
  });
});

describe('a workbook', () => {
  const text = (at, value) => `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const header = `<row r="1">${text('A1', 'Ticker')}${text('C1', 'Shares')}</row>`;
  const workbook = (first, second = '', state = 'hidden') =>
    zipSync({
      'xl/workbook.xml': strToU8(`<workbook><sheet r:id="a"/><sheet state="${state}" r:id="b"/></workbook>`),
      'xl/_rels/workbook.xml.rels': strToU8(
        '<Relationship Id="a" Target="worksheets/1.xml"/><Relationship Id="b" Target="/xl/worksheets/2.xml"/>',
      ),
      'xl/sharedStrings.xml': strToU8('<sst><si><r><t>K</t></r><r><t>&#79;</t></r></si></sst>'),
      'xl/worksheets/1.xml': strToU8(`<sheetData>${first}</sheetData>`),
      'xl/worksheets/2.xml': strToU8(`<sheetData>${second}</sheetData>`),
    });
  const ko = `${header}<row r="4"><c r="A4" t="s"><v>0</v></c><c r="B4"/><c r="C4"><f>9/8</f><v>1.125</v></c></row>`;
  const pep = `${header}<row>${text('A2', 'PEP')}${text('C2', '3')}</row>`;

  it('gives the stored numbers of its visible sheets', async () => {
    expect((await read(workbook(ko, pep))).positions).toEqual([{ line: 4, symbol: 'KO', quantity: 1.125 }]);
    expect(await held(workbook(ko, pep, 'visible'))).toBe('KO 1.125; PEP 3');
  });

  it('has the rows of a sheet with no header listed', async () => {
    const { skipped } = await read(workbook(ko, pep.replace(header, ''), 'visible'));
    expect(skipped).toMatchObject([{ line: 1, reason: 'not in a table of positions' }]);
  });

  it('is refused when it unpacks past the limit, is cut short, or is some other archive', async () => {
    await expect(read(workbook(' '.repeat(11 * LIMITS.portfolioFileBytes)))).rejects.toThrow('more than 10 MiB');
    await expect(read(workbook(ko).subarray(0, 300))).rejects.toThrow('damaged workbook');
    await expect(read(zipSync({ 'a.txt': strToU8('a') }))).rejects.toThrow('not an .xlsx workbook');
  });
});

describe('any portfolio', () => {
  const runs = { seed: 6, numRuns: 200 };
  const symbol = fc.stringMatching(/^Q[A-W]{1,4}$/).filter((each) => each !== 'QTE');
  const quantity = fc.integer({ min: 1, max: 2e9 }).map((each) => each / 1000);

  it('is read right or refused as ambiguous, whatever its separator, number style and encoding', async () => {
    const styles = fc.record({
      separator: fc.constantFrom(',', ';', '\t'),
      locale: fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH'),
      encoding: fc.constantFrom('utf8', 'utf16le'),
      priced: fc.boolean(),
    });
    const rows = fc.array(fc.tuple(symbol, quantity), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(rows, styles, async (rows, { separator, locale, encoding, priced }) => {
      const cells = rows.map(([code, units]) =>
        [code, units, priced ? 9.5 : ''].map((each) => `"${each.toLocaleString(locale)}"`),
      );
      const file = [['Symbol', 'Qty', 'Price'], ...cells].map((row) => row.join(separator)).join('\r\n');
      const found = await held(Buffer.from(`\ufeff${file}`, encoding)).catch((error) => error.message);
      if (priced || !found.includes(' could be ')) expect(found).toBe(rows.map((row) => row.join(' ')).join('; '));
    });
    await fc.assert(property, runs);
  });

  it('comes back from its own export, with names that start like formulas', async () => {
    const holding = fc.record({
      symbol,
      name: fc.stringMatching(/^[=+@-]?[a-z",;é]{1,3}$/),
      quantity: fc.oneof(quantity, fc.constant(2e-8)),
      cost: fc.record({ amount: quantity, currency: fc.constantFrom('GBP', 'EUR') }),
    });
    const property = fc.asyncProperty(fc.array(holding, { minLength: 1 }), async (holdings) => {
      expect((await read(portfolioCsv(holdings))).positions).toMatchObject(holdings);
    });
    await fc.assert(property, runs);
  });

  it('gives positive quantities or a clear refusal, however it is garbled', async () => {
    const piece = fc.constantFrom(...'symbol quantity KO 1 0 - . , ; " ( e Total \n \n \t PK\x03\x04'.split(' '));
    const property = fc.asyncProperty(fc.constantFrom('', 'symbol,qty\nKO,'), fc.array(piece), async (start, rest) => {
      const result = await read(start + rest.join('')).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(UserError);
      else expect(result.positions.every(({ quantity }) => quantity > 0 && quantity < Infinity)).toBe(true);
    });
    await fc.assert(property, runs);
  });
});
