// Made-up companies that fill a market to its real size: a median market cap near $500M, about four in ten
// making a loss, and a few large, fast-growing and very profitable ones. The same number always gives the same company.
import { addDays, toDay } from '../../../src/lib/dates.ts';
import { slice, upTo } from '../../../src/scoring/series.ts';
import { flowsOf, monthEnd, quartersOfYear } from './quarters.ts';

const SECTORS = [
  ['Technology', 'Software - Application'],
  ['Healthcare', 'Biotechnology'],
  ['Financial Services', 'Banks - Regional'],
  ['Industrials', 'Specialty Industrial Machinery'],
  ['Consumer Cyclical', 'Specialty Retail'],
  ['Energy', 'Oil & Gas E&P'],
  ['Real Estate', 'REIT - Diversified'],
];
const YEAR_ENDS = [...Array(9).fill('12-31'), '03-31', '06-30', '09-30'];

function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  function uniform() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return (((mixed ^ (mixed >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  }
  return {
    uniform,
    pick: (items) => items[Math.floor(uniform() * items.length)],
    normal: (mean, spread) => mean + spread * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
  };
}

function statementsOf({ uniform, pick, normal }, cap, today) {
  const losing = uniform() < (cap < 3e8 ? 0.65 : cap < 2e9 ? 0.35 : 0.15);
  const margin = losing ? -Math.exp(normal(-1.4, 1.2)) : Math.min(0.45, Math.exp(normal(-2.5, 0.7)));
  const growth = Math.max(-0.5, normal(0.07, 0.13));
  const equityToSales = Math.exp(normal(-0.2, 0.7)) * (uniform() < 0.08 ? -0.3 : 1);
  const leverage = uniform() < 0.2 ? 0 : Math.exp(normal(-0.6, 1));
  const dilution = Math.max(-0.04, normal(losing ? 0.08 : 0.005, 0.03));
  const sales = cap / Math.exp(normal(0.7, 0.9));
  const yearEnd = pick(YEAR_ENDS);
  const years = uniform() < 0.2 ? pick([2, 3, 4, 5]) : 9;
  return Array.from({ length: years }, (_, back) => {
    const periodEnd = `${Number(today.slice(0, 4)) - back}-${yearEnd}`;
    const revenue = sales * (1 + growth) ** -back * Math.exp(normal(0, 0.06));
    const netIncome = revenue * (margin + normal(0, 0.025));
    const amounts = {
      revenue,
      netIncome,
      operatingIncome: netIncome + 0.25 * Math.abs(netIncome),
      operatingCashFlow: netIncome + revenue * normal(0.05, 0.04),
      capex: revenue * Math.exp(normal(-3.2, 0.5)),
      equity: revenue * equityToSales,
      debt: Math.abs(revenue * equityToSales) * leverage,
      dilutedShares: (cap / 30) * (1 + dilution) ** -back,
    };
    const rounded = Object.entries(amounts).map(([name, value]) => [name, Math.round(value)]);
    return { periodEnd, filed: addDays(periodEnd, 60), ...Object.fromEntries(rounded) };
  });
}

/** Quarters for the three newest fiscal years and the next. Profit and the balance sheet wander about their year's. */
function quartersOf({ normal }, statements) {
  const next = { ...statements[0], periodEnd: monthEnd(statements[0].periodEnd, 12) };
  return [next, ...statements.slice(0, 3)].reverse().flatMap((year) =>
    quartersOfYear(year.periodEnd, () => {
      const [size, surprise] = [Math.exp(normal(0, 0.05)), year.revenue * normal(0, 0.03)];
      const moved = (name) => (/Income|Cash/.test(name) ? surprise : 0);
      return {
        ...flowsOf((name) => Math.round((year[name] * size + moved(name)) / 4)),
        equity: Math.round(year.equity * Math.exp(normal(0, 0.05))),
        debt: Math.round(year.debt * Math.exp(normal(0, 0.15))),
      };
    }),
  );
}

/** The index's moves times a beta, and noise that is larger for a smaller company. */
function closesOf({ normal }, cap, index, today) {
  const { days, values } = slice(index, Math.max(0, upTo(index, toDay(today)).days.length - 1300));
  const beta = normal(1.05, 0.35);
  const noise = (Math.max(0.2, 0.5 - 0.05 * Math.log(cap / 5e8)) * Math.exp(normal(0, 0.25))) / Math.sqrt(252);
  let close = 30;
  return {
    days,
    values: values.map(
      (value, i) => (close *= (value / (values[i - 1] ?? value)) ** beta * Math.exp(normal(0, noise))),
    ),
  };
}

export function padStocks(count, today, index) {
  return Array.from({ length: count }, (_, i) => {
    const roll = dice(i);
    const symbol = `ZZ${[676, 26, 1].map((place) => String.fromCharCode(65 + (Math.floor(i / place) % 26))).join('')}`;
    const cap = Math.round(Math.min(3e10, 5e8 * Math.exp(roll.normal(0, 2))));
    const [sector, industry] = roll.pick(SECTORS);
    const statements = statementsOf(roll, cap, today);
    const profit = statements[1].netIncome;
    const asset = { id: `stock:${symbol}`, type: 'stock', symbol, name: `Synthetic ${symbol}` };
    let closes: ReturnType<typeof closesOf>;
    return {
      ...asset,
      asset,
      currency: 'USD',
      traits: { region: 'US', sector, industry },
      figures: {
        market_cap: cap,
        price_earnings: profit > 0 ? cap / profit : undefined,
        dividend_yield: profit > 0 && roll.uniform() < 0.5 ? 0.04 * roll.uniform() : 0,
      },
      statements,
      quarters: quartersOf(dice(-2 - i), statements),
      // Like a foreign filer, one company in ten sends the SEC only its annual report.
      secLacksQuarters: i % 10 === 9,
      series(name) {
        closes ??= closesOf(roll, cap, index, today);
        return name === 'closes' ? closes : undefined;
      },
    };
  });
}
