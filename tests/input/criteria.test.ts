import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseCriteria, showOverrides } from '../../src/input/criteria.ts';
import { UserError } from '../../src/lib/errors.ts';
import { ASSET_TYPES } from '../../src/scoring/registry.ts';

const parse = (raw) => parseCriteria(raw, ASSET_TYPES);

it.each([
  [{ min_roe: '25%' }, { stock_min_roe: 0.25 }],
  [{ min_roe: '0,25' }, { stock_min_roe: 0.25 }],
  [{ MIN_ROE: '0.25' }, { stock_min_roe: 0.25 }],
  [{ etf_max_expense_ratio: 0.1 }, { etf_max_expense_ratio: 0.001 }],
  [{ min_aum_billions: '$500m' }, { etf_min_aum_billions: 0.5, mutual_fund_min_aum_billions: 0.5 }],
  [{ etf_required_regions: 'europe, ch' }, { etf_required_regions: ['CH', 'EU'] }],
  [
    { stock_min_market_cap_billions: 2, min_market_cap_billions: 5 },
    { stock_min_market_cap_billions: 2, crypto_min_market_cap_billions: 5 },
  ],
])('reads %o as %o', (raw, expected) => {
  expect(parse(raw)).toEqual(expected);
});

it.each([
  [{ min_roe: '25' }, /did you mean 25%\?/i],
  [{ max_expense_ratio: 0 }, /out of range \(above 0%, up to 2%\)/],
  [{ min_roe: '5bn' }, /wrong unit/],
  [{ min_reo: 0.2 }, /Did you mean min_roe\?/],
  [{ risk_averse: 'maybe' }, /not true or false/],
  [{ required_regions: 'constructor' }, /is not US, EU or CH/],
])('refuses %o with the cause', (raw, message) => {
  expect(() => parse(raw)).toThrow(message);
});

it('reads back what it shows, and answers any other text with a user error', () => {
  const names = fc.constantFrom(...ASSET_TYPES.flatMap((type) => Object.keys(type.criteria)));
  const amounts = fc.tuple(fc.nat(3000), fc.constantFrom('', '%', 'm')).map(([n, unit]) => `${n / 1000}${unit}`);
  fc.assert(
    fc.property(names, fc.oneof(amounts, fc.string()), (name, text) => {
      let overrides = {};
      try {
        overrides = parse({ [name]: text });
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
      const shown = showOverrides(overrides, ASSET_TYPES).map((pair) => pair.split('='));
      expect(parse(Object.fromEntries(shown))).toEqual(overrides);
    }),
    { numRuns: 1000 },
  );
});
