import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { money } from '../../src/lib/format.ts';
import { checklist } from '../../src/scoring/checklist.ts';
import { gradeOf, showScore } from '../../src/scoring/grades.ts';
import { explain } from '../../src/scoring/rationale.ts';
import { gradeOnly, gradeWith, PERFECT } from './supplied.ts';

/** Each metric's component, its weight, and the figures that earn no points and half of them. */
const TABLES = {
  stock: [
    ['roe', 'fundamental', 0.3, 0, 0.1],
    ['revenue_growth', 'fundamental', 0.25, 0, 0.075],
    ['debt_to_equity', 'fundamental', 0.2, 0.3, 0.15],
    ['fcf_positive', 'fundamental', 0.15, false],
    ['profit_margin', 'fundamental', 0.1, 0, 0.05],
    ['price_vs_200d', 'technical', 0.35, -0.15, -0.075],
    ['ma50_vs_200d', 'technical', 0.25, -0.1, -0.05],
    ['return_12m', 'technical', 0.3, -0.15, -0.025],
    ['rsi_14', 'technical', 0.1, 20, 27.5],
    ['rsi_14', 'technical', 0.1, 90, 82.5],
    ['lowest_roe', 'quality', 0.25, 0, 0.1],
    ['fcf_growth', 'quality', 0.2, -0.1, -0.025],
    ['operating_margin', 'quality', 0.2, 0, 0.1],
    ['cash_conversion', 'quality', 0.15, 0.4, 0.6],
    ['dilution', 'quality', 0.1, 0.06, 0.04],
    ['revenue', 'quality', 0.1, 1e8, Math.sqrt(1e8 * 2e9)],
    ['volatility', 'risk', 0.35, 0.7, 0.525],
    ['max_drawdown', 'risk', 0.35, 0.55, 0.4],
    ['beta', 'risk', 0.15, 2.5, 1.9],
    ['price_earnings', 'risk', 0.15, 80, 57.5],
  ],
  etf: [
    ['expense_ratio', 'fundamental', 0.4, 0.15, 0.1125],
    ['aum', 'fundamental', 0.3, 0, 5e8],
    ['tracking_error', 'fundamental', 0.2, 0.002, 0.0015],
    ['history_years', 'fundamental', 0.1, 0, 2.5],
    ['structure', 'quality', 0.35, 'leveraged', 'options'],
    ['top10_weight', 'quality', 0.3, 0.8, 0.625],
    ['expense_ratio', 'quality', 0.2, 1, 0.525],
    ['traded_value', 'quality', 0.15, 1e5, Math.sqrt(1e5 * 5e6)],
    ['volatility', 'risk', 0.4, 0.4, 0.29],
    ['max_drawdown', 'risk', 0.4, 0.4, 0.275],
    ['beta', 'risk', 0.2, 1.8, 1.45],
  ],
  crypto: [
    ['market_cap', 'fundamental', 0.3, 0, 5e9],
    ['daily_volume', 'fundamental', 0.2, 0, 2.5e8],
    ['age_months', 'fundamental', 0.2, 0, 18],
    ['institutional_adoption', 'fundamental', 0.15, false],
    ['real_utility', 'fundamental', 0.15, false],
    ['commits_4w', 'quality', 0.3, 1e-9, 15],
    ['circulating_share', 'quality', 0.25, 0.4, 0.6],
    ['turnover', 'quality', 0.25, 0.002, 0.0085],
    ['age_months', 'quality', 0.2, 12, 42],
    ['volatility', 'risk', 0.5, 1, 0.75],
    ['max_drawdown', 'risk', 0.5, 0.8, 0.575],
  ],
};

const verdict = (graded, name) => checklist(graded.rubric, graded.figures).find((each) => each.name === name).verdict;

describe.each(Object.entries(TABLES))('the %s table', (type, rows) => {
  it.each(rows)('gives %s, in %s, a weight of %d and no points at %s', (metric, component, weight, none, half) => {
    expect(gradeWith(type, { [metric]: none }).components[component]).toBeCloseTo(1 - weight, 6);
    if (half === undefined) return;
    expect(gradeWith(type, { [metric]: half }).components[component]).toBeCloseTo(1 - weight / 2, 6);
  });

  it('never lowers a score, which stays within 0..1, when one metric improves', () => {
    const ramps = rows.filter(([metric, , , none]) => typeof none === 'number' && metric !== 'rsi_14');
    // 0 earns nothing and 1 is the perfect figure. A cash-like volatility, which drops RSI, is out of this range.
    const figure = ([metric, , , none], step) => none + (PERFECT[type][metric] - none) * step;
    const step = fc.double({ min: 0, max: 1, noNaN: true });
    const steps = fc.array(step, { minLength: ramps.length, maxLength: ramps.length });
    const market = fc.constantFrom({}, { vix: 35, inflation: 8 }, { regime: 'bear', interest_rate_change: 1 });
    fc.assert(
      fc.property(steps, fc.nat(ramps.length - 1), step, step, market, (all, index, a, b, context) => {
        const figures = Object.fromEntries(ramps.map((row, i) => [row[0], figure(row, all[i])]));
        const [worse, better] = [Math.min(a, b), Math.max(a, b)].map(
          (each) => gradeWith(type, { ...figures, [ramps[index][0]]: figure(ramps[index], each) }, context).score,
        );
        expect(worse).toBeGreaterThanOrEqual(0);
        expect(better).toBeGreaterThanOrEqual(worse - 1e-12);
        expect(better).toBeLessThanOrEqual(1);
      }),
    );
  });
});

describe('special rules', () => {
  const bank = { industry: 'Regional Banks' };
  it.each([
    ['a bank is not judged on debt', 'stock', { ...bank, debt_to_equity: 9 }, 'fundamental', 1],
    ['a bank is not judged on its operating margin', 'stock', { ...bank, operating_margin: 0 }, 'quality', 1],
    ['a broker is judged on debt', 'stock', { industry: 'Insurance Brokers', debt_to_equity: 9 }, 'fundamental', 0.8],
    ['negative equity drops ROE and fails debt', 'stock', { negative_equity: true }, 'fundamental', 0.5 / 0.7],
    ['a loss on negative equity fails both', 'stock', { negative_equity: true, net_loss: true }, 'fundamental', 0.5],
    ['an insolvent bank fails its lowest ROE', 'stock', { ...bank, negative_equity: true }, 'quality', 0.2 / 0.45],
    ['cash flow that is not positive has no growth', 'stock', { fcf_positive: false }, 'quality', 0.8],
    ['cash flow that turned positive has grown', 'stock', { fcf_growth: -1, fcf_turned_positive: true }, 'quality', 1],
    ['three years of losses convert no cash', 'stock', { net_loss_3y: true }, 'quality', 0.85],
    ['a negative P/E earns nothing', 'stock', { price_earnings: -5 }, 'risk', 0.85],
    ['no P/E after a loss earns nothing', 'stock', { price_earnings: null, net_loss: true }, 'risk', 0.85],
    ['a dividend lifts risk', 'stock', { beta: 3, dividend_yield: 0.015 }, 'risk', 0.875],
    ['a dividend never lifts risk past 1', 'stock', { dividend_yield: 0.09 }, 'risk', 1],
    ['a specialized fund earns 0.8 on structure', 'etf', { focus: 'specialized' }, 'quality', 0.93],
    ['a bond fund has no top 10', 'etf', { holds: 'bonds', top10_weight: 1 }, 'quality', 1],
    ['a cash-like fund has no RSI', 'etf', { volatility: 0.01, rsi_14: 100 }, 'technical', 1],
    ['a reported 0 commits is unknown', 'crypto', { commits_4w: 0 }, 'quality', 1],
  ])('%s', (_, type, changes, component, expected) => {
    expect(gradeWith(type, changes).components[component]).toBeCloseTo(expected, 6);
  });

  it('bars negative equity from A+ at any threshold', () => {
    const graded = gradeWith('stock', { negative_equity: true }, {}, {}, { aPlusThreshold: 0.9 });
    expect(graded).toMatchObject({ score: expect.closeTo(0.9, 6), grade: 'A', aPlus: false });
  });

  it.each(['stablecoin', 'wrapped'])('tells why a %s coin has no grade', (kind) => {
    expect(() => gradeWith('crypto', { kind })).toThrow(new RegExp(`${kind}.* are not graded`));
  });
});

describe('gaps in the data', () => {
  it('count an unknown essential as no points, call it unknown, and make the grade provisional', () => {
    const graded = gradeWith('stock', { debt_to_equity: null });
    expect(graded).toMatchObject({ score: expect.closeTo(0.93), confidence: expect.closeTo(0.93), provisional: true });
    expect(explain(graded).caveats).toEqual(['debt to equity is unknown']);
    expect(verdict(graded, 'max_debt_to_equity')).toBe('fail');
  });

  it('only lower confidence for any other metric', () => {
    const graded = gradeWith('etf', { tracking_error: null });
    expect(graded).toMatchObject({ score: expect.closeTo(1, 6), confidence: expect.closeTo(0.93), aPlus: true });
    expect(verdict(graded, 'max_tracking_error')).toBe('not measured');
  });

  it.each([
    ['confidence under 0.30', { roe: 0.3, revenue_growth: 0.2 }],
    ['no essential', { ...PERFECT.stock, roe: null, revenue_growth: null, debt_to_equity: null, fcf_positive: null }],
  ])('leave no grade with %s', (_, figures) => {
    expect(() => gradeOnly('stock', figures)).toThrow(/too little is known/);
  });
});

describe('supplied figures', () => {
  const cheap = { expense_ratio: 0.05, aum: 5e9, tracking_error: 0.001, history_years: 5 };
  const cheaper = { expense_ratio: 0.03, aum: 3e11, tracking_error: 0.0005, history_years: 20 };

  it('make a cheap, large fund a provisional A+, led by its fee', () => {
    const graded = gradeOnly('etf', cheap);
    expect(graded).toMatchObject({ score: expect.closeTo(1, 6), grade: 'A+', provisional: true, aPlus: false });
    expect(graded.confidence).toBeCloseTo(0.41, 6);
    expect(explain(graded).strengths[0]).toMatch(/^Low expense ratio/);
  });

  it.each([
    [cheaper, false, 1],
    [cheaper, true, 0.87],
    [cheap, true, 0.767],
  ])('give %o with strict_curve=%s a fundamental score of %d', (figures, strict_curve, expected) => {
    expect(gradeOnly('etf', figures, {}, { strict_curve }).components.fundamental).toBeCloseTo(expected, 3);
  });

  it.each([
    [{ expense_ration: 0.1 }, /Did you mean expense_ratio/],
    [{ aum: -1 }, /aum: -1 is below zero/],
    [{ aum: 'lots' }, /aum: "lots" is not a number/],
  ])('are refused with the cause for %o', (figures, message) => {
    expect(() => gradeOnly('etf', figures)).toThrow(message);
  });
});

describe('criteria', () => {
  it.each([
    ['etf', { focus: 'specialized' }, {}, {}, { max_expense_ratio: 0.0025 }],
    ['etf', {}, {}, { cost_sensitive: true, risk_averse: true }, { max_expense_ratio: 0.0012, min_aum_billions: 2 }],
    [
      'etf',
      { focus: 'specialized' },
      {},
      { cost_sensitive: true, max_expense_ratio: 0.1 },
      { max_expense_ratio: 0.001 },
    ],
    ['stock', {}, { inflation: 6 }, {}, { min_revenue_growth: 0.19 }],
    ['stock', {}, { inflation: 6 }, { min_revenue_growth: 0.1 }, { min_revenue_growth: 0.1 }],
    ['stock', {}, { interest_rate_change: 0.5 }, {}, { max_debt_to_equity: 0.24, min_roe: 0.2 }],
    ['stock', { sector: 'Utilities' }, { interest_rate_change: 1 }, {}, { min_roe: 0.25 }],
    ['stock', { sector: 'Utilities' }, { interest_rate_change: 1 }, { min_roe: 0.1 }, { min_roe: 0.1 }],
  ])('for %s %o in market %o, given %o, are %o', (type, changes, market, given, expected) => {
    expect(gradeWith(type, changes, market, given).rubric.criteria).toMatchObject(expected);
  });

  it('ask for UCITS only for a European investor', () => {
    const asked = (homeRegion) => gradeWith('etf', {}, {}, {}, { homeRegion }).rubric.criteria.ucits_compliant;
    expect(['US', 'EU', 'CH'].map(asked)).toEqual([false, true, true]);
  });

  it.each([
    [{ max_debt_to_equity: 0 }, { debt_to_equity: 0 }, 1],
    [{ max_debt_to_equity: 0 }, { debt_to_equity: 0.01 }, 0.8],
    [{ min_revenue_growth: -0.1 }, { revenue_growth: -0.05 }, 1],
    [{ min_revenue_growth: -0.1 }, { revenue_growth: -0.11 }, 0.75],
  ])('such as %o, which leave no ramp, pass or fail %o outright', (given, changes, expected) => {
    expect(gradeWith('stock', changes, {}, given).components.fundamental).toBeCloseTo(expected, 6);
  });

  it('need ROE in each of three years, and cash flow that grows', () => {
    expect(verdict(gradeWith('stock', {}), 'min_roe')).toBe('pass');
    expect(verdict(gradeWith('stock', { lowest_roe: 0.19 }), 'min_roe')).toBe('fail');
    expect(verdict(gradeWith('stock', { fcf_growth: -0.01 }), 'required_free_cash_flow')).toBe('fail');
  });
});

describe('grades', () => {
  it('change exactly at each line', () => {
    const lines = [0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.45];
    expect(lines.map((line) => gradeOf(line, 0.95)).join(' ')).toBe('A+ A A- B+ B B- C+ C C- D');
    expect(lines.map((line) => gradeOf(line - 1e-6, 0.95)).join(' ')).toBe('A A- B+ B B- C+ C C- D F');
  });

  it('are never crossed by rounding the score that is shown', () => {
    expect([0.9496, 0.95, 0.8776, 0.44999].map((score) => showScore(score, 0.95))).toEqual([
      '94.9',
      '95.0',
      '87.8',
      '44.9',
    ]);
  });
});

it('shows a tiny price with its digits', () => {
  expect([0.00001462, 0.5, 1234.5].map((price) => money(price))).toEqual(['$0.00001462', '$0.50', '$1,234.50']);
});
