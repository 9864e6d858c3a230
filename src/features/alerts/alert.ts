import type { Card, Tone } from '../../core/card.ts';
import type { Chart } from '../../core/charts/svg.ts';
import type { IsoDate } from '../../lib/dates.ts';
import type { Asset } from '../../market/provider.ts';
import { GRADES, type Grade, roundScore } from '../../scoring/grades.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { Settings } from '../../scoring/settings.ts';
import { reasonsFor } from './reasons.ts';
import type { Event } from './rule.ts';

export type AlertKind =
  | 'a_plus_gained'
  | 'a_plus_lost'
  | 'status_rebased'
  | 'grade_up'
  | 'grade_down'
  | 'no_firm_grade'
  | 'symbol_changed'
  | 'a_plus_discovered'
  | 'regime_changed'
  | 'condition_met'
  | 'big_move'
  | 'filing'
  | 'earnings_soon'
  | 'alert_adjusted'
  | 'alert_expired';
export type Severity = 'info' | 'low' | 'medium' | 'high';

/** One thing that a channel is told. It is stored as JSON, in the outbox and in the history. */
export interface Alert {
  kind: AlertKind;
  severity: Severity;
  date: IsoDate;
  /** The whole headline, with its symbol. Without it, the kind gives one. */
  headline?: string;
  /** Without it, the severity gives one. */
  tone?: Tone;
  /** Where its source can be read. */
  url?: string;
  /** More fields for its JSON, under their public names. */
  extra?: Readonly<Record<string, unknown>>;
  asset?: Pick<Asset, 'id' | 'type' | 'symbol' | 'name' | 'ref'>;
  /** Scores are rounded for show, out of 1. */
  from?: { grade: Grade; score: number; date: IsoDate };
  to?: { grade: Grade; score: number };
  /** The close of `date`. */
  price?: { value: number; currency: string };
  /** Beside the news of an A+, which says nothing of the price. */
  priceEarnings?: number;
  reasons: string[];
  alternatives?: { id: string; symbol: string; score: number }[];
  /** Set in the history, for a change that fell in a pause and so was not posted. */
  paused?: boolean;
}

/** What a digest says of prices. A digest of release 0.2.0 or before has none of it. */
export interface Brief {
  market?: string;
  /** How many of the list rose and fell. */
  breadth?: string;
  moves?: string[];
  due?: string[];
}

/** A command's answer, as it was drawn when it was due. */
export interface ScheduledPost {
  card: Card;
  json: object;
  chart?: Chart;
}

/** One message to one channel. It is stored as JSON. */
export type Notice =
  /** Alerts about holdings are stored `sealed` under their `owner`. */
  | { kind: 'alerts'; alerts: Alert[]; owner?: string; sealed?: string }
  | (Brief & {
      kind: 'digest';
      period: 'daily' | 'weekly';
      watched: number;
      aPlus: string[];
      pending: string[];
      alerts: Alert[];
      duringPause?: number;
      /** The changes of letter since the last digest that no alert has told. */
      regraded?: string[];
    })
  /** A private post is stored `sealed` under its `owner`. */
  | { kind: 'scheduled'; command: string; date: IsoDate; post?: ScheduledPost; owner?: string; sealed?: string }
  | { kind: 'sample' };

export function severityOf(fall: number): Severity {
  if (fall <= 0) return 'info';
  if (fall < 0.03) return 'low';
  return fall < 0.08 ? 'medium' : 'high';
}

export function alertOf(
  event: Event,
  { id, type, symbol, name, ref }: Asset,
  settings: Settings,
  today: IsoDate,
): Alert {
  const asset = { id, type, symbol, name, ref };
  if (event.kind === 'renamed')
    return {
      kind: 'symbol_changed',
      severity: 'info',
      date: today,
      asset,
      reasons: [`It was ${event.from}. The watch follows the company`],
    };
  if (event.kind === 'silence') {
    return {
      kind: 'no_firm_grade',
      severity: 'low',
      date: today,
      asset,
      reasons: [`No firm grade since ${event.since}: ${event.reason}`],
    };
  }
  const { from, to } = event;
  const shown = (score: number): number => roundScore(score, settings.aPlusThreshold, 3);
  const move = {
    date: to.date,
    asset,
    price: to.price,
    from: { grade: from.grade, score: shown(from.score), date: from.date },
    to: { grade: to.grade, score: shown(to.score) },
  };
  if (event.kind === 'rebased') return { kind: 'status_rebased', severity: 'info', ...move, reasons: [event.cause] };
  const up = GRADES.indexOf(to.grade) < GRADES.indexOf(from.grade);
  const kinds =
    event.kind === 'status' ? (['a_plus_lost', 'a_plus_gained'] as const) : (['grade_down', 'grade_up'] as const);
  return {
    kind: kinds[up ? 1 : 0],
    severity: up ? 'info' : severityOf(Math.max(from.score - to.score, Number.MIN_VALUE)),
    ...move,
    priceEarnings: up && to.grade === 'A+' ? to.priceEarnings : undefined,
    reasons: [...(up && to.warning ? [to.warning] : []), ...reasonsFor(typeNamed(type), settings, from, to)],
  };
}

export const NOT_THE_MARKET = 'The rules or the data behind the grade changed, not the market';

export const isRebase = ({ kind }: Alert): boolean => kind === 'status_rebased';

export const isLetterChange = ({ kind }: Alert): boolean => kind === 'grade_up' || kind === 'grade_down';
export const isStatusChange = ({ kind }: Alert): boolean =>
  kind === 'a_plus_gained' || kind === 'a_plus_lost' || kind === 'status_rebased';
