import { onTestFinished } from 'vitest';
import { fakeMarket } from '../fakes/market/market.ts';
import { END, steady, syntheticMarket } from './synthetic-market.ts';

const near = (level) => (date) => level * (1 + (steady(0)(date) - 100) / 100);

/** Every fake vendor, with made-up but plausible figures of the assets that `aplus doctor` asks for. */
export async function knownAssets(today = END) {
  const folder = syntheticMarket({
    start: `${Number(today.slice(0, 4)) - 2}-01-04`,
    end: today,
    stocks: {
      AAPL: { price: near(200), market_cap: 3e12, dividend_yield_pct: 0.5 },
      'OCDO.L': { price: near(300), region: 'EU', currency: 'GBP' },
    },
    funds: { SPY: {}, QQQ: { top10_weight_pct: 50 }, VFINX: {} },
    coins: { BTC: { name: 'Bitcoin', price: near(60_000) } },
    macro: { sp500: near(5000), sp500_total_return: near(11_000), cpi: 300, jpy_per_usd: 150 },
  });
  const market = await fakeMarket(folder, { today, vendors: 'all' });
  onTestFinished(() => market.close());
  const { byTicker } = market.world;
  const seconds = Date.parse(today) / 1000;
  byTicker.get('OCDO.L').currency = 'GBp';
  byTicker.get('QQQ').sectorWeightings = [{ technology: 0.6 }, { healthcare: 0.4 }];
  Object.assign(byTicker.get('AAPL'), {
    calendar: { exDividendDate: seconds },
    news: [{ title: 'Made up', publisher: 'Nobody', providerPublishTime: seconds, relatedTickers: ['AAPL'] }],
    filings: [{ form: '8-K', filed: today, items: '2.02' }],
  });
  return market;
}
