import type { Services } from '../../../core/services.ts';
import { showClause } from '../../../fields/conditions.ts';
import { daysBetween } from '../../../lib/dates.ts';
import { ignoreUserError } from '../../../lib/errors.ts';
import { count } from '../../../lib/format.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { once } from '../../../lib/once.ts';
import type { ReadOptions } from '../../../market/provider.ts';
import { lastCompletedDay } from '../../../market/sessions.ts';
import { pause } from '../../../runtime/event-loop.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import type { Settings } from '../../../scoring/settings.ts';
import type { Screen } from '../../../screening/screen.ts';
import type { Alert } from '../alert.ts';
import { metAlert } from '../conditions/rule.ts';
import { closeSight, settingsOf } from '../conditions/sights.ts';
import type { ConditionAlert, ConditionSpec, ConditionStep, Mark, Marks } from '../conditions/spec.ts';
import { describeCondition } from '../conditions/spec.ts';
import { missingInputs } from '../missing-inputs.ts';
import type { Trigger } from '../subscription.ts';

/** With `repeat`, a match is told again once it has been out of the search for this many days. */
export const ABSENT_DAYS = 7;

export function runSearch(
  { discovery, now }: Services,
  { search, tests }: ConditionSpec,
  settings: Settings,
  options: ReadOptions,
): Promise<Screen> {
  const { type = '', sector, regions, name } = search ?? {};
  const where = tests.map(showClause).join(' ');
  return discovery.screen(
    typeNamed(type),
    { settings, where, sector, regions, name, shown: LIMITS.discoveryResults },
    { ...options, closedBy: lastCompletedDay(type, now()) },
  );
}

/** Past the most that a search lists, a newcomer to the list may have matched all along. */
function outgrown(alert: ConditionAlert, { asOf, total }: Screen): ConditionStep {
  const notice: Alert = {
    kind: 'alert_expired',
    severity: 'info',
    date: asOf,
    headline: `The alert on ${describeCondition(alert)} has ended`,
    reasons: [`It has ${count(total)} matches, which is too many to follow. Set it again with narrower conditions`],
  };
  return { subscription: alert, ended: true, alerts: [notice] };
}

function stepOf(alert: ConditionAlert, found: Screen): ConditionStep {
  const { asOf, macro, matches, query, skipped = [], total } = found;
  if (total > LIMITS.discoveryResults) return outgrown(alert, found);
  const needsGrade = query?.conditions.some(({ expression }) => expression.graded);
  const marks: Record<string, Mark | undefined> = { ...alert.state };
  const alerts: Alert[] = [];
  const present = new Set(skipped);
  for (const { snapshot, graded } of matches) {
    const { asset } = snapshot;
    present.add(asset.id);
    const isFirm = !needsGrade || (!graded.provisional && missingInputs({ snapshot, macro }).length === 0);
    if (marks[asset.id] || snapshot.priceDoubt || !isFirm) continue;
    marks[asset.id] = { held: asOf };
    alerts.push(metAlert(alert, closeSight(asset, snapshot, graded)));
  }
  for (const [id, { held = asOf } = {}] of alert.spec.repeat ? Object.entries(marks) : []) {
    if (present.has(id)) marks[id] = { held: asOf };
    else if (daysBetween(held, asOf) >= ABSENT_DAYS) marks[id] = undefined;
  }
  return { subscription: alert, state: marks, alerts };
}

/** The new matches of a search. Alerts with the same search and criteria share one run of it. */
export const searchTrigger: Trigger<ConditionSpec, Marks> = {
  kind: 'search',
  job: 'feeds',
  describe: describeCondition,
  async check(alerts, services, options) {
    const screens = new Map<string, Promise<Screen | undefined>>();
    const steps: ConditionStep[] = [];
    for (const alert of alerts.filter(({ row }) => !row.paused)) {
      await pause();
      options.signal?.throwIfAborted();
      const { row, spec } = alert;
      const settings = await settingsOf(services, { ...row, user: row.added_by });
      const found = await once(screens, JSON.stringify([spec.search, spec.tests, settings]), () =>
        runSearch(services, spec, settings, { ...options, background: true }).catch(ignoreUserError),
      );
      if (found && !found.origin.builtIn && !found.origin.fallback) steps.push(stepOf(alert, found));
    }
    return steps;
  },
};
