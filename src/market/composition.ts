import type { IsoDate } from '../lib/dates.ts';
import type { Origin } from './provider.ts';

export interface FundHolding {
  /** As the source writes it, which may be a foreign exchange's ticker with no suffix. Bonds and cash may have none. */
  symbol?: string;
  name: string;
  /** A fraction of the fund's assets. It is negative for a short position or a debt. */
  weight: number;
}

export interface SectorWeight {
  sector: string;
  weight: number;
}

/** What a fund owns. Both lists are largest first, and either may be empty or partial. */
export interface Composition {
  holdings: FundHolding[];
  sectors: SectorWeight[];
  /** The day that the holdings are of, where the source says. */
  date?: IsoDate;
}

export interface CompanyInfo {
  description?: string;
  /** It may have passed since the source gave it. */
  nextEarnings?: { date: IsoDate; estimated?: boolean };
}

/** With the name that cards show among their sources. */
export type Credited<T> = T & { source: string; origin: Origin };

export const largestWeightFirst = <T extends { weight: number }>(items: readonly T[]): T[] =>
  items.toSorted((a, b) => b.weight - a.weight);

export const totalWeight = (items: readonly { weight: number }[]): number =>
  items.reduce((total, { weight }) => total + weight, 0);

/** Issuers round each weight, so a whole list adds up to a little more or less than 100%. */
export const isWholeFund = ({ holdings }: Composition): boolean => Math.abs(totalWeight(holdings) - 1) <= 0.005;
