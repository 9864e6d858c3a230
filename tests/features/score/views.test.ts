import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { chartOf } from '../../../src/surfaces/chat/pictures.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { steady, syntheticMarket } from '../../support/synthetic-market.ts';
import { servedApi } from '../../surfaces/rest/set-up.ts';

const HOLDINGS = `fund,as_of,symbol,name,weight_pct,sector
WHOLE,2024-03-01,AAA,Alpha Inc,50,Energy
WHOLE.,2024-03-01,BBB,Beta Inc,30,Energy
WHOLE,2024-03-01,MRK,Merck & Co Inc,20,Health Care
WHOLE,2023-03-01,BBB,Beta Inc,100,Energy
ALSO,2024-03-01,AAA,Alpha,10,
ＡＬＳＯ,2024-03-01,BBB,Beta,45,
ALSO,2024-03-01,MRK,Merck KGaA,45,
PART,,AAA,Alpha Inc,7,
PART,,BBB,Unrelated Mining,6,
PART,,CCC,Gamma,lots,
`;

const energy = (name, price_earnings, more = {}) => ({ name, sector: 'Energy', price_earnings, ...more });

function folder(holdings = HOLDINGS) {
  const path = syntheticMarket({
    stocks: {
      AAA: energy('Alpha Inc', 10, { price: steady(), description: 'Drills wells.', next_earnings_date: '2024-07-30' }),
      BBB: energy('Beta Inc', 20, { statement: { debt: 9e11 }, next_earnings_date: '2024-01-30' }),
      CCC: energy('Gamma Inc', 30),
      DDD: energy('Delta Inc', 80),
      MRK: { name: 'Merck & Co.', sector: 'Health Care', price_earnings: 500 },
      SPLIT: { sector: 'Utilities', price: (date) => steady()(date) / (date < '2024-05-01' ? 1 : 4) },
    },
    funds: {
      WHOLE: { expense_ratio_pct: 0.1 },
      ALSO: { expense_ratio_pct: 0.2 },
      PART: { expense_ratio_pct: 0.3 },
      NONE: { expense_ratio_pct: 0.9 },
    },
  });
  writeFileSync(join(path, 'etf/holdings.csv'), holdings);
  return filesEnv(path);
}

describe('performance', () => {
  it('measures each period up to a past date, and says which the history is too short for', async () => {
    const { json, text } = await (await testApp(folder())).say('/score AAA period=1m as_of=2023-06-15');
    const close = steady();
    expect(json.performance.returns['1m']).toBeCloseTo(close('2023-06-15') / close('2023-05-15') - 1, 4);
    expect(json.performance.returns['1y']).toBeCloseTo(close('2023-06-15') / close('2022-06-15') - 1, 4);
    expect([json.performance.closes[0].date, json.performance.to]).toEqual(['2023-05-15', '2023-06-15']);
    expect(text).toContain('No 5-year return for AAA');
  });

  it('shows no return, range or chart across what may be a split', async () => {
    const { json, text } = await (await testApp(folder())).say('/score SPLIT view=performance');
    expect(json.performance).toMatchObject({ returns: { '3m': null, '1y': null }, range_52w: null });
    expect(json.performance.closes[0].date).toBe('2024-05-01');
    expect(text).toContain('may be an unadjusted split');
  });
});

it('gives a description and a coming earnings date, but no date that has passed', async () => {
  const { say } = await testApp(folder());
  expect((await say('/score AAA view=financials')).json.company).toMatchObject({
    description: 'Drills wells.',
    next_earnings_date: '2024-07-30',
  });
  expect((await say('/score BBB view=financials')).text).toContain('description or next earnings date');
});

it('ranks a stock in its own sector, and a fund by its fee', async () => {
  const { say } = await testApp(folder());
  const { peers } = (await say('/score BBB view=peers')).json;
  expect(peers).toMatchObject({ count: 3, percentile: 0, rank: 4, metrics: { price_earnings: { median: 25 } } });
  expect((await say('/score ALSO view=peers')).json.peers.metrics.expense_ratio).toEqual({
    value: 0.2,
    median: 0.25,
    known: 3,
    higher: 2,
  });
  const alone = await say('/score MRK view=peers');
  expect([alone.json.peers.percentile, alone.text]).toEqual([null, expect.stringContaining('Too few Health Care')]);
});

describe('holdings', () => {
  it('lists the newest holdings known on the date, with sectors added up', async () => {
    const { say } = await testApp(folder());
    const { holdings } = (await say('/score WHOLE view=holdings')).json;
    expect(holdings.top[0]).toMatchObject({ symbol: 'AAA', weight: 0.5, grade: 'A+' });
    expect(holdings).toMatchObject({ complete: true, sectors: [{ sector: 'Energy', weight: 0.8 }, { weight: 0.2 }] });
    expect((await say('/score WHOLE view=holdings as_of=2023-06-01')).json.holdings.top).toMatchObject([
      { symbol: 'BBB' },
    ]);
    expect((await say('/score PART view=holdings as_of=2024-06-03')).text).toContain(
      'no holdings of PART from 2024-06-03',
    );
  });

  it('does not grade another company with the same ticker, and names a bad row', async () => {
    const { json, text } = await (await testApp(folder())).say('/score PART view=holdings');
    expect(json.holdings.top.map(({ grade }) => grade)).toEqual(['A+', null]);
    expect(text).toContain('Skipped etf/holdings.csv line 11');
  });

  it('gives an exact overlap for whole lists and a lower bound for partial ones', async () => {
    const { json, text } = await (await testApp(folder())).say('/compare WHOLE ALSO PART NONE');
    expect(json.overlap.map(({ weight, lower_bound }) => [weight, lower_bound])).toEqual([
      [0.4, false],
      [0.07, true],
      [0.07, true],
    ]);
    expect(text).toMatch(/overlap by 40%.*overlap by at least 7%.*no holdings of NONE/s);
  });

  it('still compares funds when the table of holdings is unreadable', async () => {
    const { json } = await (await testApp(folder('a,b\n1,2\n'))).say('/compare WHOLE ALSO');
    expect([json.scores.length, json.view_notes]).toEqual([2, [expect.stringContaining('no header row')]]);
  });
});

it('offers and draws only the views that fit the type', async () => {
  const { say, services } = await testApp(folder());
  for (const [symbol, own, other] of [
    ['AAA', 'financials', 'holdings'],
    ['WHOLE', 'holdings', 'financials'],
  ]) {
    const commands = (await say(`/score ${symbol}`)).card.menu.options.map(({ command }) => command);
    expect(commands.join()).not.toContain(other);
    expect((await say(`/score ${symbol} view=${other}`)).error).toContain(`There is no view=${other}`);
    for (const view of ['performance', 'peers', own]) {
      const { answers } = await say(commands.find((command) => command.includes(view)));
      expect((await chartOf(answers.at(-1), services)).alt).toMatch(/\d/);
    }
  }
});

it('gives the model the facts of each view', async () => {
  const { say } = await testApp(folder());
  const subjects = { asked: ({ symbol }) => symbol, listed: ({ symbol }) => symbol };
  for (const [command, sentence] of [
    ['/score AAA view=financials', "AAA's next earnings date is 2024-07-30"],
    ['/score BBB view=peers', 'is 20, against a median of 25 among 4 Energy stocks'],
    ['/score WHOLE view=holdings', 'AAA is 50% of WHOLE (holdings of 2024-03-01)'],
    ['/compare WHOLE PART', 'overlap by at least 7%'],
  ]) {
    const { operation, result } = (await say(command)).answers.at(-1);
    expect(JSON.stringify(operation.facts(result, subjects))).toContain(sentence);
  }
});

it('says what the built-in table lacks', async () => {
  const { say } = await testApp();
  expect((await say('/score AAPL view=performance')).text).toContain('built-in table has no price history');
  expect((await say('/score AAPL view=financials')).text).toContain('built-in table has no recent statements');
  expect((await say('/score VOO view=holdings')).text).toContain('built-in table has no holdings');
});

it('gives the same JSON over REST as in chat', async () => {
  const { call, say } = await servedApi(folder());
  for (const [path, command] of [
    ['score/AAA?period=3m', '/score AAA period=3m'],
    ['score/AAA?view=financials', '/score AAA view=financials'],
    ['score/AAA?view=peers', '/score AAA view=peers'],
    ['score/WHOLE?view=holdings', '/score WHOLE view=holdings'],
    ['compare?symbols=WHOLE,PART&period=ytd', '/compare WHOLE PART period=ytd'],
  ]) {
    expect((await call(path)).json).toEqual((await say(command)).json);
  }
  expect((await call('score/AAA?view=holdings')).status).toBe(400);
});
