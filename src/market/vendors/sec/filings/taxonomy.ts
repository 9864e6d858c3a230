import type { Rival } from '../../../../scoring/statements.ts';
import type { Maybe, Read } from './amounts.ts';
import type { LineTags } from './line-tags.ts';

/** A period's revenue under each definition that its filing supports. The first is the one to use. */
export type Revenues = Map<string, number>;

export interface Debt {
  value: number;
  rival?: Rival;
}

/** The ways to read one period of one filing. */
export interface Period {
  flow: Read;
  balance: Read;
  shares: Read;
  perShare: Read;
  /** Every tag that may have a value. */
  tags: readonly string[];
  /** The length of the period, in years. */
  years: number;
}

/** How each figure is found under one set of accounting rules. */
export interface Taxonomy {
  name: string;
  /** A value under any of these tags marks a period of the accounts, or the day of a balance sheet. */
  anchors: readonly string[];
  lines: LineTags;
  revenues(flow: Read): Revenues;
  operatingIncome(flow: Read): Maybe;
  netIncome(period: Period): Maybe;
  operatingCashFlow(flow: Read): Maybe;
  capex(flow: Read): Maybe;
  dilutedShares(shares: Read): Maybe;
  /** Notes give a few balances for earlier years too. This tells those from a whole balance sheet. */
  hasBalanceSheet(balance: Read): boolean;
  equity(balance: Read): Maybe;
  liabilities(balance: Read): Maybe;
  debt(period: Period): Debt | undefined;
  /** The cash that was borrowed, less what was paid back. */
  netBorrowing(flow: Read): number;
}
