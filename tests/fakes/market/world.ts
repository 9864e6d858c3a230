import { toDay } from '../../../src/lib/dates.ts';
import { ASSET_TYPES, typeNamed } from '../../../src/scoring/registry.ts';
import { EMPTY_SERIES, upTo } from '../../../src/scoring/series.ts';
import { publicBy } from '../../../src/scoring/statements.ts';
import { dataSetOf } from '../../support/data-sets.ts';
import { padStocks } from './pad.ts';

/** Yahoo and the SEC write a share class with a dash. An exchange's suffix keeps its dot. */
const dashed = (symbol, region = 'US') => (region === 'US' ? symbol.replace('.', '-') : symbol);

function readListings(data, type) {
  const prices = data.prices(type);
  const { bySymbol } = data.statements(type);
  return [...data.assets(type).rows.values()].map((row) => {
    const { symbol } = row.asset;
    return {
      ...row,
      ...row.asset,
      figures: data.figuresInUsd(type, row),
      series: (name) => prices[name].get(symbol),
      statements: bySymbol.get(symbol) ?? [],
    };
  });
}

/**
 * The facts that every fake provider serves, cut off at `today`. A stock from the folder has fiscal years alone, unless
 * `reports` gives it, by symbol, `quarters` (see quarters.ts) and perhaps `secLacksQuarters`.
 */
export function openWorld(folder, { pad = 0, today, reports = {} }) {
  const data = dataSetOf(folder);
  const dates = () =>
    ASSET_TYPES.filter((type) => data.assets(type).rows.size > 0).map((type) => data.lastDate(type, 0));
  const first = today ?? dates().sort().at(-1) ?? data.lastMacroDate();
  const macro = data.macroTable().series;
  const [real, funds, coins] = ['stock', 'etf', 'crypto'].map((name) => readListings(data, typeNamed(name)));
  const padding = padStocks(pad, first, macro.sp500);
  const stocks = [...real.map((stock) => ({ ...stock, ...reports[stock.symbol] })), ...padding];
  for (const [i, listing] of [...stocks, ...funds].entries()) {
    listing.ticker = dashed(listing.symbol, listing.traits.region);
    listing.cik = i + 1;
  }
  for (const coin of coins) coin.ticker = `${coin.symbol}-USD`;
  const cut = (series) => (series ? upTo(series, toDay(world.today)) : EMPTY_SERIES);
  const world = {
    today: first,
    stocks,
    padding,
    funds,
    coins,
    byTicker: new Map([...coins, ...funds, ...stocks].map((listing) => [listing.ticker, listing])),
    macro: (name) => cut(macro[name]),
    series: (listing, name = 'closes') => cut(listing.series(name)),
    filed: (listing) => publicBy(listing.statements, world.today).sort((a, b) => (a.periodEnd < b.periodEnd ? -1 : 1)),
    quarters: (listing) => (listing.quarters ?? []).filter(({ filed }) => filed <= world.today),
    figures: (listing) => (listing.asOf > world.today ? {} : listing.figures),
    perUsd: (currency) => data.exchangeRate(currency, world.today),
  };
  return world;
}
