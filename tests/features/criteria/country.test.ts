import { expect, it } from 'vitest';
import { loadConfig } from '../../../src/config.ts';
import { findCountry } from '../../../src/input/countries.ts';
import { testApp } from '../../support/chat.ts';
import { filesEnv } from '../../support/context.ts';
import { syntheticMarket } from '../../support/synthetic-market.ts';

const london = (name) => ({ name, region: 'EU', currency: 'GBP' });
const MARKET = {
  stocks: {
    BA: { name: 'Boeing Company' },
    'BA.L': london('BAE Systems plc'),
    'TSCO.L': london('Tesco PLC'),
    AAPL: { name: 'Apple Inc.' },
    'BTC.L': london('Made-up Health plc'),
  },
  funds: { 'AAPL.L': london('Made-up 1x Apple Tracker') },
  coins: { BTC: { name: 'Bitcoin' } },
  macro: { cad_per_usd: 1.25 },
};

async function living(country) {
  const app = await testApp(filesEnv(syntheticMarket(MARKET)));
  return { ...app, set: await app.say(`/criteria set country=${country}`) };
}

it.each([
  ['gb', 'UK'],
  ['Germany', 'DE'],
  ['german', 'DE'],
  ['Canadian', 'CA'],
  ['indian', 'IN'],
  ['japanese', 'JP'],
  ['the Netherlands', 'NL'],
  ['industrials', undefined],
  ['oil', undefined],
])('reads %s as the country %s', (text, code) => expect(findCountry(text)?.code).toBe(code));

it("knows each of the EU's 27 members", () => {
  const members = 'AT BE BG HR CY CZ DK EE FI FR DE GR HU IE IT LV LT LU MT NL PL PT RO SK SI ES SE'.split(' ');
  expect(members.map((code) => findCountry(code)?.region)).toEqual(Array(27).fill('EU'));
});

it('sets the currency and the rule on funds, and a reset ends both', async () => {
  const { say, set } = await living('uk');
  expect(set.json).toMatchObject({ country: 'UK', currency: 'GBP', home_region: 'EU' });
  expect((await say('/criteria set country=CA')).json).toMatchObject({ currency: 'CAD', home_region: 'US' });
  expect((await say('/criteria set country=DE currency=cad')).json).toMatchObject({ currency: 'CAD' });
  expect((await say('/criteria reset country')).json).toMatchObject({ country: null, currency: 'USD' });
  expect(loadConfig({ DISCOVERY_COUNTRY: 'ch' }).settings).toMatchObject({ currency: 'CHF', homeRegion: 'CH' });
});

it('says when a currency has no rate, or is none', async () => {
  const { say, set } = await living('India');
  expect([set.json.currency, set.text]).toEqual(['USD', expect.stringContaining('has a rate for INR')]);
  expect((await say('/criteria set currency=INR')).error).toContain('exchange rate for INR');
  expect((await say('/criteria set currency=DOLLARS')).error).toContain("not a currency's code");
  expect((await say('/criteria set country=Atlantis')).error).toContain('is not one of AT, AU');
});

it('reads a bare ticker as the listing at home', async () => {
  const { say } = await living('UK');
  const meant = {
    BA: 'BA.L',
    tsco: 'TSCO.L',
    'NYSE:BA': 'BA',
    'stock:BA': 'BA',
    boeing: 'BA',
    AAPL: 'AAPL',
    BTC: 'BTC',
  };
  for (const [typed, symbol] of Object.entries(meant))
    expect((await say(`/score ${typed}`)).json.symbol, typed).toBe(symbol);
  expect((await say('/score BA')).text).toContain('Not the one you meant? Boeing');
  expect((await say('/portfolio add BA 10')).json.holdings[0].symbol).toBe('BA.L');
  expect((await say('/watch add BA')).text).toContain('BA.L');
  expect((await say('/watch remove BA')).text).toContain('BA.L');
});

it('says that a search does not cover a market', async () => {
  const { say } = await living('US');
  for (const words of ['indian stocks', 'stock region=india', 'stocks in India'])
    expect((await say(`/discover ${words}`)).error, words).toContain('none in India');
  expect((await say('/discover stock region=DE')).error).toContain('region=EU');
  await say('/criteria set country=CA');
  expect((await say('/discover stock')).text).toContain('none in Canada');
});
