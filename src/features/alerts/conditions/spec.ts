import { type Clause, showClause } from '../../../fields/conditions.ts';
import type { IsoDate } from '../../../lib/dates.ts';
import type { Asset } from '../../../market/provider.ts';
import type { ScreenRequest } from '../../../screening/screen.ts';
import type { Step, Subscription } from '../subscription.ts';

/** A condition as it is stored. A number's `limit` is kept, so that a poll need not read 100,000 of them anew. */
export interface Test extends Clause {
  limit?: number;
}

/** The prices that a level was set against. A history that no longer agrees with them has been restated for a split. */
export interface Anchor {
  date: IsoDate;
  price: number;
  currency: string;
  /** The last close that was final by then. */
  close?: { day: number; value: number };
}

/** An alert on one asset, on each asset of a channel's watchlist, or on the matches of a search. */
export interface ConditionSpec {
  tests: Test[];
  repeat?: boolean;
  asset?: Asset;
  anchor?: Anchor;
  /** The channel whose list it follows. */
  watchlist?: string;
  search?: Pick<ScreenRequest, 'sector' | 'regions' | 'name'> & { type: string; words: string };
}

/** The extremes that a session had reached at some moment. */
export interface DayRange {
  date: IsoDate;
  low?: number;
  high?: number;
}

/** What an alert remembers of one asset. An asset that has none is armed. */
export interface Mark {
  /** It has been told, and the alert does not repeat. */
  done?: true;
  /** The conditions held on this date, and the alert waits for a retreat. */
  held?: IsoDate;
  /** What had traded before the alert was armed, and so is no touch. */
  before?: DayRange;
  /** The alert was made at this time, which the delayed quotes have yet to reach. */
  from?: number;
}

/** By asset id. */
export type Marks = Readonly<Record<string, Mark | undefined>>;
export type ConditionAlert = Subscription<ConditionSpec, Marks>;
export type ConditionStep = Step<ConditionSpec, Marks>;

export const showTests = (tests: readonly Test[]): string => tests.map(showClause).join(' and ');

/** A coin's price can be small enough to be written with an exponent, which a condition does not take. */
export const showLevel = (level: number): string =>
  level.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 6 });

export const subjectOf = ({ asset, search }: ConditionSpec): string => asset?.symbol ?? search?.words ?? 'watchlist';

export const describeCondition = ({ spec }: Pick<ConditionAlert, 'spec'>): string =>
  `${subjectOf(spec)} ${showTests(spec.tests)}${spec.repeat ? ', repeating' : ''}`;
