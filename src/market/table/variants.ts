// How far the figures of a loaded asset may lie from those of its row. A search loads every row that could reach its
// top within these margins.
import type { AssetType, Figures } from '../../scoring/asset-type.ts';
import type { Period, Returns } from '../returns.ts';
import type { PriceReturns } from './closes.ts';
import { sectorsOfIndustry } from './sectors.ts';
import type { RowFigures } from './table.ts';

type Margin = readonly [share: number, amount: number];

/** A quote may be a session old. */
const QUOTED: Margin = [0.05, 0];
/** The frames hold a filer's figures as tagged, without the checks of a full reading. */
const FILED: Margin = [0.1, 0.005];
/** The frames lack a part of the latest twelve months, so the row has the fiscal year before. */
const OUTDATED: Margin = [0.5, 0.05];
const MARGINS: Readonly<Record<string, Margin>> = {
  market_cap: QUOTED,
  aum: QUOTED,
  price_earnings: QUOTED,
  dividend_yield: QUOTED,
  expense_ratio: [0, 0],
  circulating_share: [0, 0.01],
  // Those from closes may be a week old.
  volatility: [0.08, 0],
  max_drawdown: [0.05, 0.05],
  beta: [0.05, 0.1],
  rsi_14: [0, 25],
};
/** Sources count the shares of a company with several classes in different ways. */
export const SIZE_MARGIN: number = 0.25;
const LISTED_SIZE: Margin = [SIZE_MARGIN, 0];
const TRENDS: ReadonlySet<string> = new Set(['price_vs_200d', 'ma50_vs_200d', 'return_12m']);

/** For the minutes between a quote and a load. A coin's bulk changes are over hours, and not from close to close. */
const DRIFT = { listed: 0.005, coin: 0.06 };
const YEARS: Readonly<Record<Period, number>> = { '1w': 0, '1m': 0, '3m': 0.25, ytd: 1, '1y': 1, '5y': 5 };

/** The most that it may pay out in a year, which bulk closes leave out. A fund that sells options pays out its gains. */
function payoutOf({ traits }: AssetType, { dividend_yield: stated, structure }: Figures): number {
  if (traits.onChain) return 0;
  if (typeof stated === 'number') return 1.25 * stated;
  return structure === 'options' || structure === 'single_stock' ? 1 : 0.06;
}

interface Evidence {
  readings: readonly PriceReturns[];
  /** The day's change as the vendor gave it. */
  change?: number;
  isDescribed: boolean;
  isQuoted: boolean;
}

function shifted(type: AssetType, row: RowFigures, { readings, change, isQuoted }: Evidence, sign: 1 | -1): RowFigures {
  const drift = type.traits.onChain ? DRIFT.coin : DRIFT.listed;
  const payout = payoutOf(type, row.figures);
  // Even a day can hold a whole dividend: a quarter's in the US, and a year's elsewhere.
  const onePayment = row.figures.region === 'US' ? 0.25 : 1;
  const moved = (value: number, years: number): number =>
    (1 + value) * (1 + sign * drift * (1 + 2 * years)) * (sign > 0 ? (1 + payout) ** Math.max(years, onePayment) : 1) -
    1;
  const pick = sign > 0 ? Math.max : Math.min;
  const ends = (part: keyof PriceReturns, yearsOf: (key: string) => number): Record<string, number> => {
    const found: Record<string, number> = {};
    for (const [key, value] of readings.flatMap((each) => Object.entries(each[part])))
      if (value !== undefined) found[key] = pick(found[key] ?? -sign * Number.MAX_VALUE, moved(value, yearsOf(key)));
    return found;
  };
  const [trailing] = row.statements?.quarters ?? [];
  const filed = trailing && (trailing.revenue === undefined || trailing.netIncome === undefined) ? OUTDATED : FILED;
  const figures: Record<string, Figures[string]> = {};
  for (const [name, value] of Object.entries(row.figures)) {
    figures[name] = value;
    if (typeof value !== 'number') continue;
    const isListed = name === type.size && !isQuoted && !type.traits.onChain;
    const [share, amount] = isListed ? LISTED_SIZE : (MARGINS[name] ?? filed);
    figures[name] = TRENDS.has(name) ? moved(value, 1) : value + sign * (share * Math.abs(value) + amount);
  }
  // After a split, the true change is anything near zero.
  const dayChange = change === undefined || row.dayChange !== undefined ? change : pick(change, sign * 0.1);
  return {
    figures,
    range: row.range,
    statements: row.statements,
    nextEarnings: row.nextEarnings,
    price: row.price && {
      currency: row.price.currency,
      date: row.price.date,
      value: row.price.value * (1 + sign * (isQuoted || type.traits.onChain ? drift : 0.3)),
    },
    dayChange:
      dayChange === undefined ? undefined : moved(dayChange, 0) + (isQuoted || type.traits.onChain ? 0 : sign * 0.5),
    returns: ends('returns', (period) => YEARS[period as Period]) as Returns,
    yearReturns: ends('yearReturns', () => 1),
  };
}

export function variantsOf(type: AssetType, row: RowFigures, evidence: Evidence): RowFigures[] {
  const { sector, industry } = row.figures;
  const others = evidence.isDescribed || typeof industry !== 'string' ? [] : sectorsOfIndustry(industry);
  return [
    shifted(type, row, evidence, -1),
    shifted(type, row, evidence, 1),
    ...others
      .filter((other) => other !== sector)
      .map((other) => ({ ...row, figures: { ...row.figures, sector: other } })),
  ];
}
