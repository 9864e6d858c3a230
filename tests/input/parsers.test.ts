import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toCsv } from '../../src/input/csv.ts';
import { parseNumber } from '../../src/input/numbers.ts';
import { readTable } from '../../src/input/table.ts';
import { decodeText } from '../../src/input/text.ts';
import { parseDate } from '../../src/input/values.ts';

describe('numbers', () => {
  it.each([
    ['en-US', '.'],
    ['en-IN', '.'],
    ['de-CH', '.'],
    ['de-DE', ','],
    ['fr-FR', ','],
    ['sv-SE', ','],
  ])('are read back as %s writes them', (locale, mark) => {
    const { format } = new Intl.NumberFormat(locale);
    fc.assert(
      fc.property(fc.integer(), (n) => {
        expect(parseNumber(format(n / 1000), mark)).toBe(n / 1000);
      }),
    );
  });

  it('may carry a currency, brackets or an exponent', () => {
    expect(['$12', '(3.5)', '1e3', '0,125', '7-'].map((text) => parseNumber(text, 'plain'))).toEqual([
      12, -3.5, 1000, 0.125, -7,
    ]);
  });

  it.each(['', '1,234', '0x10', '1e999', 'Infinity', '1.2.3', '--1', '12abc'])('do not include %j', (text) => {
    expect(() => parseNumber(text, 'plain')).toThrow(/not a number|could be 1234 or 1.234/);
  });
});

describe('dates', () => {
  it.each(['2024-03-05', '2024/3/5', '20240305', '5.3.2024', '5 Mar 2024', 'March 5, 2024', '2024-03-05T16:00:00Z'])(
    'include %s',
    (text) => expect(parseDate(text)).toBe('2024-03-05'),
  );

  it.each(['03/05/2024', '2023-02-29', '5 Foo 2024'])('do not include %s', (text) => {
    expect(() => parseDate(text)).toThrow(/YYYY-MM-DD/);
  });
});

it.each([
  ['UTF-8 with a mark', Buffer.from('\ufeffé€\r\nb')],
  ['UTF-16LE', Buffer.from('\ufeffé€\r\nb', 'utf16le')],
  ['UTF-16BE', Buffer.from('\ufeffé€\nb', 'utf16le').swap16()],
  ['Windows-1252', Buffer.from([0xe9, 0x80, 0x0d, 0x62])],
])('decodes %s', (_, bytes) => {
  expect(decodeText(bytes, 'a.csv')).toBe('é€\nb');
});

describe('tables', () => {
  function read(text) {
    const rows = [];
    const bad = readTable(text, 'a.csv', ['symbol'], (row) => rows.push([row.required('symbol'), row.number('size')]));
    return { rows, bad: bad.map((each) => each.message) };
  }

  it('keep any quoted text, under any delimiter', () => {
    const names = fc.array(fc.string({ unit: fc.constantFrom(...'a,;|"\t\n é') }), { minLength: 1 });
    fc.assert(
      fc.property(names, fc.constantFrom(...',;|\t'), (texts, delimiter) => {
        const lines = texts.map((text, i) => `"x${text.replaceAll('"', '""')}x"${delimiter}${i}`);
        const { rows } = read([`Symbol${delimiter}Size`, ...lines].join('\n'));
        expect(rows).toEqual(texts.map((text, i) => [`x${text}x`, i]));
      }),
    );
  });

  it('skip titles, learn the decimal mark, and keep NA as a symbol', () => {
    expect(read('My list\n\nsymbol;size\nNA;1.234\nB;0,5\nC;n/a\n').rows).toEqual([
      ['NA', 1234],
      ['B', 0.5],
      ['C', undefined],
    ]);
  });

  it('name the line of a bad row', () => {
    expect(read('symbol,size\nA,1\n\nB,1,2\nC,3').bad).toEqual(['a.csv line 4: it has 3 cells, and the header has 2.']);
  });

  it.each([
    ['code,size\nA,1', /no header row that names symbol/],
    ['symbol,size,Size\nA,1,2', /size comes twice/],
    ['symbol,size\nA,1\n"B,2', /line 3: a quote is opened/],
    ['symbol,size\nA,x\nB,y\nC,1', /line 2.*Most of the file's rows are bad/],
  ])('refuse %j whole', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  it('are written so that a formula stays text and a negative number a number', () => {
    expect(parse(toCsv([['=1+1', '@a', 'a,"b"', -1, null]]))).toEqual([["'=1+1", "'@a", 'a,"b"', '-1', '']]);
  });
});
