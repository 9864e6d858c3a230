import type { Expression } from '../fields/expression.ts';
import type { Query } from '../fields/query.ts';
import { count, listed, plural, usd } from '../lib/format.ts';
import type { Snapshot, Universe } from '../market/provider.ts';
import type { Rubric } from '../scoring/rubric.ts';

const SYMBOLS_NAMED = 3;

/** What a search went through, beside its matches. */
export interface Reach {
  universe: Universe;
  /** The assets within the bounds, the criteria and the sector, before any condition. */
  admitted: readonly Snapshot[];
  /** The request has criteria, a region or a sector of its own. */
  filtered: boolean;
  /** The symbols that pass, but have no grade to show. */
  ungraded: readonly string[];
}

/** The bounds on size that were applied, as they read after "with". */
function describeBounds({ type, criteria }: Rubric, filters: readonly string[]): string[] {
  return filters.flatMap((name) => {
    const [criterion, limit] = [type.criteria[name], criteria[name]];
    if (!criterion?.bounds || !criterion.scale || typeof limit !== 'number' || limit === 0) return [];
    return `a ${type.metrics[criterion.metric]?.label} of ${usd(limit * criterion.scale)} or more`;
  });
}

function describeUnknown(field: Expression, { admitted, universe }: Reach): string | undefined {
  const unknown = field.graded ? 0 : admitted.filter((snapshot) => field.value({ snapshot }) === undefined).length;
  if (unknown === 0) return undefined;
  if (unknown < admitted.length)
    return `${count(unknown)} with no known ${field.label} ${unknown === 1 ? 'is' : 'are'} left out.`;
  return `${universe.origin.builtIn ? 'The built-in table' : 'This data'} has no ${field.label} for any of them.`;
}

function describeUngraded({ ungraded }: Reach): string | undefined {
  if (ungraded.length === 0) return undefined;
  const some = ungraded.slice(0, SYMBOLS_NAMED).join(', ');
  return `${count(ungraded.length)} more cannot be graded (${some}${ungraded.length > SYMBOLS_NAMED ? ', …' : ''}).`;
}

/** Says which assets a search could see, and which it had to leave out. */
export function describeCoverage(rubric: Rubric, filters: readonly string[], reach: Reach, query?: Query): string {
  const { universe, admitted } = reach;
  const [one, many] = rubric.type.labels;
  const held = universe.lookedAt ?? universe.snapshots.length;
  const all = universe.origin.builtIn ? plural(held, `built-in ${one}`, `built-in ${many}`) : plural(held, one, many);
  const bounds = describeBounds(rubric, filters);
  const bounded = bounds.length > 0 ? ` with ${listed(bounds)}` : '';
  const narrowed = universe.lookedAt === undefined && admitted.length < held;
  const scope = narrowed
    ? `Searched ${count(admitted.length)} of ${all}: those${bounded || ' within the filters'}${bounded && reach.filtered ? ', within the filters' : ''}.`
    : `Searched ${all}${universe.lookedAt !== undefined && bounded ? ` for those${bounded}` : ''}.`;
  return [
    scope,
    universe.coverage ?? (universe.lookedAt !== undefined && 'Only the most promising were graded.'),
    // A search of the market table has counted these itself, among all its rows.
    ...((universe.coverage ? undefined : query)?.fields.map((field) => describeUnknown(field, reach)) ?? []),
    describeUngraded(reach),
  ]
    .filter(Boolean)
    .join(' ');
}
