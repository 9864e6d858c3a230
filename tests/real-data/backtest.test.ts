import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testApp } from '../support/chat.ts';
import { ROOT } from '../support/cli.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const manual = () => readFileSync(join(ROOT, 'docs/backtest.md'), 'utf8').replace(/\s+/g, ' ');
const signed = (fraction) => `${fraction < 0 ? '' : '+'}${(fraction * 100).toFixed(1)}`;
const share = (fraction, decimals = 0) => `${(fraction * 100).toFixed(decimals)}%`;
const number = (value) => value.toLocaleString('en');
const gap = ({ excess_return, excess_interval_95: interval }) =>
  `${signed(excess_return)} (${interval ? interval.map(signed).join(' to ') : 'too few months'})`;

describeWithRealData('The backtest on the real market', () => {
  it('gives the figures for stocks that the manual states', async () => {
    const { json } = await (await testApp(filesEnv(shared('market')))).say('/backtest');
    const { universe, a_plus_12m: hits, a_plus_spells: spells, most_often_a_plus: leaders } = json;
    const stated = [
      `${universe.assets} stocks at ${json.months} month ends, ${json.from} to ${json.to}, with prices to ${json.prices_to}`,
      ...json.bands.map(
        ({ band, forward_6m: half, forward_12m: year }) =>
          `| ${band} | ${number(year.count)} | ${signed(year.mean_return)}% | ${gap(year)} | ${share(year.mean_drawdown)} | ${gap(half)} |`,
      ),
      ...json.a_plus_by_regime.map(
        ({ regime, forward_12m: year }) => `| \`${regime}\` | ${year.count} | ${gap(year)} |`,
      ),
      `${share(hits.precision)} of A+ stock-months beat the average over 12 months, against ${share(hits.base_rate)} of all`,
      `recall is ${share(hits.recall, 1)}`,
      `median of ${spells.median_months} months and at most ${spells.longest_months}, in ${spells.count} spells`,
      `${json.bands[0].assets} stocks ever had A+ status, the first on ${spells.from}`,
      `${leaders[0].symbol} and ${leaders[1].symbol} hold ${leaders[0].months + leaders[1].months} of its ${json.bands[0].count} stock-months`,
    ];
    expect(json).toMatchObject({ verdict: 'no_clear_edge', outlier: null });
    for (const words of stated) expect(manual()).toContain(words);
    // The bands make up the universe, so their leads over its average must cancel.
    const leads = json.bands.map(({ forward_12m: year }) => year.count * year.excess_return);
    expect(leads.reduce((a, b) => a + b) / universe.forward_12m.count).toBeCloseTo(0, 5);
  }, 120_000);

  it('draws no conclusion on coins, and refuses ETFs', async () => {
    const { say } = await testApp(filesEnv(shared('market')));
    const { json } = await say('/backtest crypto');
    expect(json.verdict).toBe('too_few_months');
    expect(manual()).toContain(
      `Of ${json.universe.assets} coins, only ${json.most_often_a_plus.map(({ symbol }) => symbol).join(' and ')} ever had A+ status, in ${json.bands[0].forward_12m.months} months`,
    );
    expect(manual()).toContain(`${json.outlier.symbol} alone outweighs`);
    expect((await say('/backtest etf')).error).toContain('no history');
  });
});
