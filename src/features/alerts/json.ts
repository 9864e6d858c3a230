import { unique } from '../../lib/collections.ts';
import { daysBetween } from '../../lib/dates.ts';
import { roundScore } from '../../scoring/grades.ts';
import type { AlertSettingsResult, WatchlistResult, WatchResult } from '../../tools/results.ts';
import { rounded } from '../score/json.ts';
import type { Alert, Notice } from './alert.ts';
import { isRebase, NOT_THE_MARKET } from './alert.ts';
import { WEEKDAYS } from './digest.ts';
import type { GradeHistory } from './grade-history.ts';
import type { Entry } from './watchlist.ts';
import { changeOf } from './watchlist.ts';

export interface AlertJson {
  symbol: string | null;
  asset_type: string | null;
  kind: string;
  date: string | null;
  from_grade: string | null;
  to_grade: string | null;
  from_score: number | null;
  to_score: number | null;
  severity: string;
  reasons: string[];
  alternatives: string[];
  /** Only in a `status_rebased` message, which stands for all the assets that it lists. */
  assets?: AlertJson[];
}

function alertJson({
  asset,
  kind,
  date,
  from,
  to,
  severity,
  reasons,
  alternatives = [],
}: Omit<Partial<Alert>, 'kind'> & { kind: string }): AlertJson {
  return {
    symbol: asset?.symbol ?? null,
    asset_type: asset?.type ?? null,
    kind,
    date: date ?? null,
    from_grade: from?.grade ?? null,
    to_grade: to?.grade ?? null,
    from_score: from?.score ?? null,
    to_score: to?.score ?? null,
    severity: severity ?? 'info',
    reasons: reasons ?? [],
    alternatives: alternatives.map(({ symbol }) => symbol),
  };
}

function rebasedJson(alerts: readonly Alert[]): AlertJson[] {
  const [first] = alerts;
  if (!first) return [];
  const about = alerts.length === 1 ? first : { kind: first.kind, date: first.date };
  const moves = alerts.map(({ asset, from, to }) => `${asset?.symbol}: ${from?.grade} → ${to?.grade}`);
  const reasons = [NOT_THE_MARKET, ...unique(alerts.flatMap((alert) => alert.reasons)), ...moves];
  return [{ ...alertJson({ ...about, reasons }), assets: alerts.map(alertJson) }];
}

export function noticeJson(notice: Notice): AlertJson[] {
  if (notice.kind === 'alerts')
    return [
      ...notice.alerts.filter((alert) => !isRebase(alert)).map(alertJson),
      ...rebasedJson(notice.alerts.filter(isRebase)),
    ];
  const reason =
    notice.kind === 'digest' ? `${notice.aPlus.length} of ${notice.watched} watched have A+ status` : 'A test';
  return [alertJson({ kind: notice.kind === 'digest' ? 'digest' : 'test', reasons: [reason] })];
}

function entryJson(entry: Entry, threshold: number): object {
  const {
    asset,
    addedOn,
    state: { latest, status, trouble },
  } = entry;
  const change = changeOf(entry);
  return {
    symbol: asset.symbol,
    name: asset.name,
    asset_type: asset.type,
    grade: latest?.grade ?? null,
    final_score: latest ? roundScore(latest.score, threshold, 4) : null,
    as_of: latest?.date ?? null,
    a_plus_status: status ? status.held.grade === 'A+' : null,
    pending_change: status?.pending
      ? { kind: status.pending > 0 ? 'a_plus_gained' : 'a_plus_lost', dates_held: Math.abs(status.pending) }
      : null,
    added_on: addedOn,
    change_since_added: rounded(change?.points),
    change_since: change?.since ?? null,
    cannot_alert: trouble ?? null,
  };
}

export function watchJson({ action, done, unchanged, refused, warnings, threshold }: WatchResult): object {
  return {
    [action === 'add' ? 'added' : 'removed']: done.map((entry) => entryJson(entry, threshold)),
    unchanged: unchanged.map(({ symbol }) => symbol),
    failures: refused,
    warnings,
  };
}

export function watchlistJson({ entries, threshold, warnings, recentChanges, recentDays }: WatchlistResult): object {
  return {
    watches: entries.map((entry) => entryJson(entry, threshold)),
    warnings,
    recent_days: recentDays,
    recent_changes: recentChanges.map(alertJson),
  };
}

export function alertSettingsJson({ channel, waiting, readiness, missed = [] }: AlertSettingsResult): object {
  return {
    paused: channel.paused === 1 || channel.closed_reason !== null,
    paused_reason: channel.closed_reason,
    changes: channel.any_letter ? 'any' : 'a_plus',
    mention: channel.mention,
    discoveries: channel.discoveries === 1,
    regimes: channel.regimes === 1,
    digest: channel.digest,
    time: channel.digest_time,
    day: WEEKDAYS[channel.digest_weekday],
    timezone: channel.timezone,
    waiting,
    can_fire: readiness.canFire,
    status: readiness.text,
    changes_during_pause: missed.map(alertJson),
  };
}

export interface HistoryJson {
  symbol: string;
  name: string;
  asset_type: string;
  recorded: boolean;
  history: { date: string; final_score: number; grade: string; method_version: number }[];
  changes: AlertJson[];
  recorded_from: string | null;
  /** Where `history` is a record, what was replayed from past data before it began. */
  earlier_history: HistoryJson['history'];
  earlier_changes: AlertJson[];
}

/** A shorter record with no change in it says too little alone, so the replayed past is listed with it. */
const SHORTEST_RECORD_DAYS = 30;

export function historyJson({ asset, recordedFrom, points, changes, settings }: GradeHistory): HistoryJson {
  const isRecorded = ({ date }: { date: string }): boolean => recordedFrom !== undefined && date >= recordedFrom;
  const days = daysBetween(recordedFrom ?? '', points.at(-1)?.date ?? '');
  const recorded =
    days >= SHORTEST_RECORD_DAYS || changes.some(isRecorded) || (points.every(isRecorded) && points.length > 0);
  const isListed = (item: { date: string }): boolean => !recorded || isRecorded(item);
  const all = points.map(({ date, score, grade, method }) => ({
    date,
    final_score: roundScore(score, settings.aPlusThreshold, 4),
    grade,
    method_version: method,
  }));
  return {
    symbol: asset.symbol,
    name: asset.name,
    asset_type: asset.type,
    recorded,
    recorded_from: recordedFrom ?? null,
    history: all.filter(isListed),
    changes: changes.filter(isListed).map(alertJson),
    earlier_history: all.filter((point) => !isListed(point)),
    earlier_changes: changes.filter((change) => !isListed(change)).map(alertJson),
  };
}
