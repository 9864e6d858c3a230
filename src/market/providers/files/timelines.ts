import type { IsoDate } from '../../../lib/dates.ts';
import type { AssetType } from '../../../scoring/asset-type.ts';
import type { Asset, Macro, Origin, Timeline } from '../../provider.ts';
import type { DataSet } from './data-set.ts';

/** Returns a function that gives a symbol's timeline, or nothing where the folder has no prices for it. */
export function timelinesOf(
  data: DataSet,
  type: AssetType,
  origin: Origin,
): (symbol: string) => (Timeline & { asset: Asset }) | undefined {
  const measure = data.measurer(type);
  const [{ rows }, closesOf] = [data.assets(type), data.closesReader(type)];
  // A backtest asks for the same few dates for every asset.
  const macros = new Map<IsoDate, Macro>();
  const macroAt = (date: IsoDate): Macro => macros.get(date) ?? (macros.set(date, data.macro(date)).get(date) as Macro);
  return (symbol) => {
    const [row, closes] = [rows.get(symbol), closesOf(symbol)?.closes];
    if (!row || !closes) return undefined;
    return {
      asset: row.asset,
      prices: { closes, currency: row.currency },
      inUniverseFrom: row.inUniverseFrom,
      at: (date) => {
        const snapshot = measure(row, date);
        return snapshot && { snapshot, macro: macroAt(date), origin };
      },
    };
  };
}
