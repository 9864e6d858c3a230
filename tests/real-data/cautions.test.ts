import { expect, it } from 'vitest';
import { score } from '../../src/index.ts';
import { cautionsOf } from '../../src/scoring/cautions.ts';
import { assess } from '../../src/screening/assess.ts';
import { buildStarter, formatStarter } from '../../src/screening/starter-table.ts';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { describeWithRealData, shared } from './shared.ts';

const onMarket = () => testApp(filesEnv(shared('market')));

async function assessed(id, asOf) {
  const { services } = await onMarket();
  return assess(services.market, id, undefined, services.config.settings, { asOf });
}

const textOf = async (kind, id, asOf) => cautionsOf(await assessed(id, asOf)).find((each) => each.kind === kind)?.text;

describeWithRealData('Cautions on the real market', () => {
  it("find Delta's low base, but not a year earlier, when growth ran from 2019", async () => {
    // Revenue was $47.007bn in 2019, $17.095bn in 2020 and $63.364bn in 2025.
    expect(await textOf('low_base', 'stock:DAL')).toContain(
      'fell 63.6% in 2020. Yearly growth is 30% from 2020, but 5.1% from 2019',
    );
    expect(await textOf('low_base', 'stock:DAL', '2025-06-30')).toBeUndefined();
  }, 60_000);

  it("doubt Uber's profit of 2024 from the day that it was filed", async () => {
    // It earned $9.856bn on $43.978bn. The middle two of its four earlier margins were -28.7% and -2.8%.
    expect(await textOf('one_off_profit', 'stock:UBER', '2025-02-14')).toContain('22.4%, against a median of -15.8%');
    // The day before, the latest year was 2023: $1.887bn of net income on $1.110bn of operating income.
    expect(await textOf('one_off_profit', 'stock:UBER', '2025-02-13')).toContain('1.7 times operating income');
  }, 60_000);

  it('call Tesla expensive only on a date whose P/E is known', async () => {
    expect(await textOf('expensive', 'stock:TSLA')).toContain('324 times earnings');
    expect(await textOf('expensive', 'stock:TSLA', '2025-06-30')).toBeUndefined();
  }, 60_000);

  it("put VOO's B of March 2020 down to prices, once its fee and size are supplied", async () => {
    const { snapshot } = await assessed('etf:VOO', '2020-03-23');
    const fundamental_data = { ...snapshot.figures, expense_ratio: 0.03, aum: 1e11 };
    const { grade, cautions } = score({ symbol: 'VOO', asset_type: 'etf', fundamental_data });
    expect([grade[0], cautions.map(({ kind }) => kind)]).toEqual(['B', ['market_fall']]);
  }, 60_000);

  it('have nothing to say of Apple and VOO, nor excuse a leveraged fund, and warn of an A+ coin', async () => {
    const { say } = await onMarket();
    for (const symbol of ['AAPL', 'VOO', 'TQQQ']) expect((await say(`/score ${symbol}`)).json.cautions).toEqual([]);
    expect((await say('/score BTC')).json).toMatchObject({ grade: 'A+', cautions: [{ kind: 'volatile' }] });
  }, 60_000);

  it('stand briefly on the short card, and whole in its details', async () => {
    const { say } = await onMarket();
    for (const symbol of ['DAL', 'PLTR', 'BTC']) {
      const { text, json } = await say(`/score ${symbol}`);
      expect(text).toMatch(/Caution: [^…\n]+\.\n/);
      expect(text.length).toBeLessThanOrEqual(700);
      const whole = (await say(`/score ${symbol} details=true`)).text;
      for (const caution of json.cautions) expect(whole).toContain(caution.text);
    }
  }, 60_000);

  it('keep what they need in a new starter table', async () => {
    const { services } = await onMarket();
    const { assets } = JSON.parse(formatStarter(await buildStarter(services.market, 'test')));
    const { earnings } = assets.find(({ symbol }) => symbol === 'AAPL');
    // Apple's net margins of 2021 to 2024 were 25.9%, 25.3%, 25.3% and 24.0%.
    expect(earnings.usualMargin).toEqual({ value: expect.closeTo(0.253, 3), years: 4 });
  }, 120_000);
});
