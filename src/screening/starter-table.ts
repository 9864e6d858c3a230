import { UserError } from '../lib/errors.ts';
import type { Market } from '../market/market.ts';
import type { Universe } from '../market/provider.ts';
import type { StarterAsset, StarterTable } from '../market/providers/starter.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';
import { DEFAULT_SETTINGS } from '../scoring/settings.ts';
import type { Scored } from './assess.ts';
import { gradeAll } from './screen.ts';

const PLACES: Readonly<Record<string, number>> = { stock: 70, etf: 38, crypto: 12 };

/** What a newcomer is likely to try first. These go in even where their grade is provisional. */
const HOUSEHOLD_NAMES: ReadonlySet<string> = new Set(
  Object.entries({
    stock: 'AAPL MSFT NVDA GOOGL AMZN META TSLA BRK.B JPM V KO MCD NFLX DIS NKE HD',
    etf: 'VOO VTI SPY QQQ VT BND GLD VNQ SCHD TQQQ ARKK CSPX.L',
    crypto: 'BTC ETH SOL XRP DOGE',
  }).flatMap(([type, symbols]) => symbols.split(' ').map((symbol) => `${type}:${symbol}`)),
);

/** The household names, the best few, and then the largest whose grade is firm. */
function choose(type: AssetType, universe: Universe): Scored[] {
  const { aPlus, others } = gradeAll(type, universe, DEFAULT_SETTINGS);
  const size = ({ graded }: Scored): number => Number(graded.figures[type.size] ?? 0);
  const largest = [...aPlus, ...others].sort(
    (a, b) => Number(a.graded.provisional) - Number(b.graded.provisional) || size(b) - size(a),
  );
  const known = largest.filter(({ snapshot }) => HOUSEHOLD_NAMES.has(snapshot.asset.id));
  const chosen = new Set([...known, ...aPlus.slice(0, 8), ...largest]);
  return [...chosen].slice(0, PLACES[type.name] ?? 10);
}

export async function buildStarter(market: Market, source: string): Promise<StarterTable> {
  const table: StarterTable = { macro: {}, rates: {}, assets: [] };
  for (const type of ASSET_TYPES) {
    const universe = await market.universe(type, {}).catch((error: unknown) => {
      if (!(error instanceof UserError && error.code === 'not_found')) throw error;
    });
    if (!universe) continue;
    table.macro[type.name] = {
      ...universe.macro,
      sources: universe.macro.sources.map((each) => ({ ...each, name: source })),
    };
    for (const { snapshot } of choose(type, universe)) {
      const { symbol, name, isin } = snapshot.asset;
      const { asOf: date, price, doubts, figures, returns, earnings } = snapshot;
      const row: StarterAsset = {
        type: type.name,
        symbol,
        name,
        isin,
        date,
        source,
        price,
        figures,
        returns,
        earnings,
      };
      table.assets.push(doubts.length > 0 ? { ...row, doubts } : row);
    }
  }
  for (const currency of ['EUR', 'CHF', 'GBP']) {
    const rate = await market.exchangeRate(currency, {});
    if (rate) table.rates[currency] = rate;
  }
  if (table.assets.length === 0) throw new UserError('The folder holds no asset that can be graded.');
  return table;
}

/** One asset a line, so that a change reads well in a diff. Figures keep four digits, and prices seven. */
export function formatStarter({ macro, rates, assets }: StarterTable): string {
  const json = (value: unknown): string =>
    JSON.stringify(value, (key, each) =>
      typeof each === 'number' ? Number(each.toPrecision(key === 'value' ? 7 : 4)) : each,
    );
  return `{"macro":${json(macro)},\n"rates":${json(rates)},\n"assets":[\n${assets.map(json).join(',\n')}\n]}\n`;
}
