import type { Assessment } from '../discovery/assess.ts';
import type { Discovered } from '../discovery/discovery.ts';
import type { ScreenRequest } from '../discovery/screen.ts';
import type { Asset, Macro, Origin } from '../market/provider.ts';
import type { Conditions } from '../scoring/regime.ts';

export interface ScoreResult {
  kind: 'score';
  assessment: Assessment;
  /** Show every metric. */
  details?: boolean;
}

export interface DiscoveryResult extends Discovered {
  kind: 'discovery';
  request: ScreenRequest;
  /** The type that was asked for, or `all`. */
  asked: string;
  /** Results listed for each type. */
  limit: number;
  /** The user chose `limit`, so the card lists that many and not just the leaders. */
  chosenLimit: boolean;
}

export interface CompareResult {
  kind: 'compare';
  /** Best first. */
  assessments: Assessment[];
  failures: { input: string; message: string }[];
}

export interface RegimeResult {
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

/** Plain words: help, the method, a confirmation. */
export interface TextResult {
  kind: 'text';
  title: string;
  sections: { heading?: string; lines: string[] }[];
}

/** What a tool found. Each kind has a card and a JSON form. */
export type Result = ScoreResult | DiscoveryResult | CompareResult | RegimeResult | SearchResult | TextResult;
