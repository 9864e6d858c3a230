import type { Mention } from '../core/scope.ts';
import type { Alert } from '../features/alerts/alert.ts';
import type { GradeHistory } from '../features/alerts/grade-history.ts';
import type { Readiness } from '../features/alerts/readiness.ts';
import type { Edit, Entry } from '../features/alerts/watchlist.ts';
import type { BacktestResult } from '../features/backtest/result.ts';
import type { Overlaps } from '../features/compare/overlap.ts';
import type { Allocation } from '../features/portfolio/allocation.ts';
import type { Imported } from '../features/portfolio/edit.ts';
import type { Holding } from '../features/portfolio/holdings.ts';
import type { Improvements } from '../features/portfolio/improve.ts';
import type { Valuation } from '../features/portfolio/valuation.ts';
import type { ViewData } from '../features/score/views/index.ts';
import type { Performance } from '../features/score/views/performance.ts';
import type { IsoDate } from '../lib/dates.ts';
import type { Asset, Macro, Origin } from '../market/provider.ts';
import type { Conditions } from '../scoring/regime.ts';
import type { Settings } from '../scoring/settings.ts';
import type { Assessment } from '../screening/assess.ts';
import type { Discovered } from '../screening/discovery.ts';
import type { Screen, ScreenRequest } from '../screening/screen.ts';
import type { Channel } from '../store/channels.ts';
import type { Choices } from '../store/criteria.ts';

/** A result whose default card is a short one. */
interface Abridged {
  /** Show all of it. */
  details?: boolean;
}

export interface ScoreResult extends Abridged, Partial<ViewData> {
  kind: 'score';
  assessment: Assessment;
  /** The view that was asked for by name. One that loads data puts it in the field of that name. */
  view?: { name: string };
}

export interface DiscoveryResult extends Discovered, Abridged {
  kind: 'discovery';
  request: ScreenRequest;
  /** The type that was asked for, or `all`. */
  asked: string;
  /** Results listed for each type. */
  limit: number;
  /** The user chose `limit`, so the card lists that many and not just the leaders. */
  chosenLimit: boolean;
  /** In a private reply to a user who has a portfolio. */
  improvements?: Improvements;
  /** Why there are none, where the portfolio could not be read. */
  portfolioTrouble?: string;
}

export interface CompareResult extends Abridged {
  kind: 'compare';
  /** Best first. */
  assessments: Assessment[];
  failures: { input: string; message: string }[];
  /** Where a period was asked for, one for each of `assessments`. */
  performances?: Performance[];
  /** Where there are two or more funds. */
  overlaps?: Overlaps;
}

export interface RegimeResult extends Abridged {
  kind: 'regime';
  macro: Macro;
  conditions: Conditions;
  origin: Origin;
}

export interface SearchResult {
  kind: 'search';
  query: string;
  assets: Asset[];
}

export interface WatchResult extends Edit {
  kind: 'watch';
  action: 'add' | 'remove';
  /** Why alerts may not arrive. */
  warnings: string[];
  threshold: number;
}

export interface WatchlistResult extends Pick<WatchResult, 'warnings' | 'threshold'> {
  kind: 'watchlist';
  entries: Entry[];
  today: IsoDate;
  /** The changes of A+ status in the last `recentDays`, oldest first. */
  recentChanges: Alert[];
  recentDays: number;
}

export interface AlertSettingsResult {
  kind: 'alert-settings';
  channel: Channel;
  /** The role or group that the channel's alerts mention. */
  mentioned?: Mention;
  /** Messages in the outbox. */
  waiting: number;
  readiness: Readiness;
  /** After `/alerts resume`, the changes of A+ status that fell in the pause. */
  missed?: Alert[];
  note?: string;
}

export interface HistoryResult extends GradeHistory, Abridged {
  kind: 'history';
}

export interface PortfolioResult extends Abridged {
  kind: 'portfolio';
  allocation: Allocation;
  valuation: Valuation;
}

export interface ImprovementsResult extends Improvements, Abridged {
  kind: 'improvements';
  screens: Screen[];
  valuation: Valuation;
}

export interface HoldingsResult extends Partial<Imported> {
  kind: 'holdings';
  action: 'import' | 'add' | 'remove' | 'undo' | 'export' | 'delete';
  holdings: Holding[];
  csv?: string;
}

export interface CriteriaResult {
  kind: 'criteria';
  whose: 'everyone' | 'me';
  settings: Settings;
  chosen: Choices;
  note?: string;
}

interface TextSection {
  heading?: string;
  lines: string[];
  /** Commands in their text form, which each platform shows in its own syntax. */
  commands?: { typed: string; purpose?: string }[];
}

/** Plain words: help, the method, a confirmation. */
export interface TextResult {
  kind: 'text';
  title: string;
  sections: TextSection[];
  /** What `/help` can be asked about next. */
  topics?: { name: string; description: string }[];
}

/** What a tool found. Each kind has a card and a JSON form. */
export type Result =
  | ScoreResult
  | DiscoveryResult
  | CompareResult
  | RegimeResult
  | SearchResult
  | WatchResult
  | WatchlistResult
  | AlertSettingsResult
  | HistoryResult
  | PortfolioResult
  | ImprovementsResult
  | HoldingsResult
  | CriteriaResult
  | BacktestResult
  | TextResult;
