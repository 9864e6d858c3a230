import { z } from 'zod';
import { date, known, text, texts } from '../../core/schemas.ts';
import { unique } from '../../lib/collections.ts';
import type { Alert, Notice } from './alert.ts';
import { isRebase, NOT_THE_MARKET } from './alert.ts';

const changeSchema = z
  .object({
    symbol: text.nullable(),
    asset_type: text.nullable(),
    kind: text.describe(
      '`a_plus_gained`, `a_plus_lost`, `status_rebased`, `grade_up`, `grade_down`, `no_firm_grade`, `symbol_changed`, `a_plus_discovered`, `regime_changed`, `condition_met`, `big_move`, `filing`, `earnings_soon`, `alert_adjusted`, `alert_expired`, `scheduled`, `digest` or `test`',
    ),
    date: date.nullable(),
    from_grade: text.nullable(),
    to_grade: text.nullable(),
    from_score: known,
    to_score: known,
    severity: text.describe('`info`, `low`, `medium` or `high`'),
    reasons: texts,
    alternatives: texts.describe('The symbols of current A+ assets of the same type'),
    headline: text.optional(),
    url: text.optional(),
  })
  .meta({ id: 'Change' });
export const changesSchema = z.array(changeSchema);

/** Only a `status_rebased` message has `assets`. It stands for all that it lists. */
type AlertJson = z.output<typeof changeSchema> & { assets?: AlertJson[] };

export function alertJson({
  asset,
  kind,
  date,
  from,
  to,
  severity,
  reasons,
  alternatives = [],
  headline,
  url,
  extra,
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
    ...(headline && { headline }),
    ...(url && { url }),
    ...extra,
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
  if (notice.kind === 'sample') return [alertJson({ kind: 'test', reasons: ['A test'] })];
  if (notice.kind === 'scheduled') {
    const { kind, date, command, post } = notice;
    return [alertJson({ kind, date, headline: post?.card.title, extra: { command, result: post?.json ?? null } })];
  }
  const { aPlus, watched, market = null, moves = [], due = [], regraded = [], alerts } = notice;
  const extra = { market, moves, due, changes: alerts.map(alertJson), other_changes: regraded };
  return [alertJson({ kind: 'digest', reasons: [`${aPlus.length} of ${watched} watched have A+ status`], extra })];
}
