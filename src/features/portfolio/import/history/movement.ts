import type { Identity } from '../identity.ts';
import type { Money } from '../positions.ts';

/** What one row does to one asset. */
export type Effect =
  | {
      kind: 'move';
      /** Below zero for units that leave. */
      units: number;
      /** Of one unit that arrives. */
      cost?: Money;
      /** What one unit was traded at. */
      price?: Money;
      /** The row's total, in the account's currency. */
      money?: number;
      /** The units come from units that are held, as a reinvested dividend's do. */
      isEarned?: boolean;
      /** The asset's balance after it, in a ledger that states one. */
      balance?: number;
      /** The broker's number for the position that it opens or closes. */
      lot?: string;
    }
  | { kind: 'split'; units: number; ratio?: number; isReverse: boolean }
  /** It moves nothing, but shows that the asset was held, and perhaps how many units, or at least those `locked` away. */
  | { kind: 'payout'; units?: number; money?: number; price?: Money; locked?: number }
  | { kind: 'doubt'; reason: string };

export type Movement = Effect & {
  line: number;
  asset: Identity;
  /** In milliseconds, where the row has a date. */
  time?: number;
  isDayUnsure?: boolean;
};

export const doubt = (reason: string): Effect => ({ kind: 'doubt', reason });
