import { DAY_MS } from '../../../../lib/dates.ts';
import { sum } from '../../../../scoring/statistics.ts';
import { isNear } from '../numbers.ts';
import type { Movement } from './movement.ts';
import type { Doubt } from './replay.ts';

/** Few assets pay this share of their price at once, and fewer still just after the first purchase. */
const LARGE_PAYOUT = 0.05;
const SOON_DAYS = 60;

type Exit = Movement & { units: number };

/** The units that leave under a code with no ticker. After a merger, brokers list the old shares by their CUSIP. */
export const strayExits = (movements: readonly Movement[]): Exit[] =>
  movements.filter(
    (each): each is Exit => (each.kind === 'move' || each.kind === 'split') && each.units < 0 && !each.asset.symbol,
  );

/** A stray exit of just the units that are held, and after the asset's last row, may well be this asset's. */
export function strayDoubt(movements: readonly Movement[], held: number, strays: readonly Exit[]): Doubt | undefined {
  if (strays.length === 0 || !movements.some(({ asset }) => asset.symbol && !asset.isin)) return undefined;
  const last = Math.max(...movements.map(({ time = 0 }) => time));
  const stray = strays.find(({ units, time = 0 }) => time > last && isNear(-units, held, 1e-6));
  return stray && { line: stray.line, reason: `its ${held} units may be those that leave there under another code` };
}

/** A payment that suggests more units than the file bought. */
export function outsizedPayout(movements: readonly Movement[]): Movement | undefined {
  const purchases = movements.filter((each) => each.kind === 'move').filter(({ units }) => units > 0);
  if (!purchases.every(({ money }) => money)) return undefined;
  const paid = sum(purchases.map(({ money = 0 }) => Math.abs(money)));
  const first = Math.min(...purchases.map(({ time = 0 }) => time));
  return movements.find(
    (each) =>
      each.kind === 'payout' &&
      each.units === undefined &&
      (each.money ?? 0) > LARGE_PAYOUT * paid &&
      (each.time ?? Number.NaN) - first < SOON_DAYS * DAY_MS,
  );
}
