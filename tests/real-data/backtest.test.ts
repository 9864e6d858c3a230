import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testApp } from '../support/chat.ts';
import { ROOT } from '../support/cli.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const manual = () => readFileSync(join(ROOT, 'docs/evidence.md'), 'utf8').replace(/\s+/g, ' ');
const signed = (fraction) => `${fraction < 0 ? '' : '+'}${(fraction * 100).toFixed(1)}`;
const share = (fraction, decimals = 0) => `${(fraction * 100).toFixed(decimals)}%`;
const number = (value) => value.toLocaleString('en');
const gap = ({ excess_return, excess_interval_95: interval }) =>
  `${signed(excess_return)} (${interval ? interval.map(signed).join(' to ') : 'too few months'})`;
const returnRow = (name, { forward_12m: year }) =>
  `| ${name} | ${number(year.count)} | ${signed(year.mean_return)}% | ${gap(year)} |`;

const rateOf = ({ rate, count }) => `${share(rate, 1)} of ${number(count)}`;
const setbackRows = ({ setbacks }) =>
  setbacks.map(
    ({ loss_next_year: loss, loss_next_year_if_profitable: fresh, fall_40_within_year: fall }) =>
      `| ${rateOf(loss)} | ${share(fresh.rate, 1)} | ${rateOf(fall)} |`,
  );

/** The README and /help grades say this of both samples. */
function expectHeadline({ setbacks }) {
  expect(setbacks[0].loss_next_year.rate).toBeLessThan(1 / 100);
  expect(setbacks[3].loss_next_year.rate).toBeGreaterThanOrEqual(1 / 4);
}

describeWithRealData('The backtest on the real market', () => {
  it('gives the figures for stocks that the manual states', async () => {
    const { json } = await (await testApp(filesEnv(shared('market')))).say('/backtest');
    const { universe, a_plus_spells: spells, most_often_a_plus: leaders } = json;
    const stated = [
      ...setbackRows(json),
      `${universe.assets} stocks at ${json.months} month ends, ${json.from} to ${json.to}, with prices to ${json.prices_to}`,
      ...json.bands.map((group) => returnRow(group.band, group)),
      returnRow('Cheap A', json.a_by_price[0]),
      returnRow('Dear A', json.a_by_price[1]),
      `median of ${spells.median_months} months and at most ${spells.longest_months}, in ${spells.count} spells`,
      `${json.bands[0].assets} stocks ever had A+ status`,
      `${leaders[0].symbol} and ${leaders[1].symbol} hold ${leaders[0].months + leaders[1].months} of its ${json.bands[0].count} stock-months`,
    ];
    expect(json).toMatchObject({ verdict: 'no_clear_edge', outlier: null });
    expectHeadline(json);
    for (const words of stated) expect(manual()).toContain(words);
    // The bands make up the universe, so their leads over its average must cancel.
    const leads = json.bands.map(({ forward_12m: year }) => year.count * year.excess_return);
    expect(leads.reduce((a, b) => a + b) / universe.forward_12m.count).toBeCloseTo(0, 5);
  }, 120_000);

  it('gives the rates for smaller companies that the manual states, with the delisted ones set apart', async () => {
    const { say } = await testApp(filesEnv(shared('small-caps')));
    const { json } = await say('/backtest stock from=2022-01-01 to=2025-03-31');
    expectHeadline(json);
    for (const row of setbackRows(json)) expect(manual()).toContain(row);
    for (const name of ['loss_next_year', 'fall_40_within_year']) {
      const [best, , , worst] = json.setbacks.map(({ [name]: { hits, count, delisted } }) =>
        share((hits + delisted) / (name === 'loss_next_year' ? count + delisted : count)),
      );
      expect(manual()).toContain(`${best} for A and ${worst} for D and F`);
    }
  }, 300_000);

  it('draws no conclusion on coins, and refuses ETFs', async () => {
    const { say } = await testApp(filesEnv(shared('market')));
    const { json } = await say('/backtest crypto');
    expect(json.verdict).toBe('too_few_months');
    const falls = json.setbacks.map(({ fall_40_within_year: fall }) => share(fall.rate));
    expect(manual()).toContain(
      `${falls[0]} of A-graded coin-months, ${falls[1]} of B, ${falls[2]} of C and ${falls[3]} of D`,
    );
    expect(json.setbacks[0].loss_next_year).toBeNull();
    expect(manual()).toContain(
      `Of ${json.universe.assets} coins, only ${json.most_often_a_plus.map(({ symbol }) => symbol).join(' and ')} ever had A+ status`,
    );
    expect(json.outlier.symbol).toBe('SHIB');
    expect((await say('/backtest etf')).error).toContain('no history');
  });
});
