import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fieldsOf, findField } from '../../src/fields/catalog.ts';
import { expressionOf, showBasis, showValue } from '../../src/fields/expression.ts';
import { queryOf } from '../../src/fields/query.ts';
import { UserError } from '../../src/lib/errors.ts';
import { ASSET_TYPES, typeNamed } from '../../src/scoring/registry.ts';

const STOCK = typeNamed('stock');

/** A made-up company. Its trailing year has no inventory, and one euro is two dollars. */
const company = (currency = 'USD') => ({
  snapshot: {
    figures: { revenue: currency === 'USD' ? 1200 : 2400, market_cap: 4800, profit_margin: 0.25, roe: 0.4 },
    price: { value: 60, currency, date: '2025-08-01' },
    range: { low: 40, high: 80 },
    returns: { '5y': 0.5, '1y': 0.1, ytd: 0.07 },
    yearReturns: { 2022: -0.2 },
    statements: {
      currency,
      years: [
        { periodEnd: '2024-01-02', revenue: 800, capex: 0, netIncome: 80 },
        { periodEnd: '2024-12-31', revenue: 1000, capex: 50, debt: 300, lines: { inventory: 200 } },
      ],
      quarters: [{ periodEnd: '2025-06-30', revenue: 1200, capex: 120, debt: 600, lines: { eps: 3 } }],
    },
    earlierYears: { currency, years: [{ periodEnd: '2015-12-31', revenue: 250 }] },
  },
});
const evaluate = (text, subject = company()) => expressionOf(STOCK, text).evaluate(subject);

it.each([
  ['capex/revenue', 0.1, '0.1'],
  ['revenue[2024]/revenue[2015]-1', 3, '3'],
  ['revenue[2023]', 800, '$800'],
  ['Sales[FY2024] − capex[2024]', 950, '$950'],
  ['10000*(1+return_5y)', 15_000, '15,000'],
  ['return[2022]', -0.2, '-20%'],
  ['return[2025]', 0.07, '+7%'],
  ['return', 0.1, '+10%'],
  ['margin[2023]', 0.1, '10%'],
  ['(roe+margin)/2', 0.325, '32.5%'],
  ['from_high', -0.25, '-25%'],
  ['from_low', 0.5, '+50%'],
  ['price/eps', 20, '20'],
  ['debt/revenue', 0.5, '0.5'],
  ['-capex*-2+1k', 1240, '$1.24k'],
  // The trailing year lacks one side, so both come from the fiscal year.
  ['inventory/revenue', 0.2, '0.2'],
])('works out %s', (text, value, shown) => {
  const evaluated = evaluate(text);
  expect(evaluated.figure.value).toBeCloseTo(value, 10);
  expect(showValue(evaluated)).toBe(shown);
});

it('shows the inputs of a calculation', () => {
  expect(showBasis(evaluate('capex/revenue'))).toBe('capex $120, revenue $1.2k; 12 months to 2025-06-30');
});

it.each([
  ['research/revenue', 'its research spending is unknown'],
  ['revenue[2019]*0', 'its revenue in 2019 is unknown'],
  ['revenue/capex[2023]', 'it divides by zero'],
  ['1/(1/capex[2023])', 'it divides by zero'],
])('has no value for %s', (text, why) => {
  expect(evaluate(text)).toMatchObject({ unknown: expect.stringContaining(why) });
  expect(evaluate(text).figure).toBeUndefined();
});

it('takes a price in doubt for unknown', () => {
  expect(evaluate('price', { snapshot: { ...company().snapshot, priceDoubt: 'why' } }).figure).toBeUndefined();
});

describe('for a company that reports in euros', () => {
  it('keeps a ratio and an amount in euros, and compares the amount in dollars', () => {
    expect(evaluate('capex/revenue', company('EUR')).figure.value).toBe(0.1);
    expect(showValue(evaluate('capex', company('EUR')))).toBe('€120');
    expect(expressionOf(STOCK, 'capex').value(company('EUR'))).toBe(240);
  });

  it("converts today's amounts, and never a past year's", () => {
    expect(evaluate('market_cap/revenue', company('EUR')).figure.value).toBe(2);
    expect(evaluate('market_cap/revenue[2024]', company('EUR')).unknown).toBe('it would mix USD and EUR');
  });
});

it.each([
  ['capex/', 'Expected a field or a number at character 7: "capex/▸"'],
  ['(capex/revenue', 'Expected ")" at character 15'],
  ['capex)/revenue', 'Expected + - * or / at character 6: "capex▸)/revenue"'],
  ['capex/revenu', '"capex/▸revenu". "revenu" is not a metric. Did you mean revenue?'],
  ['revenue[19]', 'Expected a year and "]" at character 9'],
  ['beta[2019]', 'beta has no past years'],
  ['sector*2', 'sector is not a number'],
  ['capex+roe', 'An amount of money cannot be added to a ratio at character 6'],
  ['fee*2', 'is a metric of ETFs'],
  ['1+2', 'names no field'],
  ['constructor', 'is not a metric'],
  [`${'('.repeat(11)}roe${')'.repeat(11)}`, 'nested over 10 deep'],
  [`roe${'+1'.repeat(150)}`, 'at most 300 characters'],
])('refuses %s, and points at the place', (text, words) => {
  expect(() => expressionOf(STOCK, text)).toThrow(words);
});

it.each([
  ['capex/revenue>5%', true],
  ['capex / revenue >= 0.2', false],
  ['price<$61', true],
  ['from_high<-20%', true],
  ['revenue[2024]/revenue[2023]-1>30%', false],
  ['research>=0', false],
])('tests the condition %s', (where, passes) => {
  const [condition] = queryOf(STOCK, { where }).conditions;
  expect(condition.passes(condition.expression.value(company()))).toBe(passes);
});

it('tells apart prices that are smaller than the margin for rounding', () => {
  const [{ passes }] = queryOf(typeNamed('crypto'), { where: 'price<0.0000000009' }).conditions;
  expect([passes(8e-10), passes(9e-10)]).toEqual([true, false]);
});

it('defines every field in one sentence or two, and finds it by its name and each alias', () => {
  for (const type of ASSET_TYPES) {
    for (const field of fieldsOf(type)) {
      expect(field.definition, field.name).not.toBe(`Its ${field.label}.`);
      for (const word of [field.name, ...(field.aliases?.split(' ') ?? [])])
        expect(findField(type, word), word).toBe(field);
    }
  }
});

const LEAVES = { roe: 0.4, profit_margin: 0.25, return_5y: 0.5, 2: 2, 0.5: 0.5 };
const SIGNS = { '+': (a, b) => a + b, '-': (a, b) => a - b, '*': (a, b) => a * b, '/': (a, b) => a / b };

/** A tree that is written with only the brackets that precedence needs, and worked out apart from the parser. */
const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...Object.entries(LEAVES)).map(([text, value]) => ({ text, value, rank: 3 })),
    fc.tuple(tie('tree'), fc.constantFrom(...Object.keys(SIGNS)), tie('tree')).map(([left, sign, right]) => {
      const rank = '+-'.includes(sign) ? 1 : 2;
      const part = ({ text }, bracketed) => (bracketed ? `(${text})` : text);
      const value = SIGNS[sign](left.value, right.value);
      const text = `${part(left, left.rank < rank)} ${sign} ${part(right, right.rank <= rank)}`;
      return { text, value: Number.isFinite(value) ? value : Number.NaN, rank };
    }),
  ),
}));

it('agrees with plain arithmetic on any tree', () => {
  fc.assert(
    fc.property(tree, ({ text, value }) => {
      fc.pre(/[a-z]/.test(text));
      expect(evaluate(text).figure?.value).toBe(Number.isNaN(value) ? undefined : value);
    }),
  );
});

it('gives any text a finite value, no value or a short error', () => {
  const pieces = fc.constantFrom(
    ...'capex revenue roe price sector 1 0 1e308 . % bn [ ] 2024 ( ) + - * / $ _ é'.split(' '),
    ' ',
  );
  const texts = fc.oneof(
    fc.array(pieces, { maxLength: 12 }).map((parts) => parts.join('')),
    fc.string({ unit: 'binary' }),
  );
  fc.assert(
    fc.property(texts, (text) => {
      let value: unknown;
      try {
        value = evaluate(text).figure?.value;
      } catch (error) {
        return error instanceof UserError && error.message.length < 300;
      }
      return typeof value !== 'number' || Number.isFinite(value);
    }),
    { numRuns: 5000 },
  );
});
