import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { fakeMarket, patientFetch } from '../fakes/market/market.ts';
import { testApp } from '../support/chat.ts';
import { companyFacts } from './filings.ts';
import { describeWithRealData, shared } from './shared.ts';

const daysPayable = (year) =>
  `365*(payables[${year - 1}]+payables[${year}])/2/(cost_of_revenue[${year}]+inventory[${year}]-inventory[${year - 1}])`;
const meanPercent = (term) => `100*(${[2018, 2019, 2020].map(term).join('+')})/3`;

/** By the number in a question's id, and in the units that it asks for. */
const EXPRESSIONS = {
  '06655': daysPayable(2017),
  '08135': '100*(revenue[2017]/revenue[2016]-1)',
  '08286': 'net_income[2019]/1000000',
  '03069': '100*depreciation[2015]/revenue[2015]',
  '05718': 'dividends_paid[2020]/1000000000',
  '04254': '(operating_income[2021]+depreciation[2021])/1000000',
  '04209': 'total_assets[2021]/1000000',
  '10499': 'cost_of_revenue[2019]/((inventory[2018]+inventory[2019])/2)',
  '04171': 'payables[2018]/1000000',
  '03849': meanPercent((year) => `capex[${year}]/revenue[${year}]`),
  '06247': daysPayable(2018),
  '04784': '100*(operating_income[2019]/revenue[2019]-operating_income[2018]/revenue[2018])',
  '06741': meanPercent((year) => `(operating_income[${year}]+depreciation[${year}])/revenue[${year}]`),
};

describeWithRealData('FinanceBench', () => {
  it('has each question answered by one expression on the real filings', async () => {
    const questions = readFileSync(shared('agent', 'financebench.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const market = await fakeMarket(shared('market'), { today: '2025-09-30' });
    onTestFinished(market.close);
    let filer = '';
    market.spoil = (vendor, { pathname }) =>
      vendor === 'sec' && pathname.includes('/companyfacts/') ? { body: companyFacts(filer) } : undefined;
    const { say } = await testApp(market.env, { now: market.now, pace: 0.01, fetch: patientFetch });

    expect(questions).toHaveLength(13);
    for (const { id, symbol, answer } of questions) {
      filer = symbol;
      const { json, error } = await say(`/score ${symbol} fields=${EXPRESSIONS[id.split('_').at(-1)]}`);
      expect(error, id).toBeUndefined();
      const [value] = Object.values(json.values);
      // Amounts are padded with zeros to two decimals after they were rounded, so those zeros are no precision.
      const expected = Number(answer.replace(/[$%]/g, ''));
      const decimals = String(expected).split('.')[1]?.length ?? 0;
      expect.soft(value, id).toBeCloseTo(expected, decimals);
    }
  }, 120_000);
});
