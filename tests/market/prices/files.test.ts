import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkWatches } from '../../../src/features/alerts/monitor.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { END, steady, syntheticMarket } from '../../support/synthetic-market.ts';

const [EVE, DAY] = ['2024-03-11', '2024-03-12'];
const TRUE_PRICE = steady();
const times = (factorOn) => (date) => TRUE_PRICE(date) * factorOn(date);
const open = (assets) => testApp(filesEnv(syntheticMarket(assets)));

/** A folder with one stock, whose prices come with the market value of each day. */
function withMarketValues(price, valueOn) {
  const folder = syntheticMarket({ stocks: { ACME: { price } } });
  const file = join(folder, 'stock', 'prices.csv');
  const dates = readFileSync(file, 'utf8').match(/\d{4}-\d\d-\d\d/g);
  const rows = dates.map((date) => `ACME,${date},${price(date)},${valueOn(date) * 1e9}\n`);
  writeFileSync(file, `symbol,date,close,market_cap\n${rows.join('')}`);
  return folder;
}

it.each([
  ['one close is in pounds', (date) => (date === DAY ? 0.01 : 1)],
  ['a month of closes is in pence', (date) => (date.startsWith('2024-03') ? 100 : 1)],
  ['the older closes are in pounds', (date) => (date < DAY ? 0.01 : 1)],
])('grades a stock and a fund on their true prices when %s', async (_, factorOn) => {
  const changes = { price: times(factorOn) };
  const { say } = await open({ stocks: { ACME: changes }, funds: { FUND: changes } });
  for (const symbol of ['ACME', 'FUND']) {
    const { json } = await say(`/score ${symbol}`);
    expect(json).toMatchObject({ grade: 'A+', provisional: false });
    expect(json.price.value).toBeCloseTo(TRUE_PRICE(END), 2);
  }
});

it('gives no firm grade on the day of a close in the wrong unit, when nothing yet says that it is', async () => {
  const { say } = await open({ stocks: { ACME: { price: times((date) => (date === DAY ? 0.01 : 1)) } } });
  expect((await say(`/score ACME as_of=${DAY}`)).json.provisional).toBe(true);
  expect((await say(`/score ACME as_of=${EVE}`)).json.provisional).toBe(false);
});

it("finds no tracking error in a benchmark's close in the wrong unit", async () => {
  const INDEX = { price: times((date) => (date === DAY ? 100 : 1)) };
  const { say } = await open({ funds: { FUND: { price: TRUE_PRICE, benchmark: 'INDEX' }, INDEX } });
  expect((await say('/score FUND')).json.metrics.tracking_error).toBeCloseTo(0, 5);
});

it.each([4, 0.1])('repairs a split of %s for one across which the market value held', async (ratio) => {
  const price = times((date) => (date < DAY ? ratio : 1));
  const { json } = await (await testApp(filesEnv(withMarketValues(price, TRUE_PRICE)))).say('/score ACME');
  expect(json).toMatchObject({ grade: 'A+', provisional: false });
  expect(json.metrics.max_drawdown).toBeLessThan(0.02);
});

it('alerts on the day of a fall of 70% that the market value confirms, and doubts one with nothing to confirm it', async () => {
  const price = times((date) => (date < DAY ? 1 : 0.3));
  const { say, services } = await testApp(filesEnv(withMarketValues(price, price)), { asOf: EVE });
  await say('/watch add ACME');
  await checkWatches(services, { asOf: DAY });
  const [{ notice }] = await services.store.outbox.all('terminal');
  expect(JSON.parse(notice).alerts).toMatchObject([{ kind: 'a_plus_lost' }]);
  const { text } = await (await open({ stocks: { ACME: { price } } })).say('/score ACME');
  expect(text).toContain(`the price move of ${DAY} looks like an unadjusted split`);
});

it.each([
  ['2021-01-04', null, null],
  ['2019-01-07', null, 5.47],
  ['2018-01-08', 77.6, 6.47],
])('takes prices from %s as an age only where that earns full points', async (start, months, years) => {
  const { say } = await open({ start, coins: { BTC: { inception: '' } }, funds: { FUND: { inception: '' } } });
  const about = (value) => value && expect.closeTo(value, 1);
  expect((await say('/score BTC')).json).toMatchObject({
    provisional: !months,
    metrics: { age_months: about(months) },
  });
  expect((await say('/score FUND')).json.metrics.history_years).toEqual(about(years));
});

it('refuses a warrant or a preferred share, unless its row says that it is common stock', async () => {
  const name = 'Acme 6% Preferred Stock';
  const { say } = await open({
    stocks: { ACMEW: { kind: 'warrant' }, ACMEP: { name }, ACME: { name, kind: 'common' } },
  });
  expect((await say('/score ACMEW')).error).toContain('warrants are not graded');
  expect((await say('/score ACMEP')).error).toContain('preferred shares and like securities are not graded');
  expect((await say('/score ACME')).json.grade).toBe('A+');
});
