import { expect, it } from 'vitest';
import { testApp } from '../support/chat.ts';
import { filesEnv } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';

const firm = (revenue, capex, sector) => ({ sector, statement: { revenue, capex, net_income: 1e9 } });
const NAMES = ['AAA', 'BBB', 'CCC', 'DDD', 'EEE', 'FFF'];
const MARKET = {
  stocks: {
    ...Object.fromEntries(
      NAMES.map((symbol, i) => [symbol, firm(1e10, (i + 1) * 1e8, i < 2 ? 'Information Technology' : 'Energy')]),
    ),
  },
  funds: { FUND: {} },
};
const say = async (command) => (await testApp(filesEnv(syntheticMarket(MARKET)))).say(command);
const symbols = (scores) => scores.map(({ symbol }) => symbol);

it('shows fields on a score, by name or by expression, with their inputs', async () => {
  const { json, text } = await say('/score BBB fields=capex/revenue,sales,research');
  expect(json.values).toEqual({ 'capex/revenue': 0.02, revenue: 1e10, research: null });
  expect(json.value_details['capex/revenue'].inputs).toMatchObject({ capex: { value: 2e8, currency: 'USD' } });
  expect(text).toMatch(/capex\/revenue.* 0\.02 \(capex \$200m, revenue \$10bn/);
});

it('ranks more than five assets by the first field, and puts one that lacks it last', async () => {
  const { json, card } = await say(`/compare FUND ${NAMES.join(' ')} fields=capex,price`);
  expect(symbols(json.scores)).toEqual([...NAMES.toReversed(), 'FUND']);
  expect(card.title).toBe('FFF has the highest known capex: $600m');
  expect((await say(`/compare ${NAMES.join(' ')}`)).error).toContain('With fields=score, it ranks up to 12');
});

it.each([
  ['capex/revenue>3.5% sort=capex/revenue order=asc', ['DDD', 'EEE', 'FFF']],
  ['sector!=tech exclude=FFF,ccc sort=capex', ['EEE', 'DDD']],
  ['sector!=energy,banks sort=capex', ['BBB', 'AAA']],
])('searches for %s', async (words, found) => {
  expect(symbols((await say(`/discover stock ${words}`)).json.matches)).toEqual(found);
});

it('shows the fields of a search, and repeats them under Details', async () => {
  const { json, card } = await say('/discover stock sort=capex exclude=FFF fields=capex/revenue limit=1');
  expect(json.matches[0].values).toEqual({ 'capex/revenue': 0.05, capex: 5e8 });
  expect((await say(card.buttons[0].command)).json.matches).toEqual(json.matches);
});

it.each([
  ['/discover stock exclude=ZZZZQ', 'No stock found for "ZZZZQ"'],
  ['/discover stock sector!=tehc', 'No stocks are in the sector "tehc"'],
  ['/score FUND fields=capex', 'is a metric of stocks, not of ETFs'],
  ['/score AAA fields=capex//revenue', 'capex/▸/revenue'],
])('refuses %s', async (command, words) => expect((await say(command)).error).toContain(words));

it('defines a field under any of its names', async () => {
  expect((await say('/help free cash flow')).text).toContain('Operating cash flow less capex.');
  expect((await say('/help p/e')).text).toContain('price_earnings: P/E');
  expect((await say('/help fields')).text).toContain('from_high');
});
