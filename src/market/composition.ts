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
  /** The latest that was declared. A buyer on `exDate` or later does not get it. Both days may have passed. */
  dividend?: { exDate: IsoDate; payDate?: IsoDate };
}

/** With the name that cards show among their sources. */
export type Credited<T> = T & { source: string; origin: Origin };

export const largestWeightFirst = <T extends { weight: number }>(items: readonly T[]): T[] =>
  items.toSorted((a, b) => b.weight - a.weight);

export const totalWeight = (items: readonly { weight: number }[]): number =>
  items.reduce((total, { weight }) => total + weight, 0);

/** Issuers round each weight, so a whole list adds up to a little more or less than 100%. */
export const isWholeFund = ({ holdings }: Composition): boolean => Math.abs(totalWeight(holdings) - 1) <= 0.005;

/** Words that many unrelated names share. */
const COMMON: ReadonlySet<string> = new Set(
  `the and of inc incorporated corp corporation co company companies ltd limited plc ag sa se nv spa kgaa group holding
  holdings class shares trust fund etf reit bank financial energy international technologies technology systems
  resources services industries`.split(/\s+/),
);
const AMERICAN_FORM = /\b(inc|incorporated|corp|corporation)\b/;
const EUROPEAN_FORM = /\b(kgaa|ab|ag|asa|oyj|sa|se|spa)\b/;

const plain = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}.'’]/gu, '');

const wordsOf = (name: string): string[] =>
  (plain(name).match(/[\p{L}\d]+/gu) ?? []).filter((word) => !COMMON.has(word));

/** Issuers write `BRK.B` as `BRKB` or `BRK B`. */
export const bareSymbol = (symbol: string): string => symbol.toUpperCase().replace(/[./ -](?=[A-Z]$)/, '');

/**
 * Whether two names under one ticker can be one company. Tickers alone do not tell, since a fund lists its foreign
 * holdings by their home tickers: ROG is both Roche and Rogers, and MRK is two companies called Merck.
 */
export function namesAgree(symbol: string, first: string, second: string): boolean {
  const [a, b] = [plain(first), plain(second)];
  const differInForm = (one: string, other: string): boolean => AMERICAN_FORM.test(one) && EUROPEAN_FORM.test(other);
  if (a === b || first === symbol || second === symbol) return true;
  if (differInForm(a, b) || differInForm(b, a)) return false;
  const [left, right] = [wordsOf(first), wordsOf(second)];
  const opening = (words: string[]): string => words.join('').slice(0, 5);
  return opening(left) === opening(right) || left.some((word) => word.length > 1 && right.includes(word));
}

/** Equal for holdings that may be the same. `namesAgree` then decides. */
export const holdingKey = ({ symbol, name }: FundHolding): string => (symbol ? bareSymbol(symbol) : plain(name));
