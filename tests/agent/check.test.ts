import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findFault, plainText, unsupported } from '../../src/agent/check/check.ts';
import { usd } from '../../src/lib/format.ts';
import { TOOLS } from '../../src/tools/index.ts';
import { testServices, toolContext } from '../support/context.ts';
import { score, screen } from './set-up.ts';

const CALLS = {
  apple: ['score', score('AAPL')],
  fund: ['score', score('VOO')],
  coin: ['score', score('BTC')],
  regime: ['regime', {}],
  all: ['screen', screen('all')],
  method: ['explain_method', { topic: 'grades' }],
};

async function evidenceOn(subject) {
  const [name, args] = CALLS[subject];
  const output = await TOOLS.find((tool) => tool.name === name)!.run(args, toolContext(await testServices()));
  return { said: [], results: [output.brief()] };
}

const against = (text, result, said = '') => unsupported(text, { said: [said], results: [result] });

describe('on briefs from the starter table', () => {
  it.each([
    ['apple', 'AAPL earns an A- at 85.4/100, short of the 95 that A+ needs.'],
    ['apple', "Apple's ROE of about 152% is huge, and its operating margin is 32 percent."],
    ['apple', 'A return on equity near 150% comes with a D/E of 1.1. A lower one would help.'],
    ['apple', 'Free cash flow fell 3.9% a year, while revenue grew 8.7% over five years.'],
    ['apple', 'FCF growth is −3.9%, and the share count shrank 2.6%.'],
    ['apple', 'It is worth $4.5 trillion, or $4,520 billion, on revenue of more than $400bn.'],
    ['apple', 'It trades at $309, about 35 times earnings (P/E 35.5x), 10% above its 200-day average.'],
    ['apple', 'As of August 21, 2026, the price was USD 309.35. These 2026 figures are not live.'],
    ['apple', 'The data is from 21 Aug 2026. Debt costs seven points, and growth 4.3.'],
    ['apple', 'Its worst drawdown was -13.8%, with a beta of 0.74 to the S&P 500.'],
    ['apple', 'Two things matter:\n1. Debt.\n2. Growth.\nI see an A-minus U.S. stock, up 38% in 1 year.'],
    ['apple', 'Margins run at 27–32%. Is that enough? As ever, no.'],
    ['fund', 'VOO is an A+ ETF with a 0.03% fee (3 basis points) and $1.4 trillion in AUM.'],
    ['fund', 'It has nearly 16 years of history, or over 15 years, and is not a UCITS fund.'],
    ['fund', 'Like other US ETFs it is cheap. Its top 10 holdings make up 36.5%.'],
    ['fund', 'It scores 100 out of 100, with ninety-five percent confidence.'],
    ['coin', 'BTC stood at roughly $109,000 on 25 May 2025, for a cap of over two trillion dollars.'],
    ['coin', 'At $108.9k it has almost 15 years behind it, trades 24/7 and turns over $58B a day.'],
    ['coin', 'Ninety-day volatility of 55% and a 28% drawdown are the risks.'],
    ['regime', 'The VIX is calm at 15, and the S&P 500 is +8.2% against its 200-day average.'],
    ['regime', 'CPI inflation of 4.2% lifts the growth target by 2.2 percentage points; margins weigh 1.5x.'],
    ['regime', 'The 10-year less 2-year spread is 0.5 points, with the Fed at 3.6%.'],
    ['all', 'Four of 70 stocks are A+, led by NVDA (97.7). V is an A, and XRP a B+.'],
    ['all', 'SPYM and VTI tie, with fees of 0.02%-0.03%. GOOG/GOOGL are one company.'],
    ['method', 'Grades run from A+ to F. A B starts at 75, and under 45 is an F.'],
  ])('honest prose passes: %s, %j', async (subject, text) => {
    expect(findFault(text, await evidenceOn(subject))).toBeUndefined();
  });

  it.each([
    ['apple', 'It trades at $181.30.', '$181.30'],
    ['apple', 'It trades at €309.35.', '€309.35'],
    ['apple', 'It is worth $4.52 billion.', '$4.52 billion'],
    ['apple', 'Return on equity is 15.19%.', '15.19%'],
    ['apple', 'The margin is 85.4%.', '85.4%'],
    ['apple', 'Cash flow growth is +3.9%.', '+3.9%'],
    ['apple', 'Cash flow rose 3.9%.', '3.9%'],
    ['apple', 'The 12-month return is -38.1%.', '-38.1%'],
    ['apple', 'The shares fell 38%.', '38%'],
    ['apple', 'Its margin is forty-five percent.', '45 percent'],
    ['apple', 'Its margin is ４５％.', '45%'],
    ['apple', 'It is a B+ stock.', 'B+'],
    ['apple', 'It earns an A.', 'A'],
    ['apple', 'It is a B-rated stock.', 'B'],
    ['apple', 'MSFT is better.', 'MSFT'],
    ['apple', 'Try $tsla.', 'TSLA'],
    ['apple', 'Try BRK-B.', 'BRK.B'],
    ['apple', 'Try T instead.', 'T'],
    ['apple', 'As of 2026-08-22.', '2026-08-22'],
    ['apple', 'It peaked in March 2026.', 'March 2026'],
    ['apple', 'It has grown since 2019.', '2019'],
    ['fund', 'The fee is 0.3%.', '0.3%'],
    ['fund', 'The fee is 30 bps.', '30 bps'],
    ['fund', 'It has 25 years of history.', '25 years'],
    ['fund', 'It trades at $500.', '$500'],
    ['coin', 'It may reach $120,000.', '$120,000'],
    ['all', 'ABCD leads.', 'ABCD'],
  ])('an invention is caught: %s, %j', async (subject, text, invented) => {
    expect(unsupported(text, await evidenceOn(subject))).toEqual([invented]);
  });

  it.each(Object.keys(CALLS))('the brief on %s supports each of its own lines', async (subject) => {
    const evidence = await evidenceOn(subject);
    expect(evidence.results[0].split('\n').flatMap((line) => unsupported(line, evidence))).toEqual([]);
  });
});

describe('on synthetic results', () => {
  it('does not take 181.30 or 181 for 200, nor 200 for 181.30', () => {
    expect(against('It is 181.30, or 181.', 'Price $200.00.')).toEqual(['181.30', '181']);
    expect(against('It is $200.', 'Price $181.30.')).toEqual(['$200']);
  });

  it('takes a fraction for a percentage, either way', () => {
    expect(against('15%', 'ratio 0.15')).toEqual([]);
    expect(against('0.15', 'ratio 15%')).toEqual([]);
  });

  it("takes the user's figures, grades and tickers, however typed", () => {
    expect(against('No B+ fund such as VWCE is over $5bn.', '', 'b+ funds like vwce.de over five billion')).toEqual([]);
  });

  it('refuses links, but not a company named for its domain', () => {
    const evidence = { said: [], results: ['AMZN "Amazon.com, Inc."'] };
    for (const text of ['See https://example.test', 'See example.com', '[here](x)']) {
      expect(findFault(text, evidence)?.reason).toMatch(/link/);
    }
    expect(findFault('Amazon.com is large.', evidence)).toBeUndefined();
  });

  it('strips Markdown, and leaves other marks alone', () => {
    expect(plainText('## Verdict\n* **Good**, _mostly_: `min_roe` and max_pe\u200b')).toBe(
      'Verdict\n- Good, mostly: min_roe and max_pe',
    );
  });

  it('passes any amount in other units, and catches it a fifth out', () => {
    fc.assert(
      fc.property(fc.integer({ min: 100, max: 999 }), fc.integer({ min: 5, max: 10 }), (digits, power) => {
        const amount = digits * 10 ** power;
        const forms = (value) => [
          `$${value.toLocaleString('en-US')}`,
          `${value / 1e6} million dollars`,
          `$${value / 1e9}bn`,
        ];
        for (const text of forms(amount)) expect(against(text, `size ${usd(amount)}`)).toEqual([]);
        for (const text of forms(amount * 1.2 + 1000)) expect(against(text, `size ${usd(amount)}`)).toHaveLength(1);
      }),
    );
  });

  it('passes any percentage when rounded, and catches it with the sign flipped', () => {
    fc.assert(
      fc.property(fc.integer({ min: 10, max: 3000 }), (tenths) => {
        const value = tenths / 10;
        expect(against(`It fell ${Math.round(value)}%, or -${value}%.`, `return -${value}%`)).toEqual([]);
        expect(against(`+${value}%`, `return -${value}%`)).toEqual([`+${value}%`]);
      }),
    );
  });
});
