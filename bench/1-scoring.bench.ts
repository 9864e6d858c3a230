import { expect, it } from 'vitest';
import { score } from '../dist/src/index.js';
import { grade } from '../dist/src/scoring/grade.js';
import { conditionsOf } from '../dist/src/scoring/regime.js';
import { typeNamed } from '../dist/src/scoring/registry.js';
import { rubricsFor } from '../dist/src/scoring/rubric.js';
import { builtApp } from './support/app.ts';
import { median, p95, report, shown, spread, timed } from './support/measure.ts';

it('grades one asset', async () => {
  const { universe, services } = await builtApp();
  const types = [];
  for (const name of ['stock', 'etf', 'crypto']) {
    const { snapshots, macro } = await universe(name);
    const rubrics = rubricsFor(typeNamed(name), services.config.settings, conditionsOf(macro.indicators));
    types.push({ name, rubrics, assets: snapshots.filter(({ price }) => price), rounds: [] });
  }
  // The types take turns, as in a running bot, so that the code is not compiled for one alone.
  const [gradeOne, perRound] = [grade, 2000];
  for (let round = -20; round < 100; round++) {
    for (const { rubrics, assets, rounds } of types) {
      let total = 0;
      const ms = await timed(() => {
        for (let i = 0; i < perRound; i++) {
          const { figures, doubts } = assets[i % assets.length];
          total += gradeOne(rubrics(figures), figures, doubts).score ?? 0;
        }
      });
      expect(total).toBeGreaterThan(0);
      if (round >= 0) rounds.push((1000 * ms) / perRound);
    }
  }
  for (const { name, rounds } of types) report(`Grade one ${name}`, spread(rounds, 'µs'), '5 µs', median(rounds) <= 5);
});

it('searches funds under new conditions', async () => {
  const { say } = await builtApp();
  const times = [];
  for (let round = -5; round < 40; round++) {
    // A condition on size lifts the floor on it, so nearly every fund is graded and sorted.
    const command = `/discover etf size>0 fee<${(300 + round) / 100} score>1% sort=fee`;
    const ms = await timed(async () => expect((await say(command)).result.screens[0].total).toBeGreaterThan(6000));
    if (round >= 0) times.push(ms);
  }
  report('Warm search, new conditions, 9,610 funds', spread(times, 'ms'), '50 ms', p95(times) <= 50);
});

it('discovers funds under new criteria', async () => {
  const funds = await (await builtApp()).universe('etf');
  const copy = (n) =>
    structuredClone(funds.snapshots).map((each) => ({
      ...each,
      asset: { ...each.asset, id: `${each.asset.id}~${n}` },
    }));
  const sizes = [];
  for (const copies of [1, 10]) {
    const snapshots = Array.from({ length: copies }, (_, n) => copy(n)).flat();
    const providers = [{ name: 'files', universe: async () => ({ ...funds, snapshots }) }];
    sizes.push({ ...(await builtApp({}, { providers })), count: snapshots.length, times: [] });
  }
  for (let round = -5; round < 40; round++) {
    for (const { say, count, times } of sizes) {
      // With no floor on size, every fund is graded and ranked.
      const command = `/discover etf min_aum_billions=0 max_tracking_error=${(30 + round) / 10_000}`;
      const ms = await timed(async () => expect((await say(command)).result.screens[0].lookedAt).toBe(count));
      if (round >= 0) times.push(ms);
    }
  }
  const [one, ten] = sizes;
  const growth = median(ten.times) / median(one.times);
  report(
    `Warm \`/discover etf\`, new criteria, ${one.count.toLocaleString('en')} funds`,
    spread(one.times, 'ms'),
    '100 ms',
    p95(one.times) <= 100,
  );
  report(
    'The same over 10 copies of them',
    `${spread(ten.times, 'ms')}: ${shown(growth)} times`,
    '12 times',
    growth <= 12,
  );
});

it("runs the library's score(), with its text and JSON", async () => {
  const inputs = {
    stock: (i) => ({
      roe: 0.1 + (i % 97) / 300,
      revenue_growth: (i % 23) / 100,
      debt_to_equity: (i % 11) / 10,
      fcf_positive: true,
      profit_margin: 0.25,
    }),
    etf: (i) => ({
      expense_ratio: 0.03 + (i % 17) / 100,
      aum: 3e9 + i,
      tracking_error: (i % 25) / 1e4,
      history_years: 20,
    }),
    crypto: (i) => ({
      market_cap: 1e11 + i,
      daily_volume: 3e9,
      age_months: 20 + (i % 100),
      institutional_adoption: true,
      real_utility: true,
    }),
  };
  const types = Object.entries(inputs).map(([asset_type, figures]) => ({
    asset_type,
    rounds: [],
    supplied: Array.from({ length: 1000 }, (_, i) => ({
      symbol: 'MINE',
      asset_type,
      fundamental_data: figures(i),
      market_context: { vix: 15 + (i % 20) },
    })),
  }));
  const scoreOne = score;
  for (let round = -20; round < 60; round++) {
    for (const { supplied, rounds } of types) {
      let total = 0;
      const ms = await timed(() => {
        for (const input of supplied) total += scoreOne(input).rationale.length;
      });
      expect(total).toBeGreaterThan(0);
      if (round >= 0) rounds.push((1000 * ms) / supplied.length);
    }
  }
  for (const { asset_type, rounds } of types)
    report(`The library's \`score()\`, ${asset_type}`, spread(rounds, 'µs'), '25 µs', median(rounds) <= 25);
});
