import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { intradayReply } from '../../src/market/vendors/yahoo/intraday.ts';
import { quotesReply } from '../../src/market/vendors/yahoo/quotes.ts';
import { recording, recordingNames } from './recordings.ts';
import { describeWithRealData, shared } from './shared.ts';

const recorded = (name) => JSON.parse(recording('yahoo', name).body);
const quoteOf = (symbol) => quotesReply.parse(recorded(`quote-${symbol}`))[0];
const mixed = () =>
  quotesReply.parse(JSON.parse(readFileSync(shared('feeds', 'quotes', 'yahoo-quote-8-mixed.json'), 'utf8')));
const inMixed = (symbol) => mixed().find((quote) => quote.symbol === symbol);

describeWithRealData("Yahoo's real quotes", () => {
  it('have a change that is a fraction of the previous close, and ranges in the unit of the price', () => {
    const all = recordingNames('yahoo', /^quote-/)
      .filter((name) => recording('yahoo', name).status === 200)
      .flatMap((name) => quotesReply.parse(recorded(name)));
    // A coin's change is over 24 hours, and not from its previous close.
    const whole = [...all, ...mixed()].filter(
      ({ type, previousClose, change }) => type !== 'crypto' && previousClose && change,
    );
    expect(whole.length).toBeGreaterThan(30);
    for (const { symbol, price = 0, previousClose = 0, change, dayLow = price, dayHigh = price } of whole) {
      expect(change, symbol).toBeCloseTo(price / previousClose - 1, 3);
      expect([dayLow <= price * 1.05, price <= dayHigh * 1.05], symbol).toEqual([true, true]);
    }
  });

  it('turn pence into pounds, also in the price to book', () => {
    expect(quoteOf('OCDO.L')).toMatchObject({
      currency: 'GBP',
      price: 3.088,
      dayLow: 3.082,
      yearLow: 2.7,
      priceToBook: expect.closeTo(1.85),
      delayMinutes: 15,
      marketState: 'open',
    });
  });

  it('have no price to book where the accounts are in another currency', () => {
    expect([quoteOf('AAPL')?.priceToBook, quoteOf('BABA')?.priceToBook]).toEqual([expect.closeTo(55.11), undefined]);
  });

  it('give the next report, and never the last', () => {
    expect(inMixed('AAPL')?.nextEarnings).toEqual({ date: '2025-10-30', estimated: true });
    expect(quoteOf('AAPL')?.nextEarnings).toEqual({ date: '2025-04-30', estimated: true });
    expect([inMixed('ADYEN.AS')?.nextEarnings, quoteOf('OCDO.L')?.nextEarnings]).toEqual([undefined, undefined]);
  });

  it('give no session from a chart of daily bars, and tell an open market from its hours', () => {
    const chart = recorded('chart-AAPL');
    expect(intradayReply(1742824300_000).parse(chart)).toMatchObject({
      points: [],
      quote: { price: 220.003, dayHigh: 221.021, marketState: 'open' },
    });
    expect(intradayReply(1742846500_000).parse(chart)?.quote.marketState).toBe('post');
  });
});
