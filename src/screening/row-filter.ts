// What a search can tell from a row of the market table, before the asset is loaded.

import type { Expression, Term } from '../fields/expression.ts';
import type { Query } from '../fields/query.ts';
import type { Universe } from '../market/provider.ts';
import type { ColumnGroup, MarketRow } from '../market/table/table.ts';
import type { AssetType, FigureValue } from '../scoring/asset-type.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { rubricsFor } from '../scoring/rubric.ts';
import { withOverrides } from '../scoring/settings.ts';
import { admission, type ScreenRequest } from './screen.ts';
import type { Searched } from './sectors.ts';

const GROUPS: readonly (readonly [ColumnGroup, RegExp])[] = [
  [
    'quotes',
    /^(price|change|from_high|from_low|next_earnings|market_cap|aum|price_earnings|dividend_yield|expense_ratio|region)$/,
  ],
  ['closes', /^(return.*|volatility|max_drawdown|beta|rsi_14|price_vs_200d|ma50_vs_200d)$/],
  [
    'statements',
    /^(roe|lowest_roe|revenue.*|\w+_margin|fcf_\w+|cash_conversion|net_\w+|negative_equity.*|operating_\w+|capex|free_cash_flow|equity)$/,
  ],
  ['profiles', /^(sector|industry|holds|focus|structure)$/],
];

/** The group of columns that has a field, if any does. */
export const groupOf = (name: string): ColumnGroup | undefined => GROUPS.find(([, form]) => form.test(name))?.[0];

/** The table's amounts may be a fiscal year's where the asset's are newer, and a calculation compounds the margins. */
const WIDER = 0.25;

/** Whether the loaded asset would lack the figure too. */
function isAbsent({ field: { name } }: Term, { figures, estimate }: MarketRow, type: AssetType): boolean {
  const group = groupOf(name);
  if (!group || !estimate?.filled.includes(group)) return false;
  if (group === 'statements') return name === 'roe' && figures.negative_equity === true;
  if (group === 'closes') return name.startsWith('return_') && name !== 'return_12m';
  // A fund's yield is often in its profile alone.
  return group === 'quotes' && !(name === 'dividend_yield' && type.traits.hasHoldings);
}

/** The values that the loaded asset may have, at their extremes. It is empty for none, and undefined for any. */
export function possibleValues(expression: Expression, row: MarketRow, type: AssetType): FigureValue[] | undefined {
  const { terms, graded } = expression;
  if (graded) return undefined;
  const values = [row, ...(row.estimate?.variants ?? [])].flatMap((snapshot) => expression.value({ snapshot }) ?? []);
  if (values.length === 0) return terms.every((term) => isAbsent(term, row, type)) ? [] : undefined;
  if (terms.length === 1 && !terms[0]?.field.of) return values;
  return values.flatMap((value): FigureValue[] =>
    typeof value === 'number' ? [value * (1 - WIDER), value * (1 + WIDER)] : [value],
  );
}

export interface RowFilter {
  /** False only where the loaded asset cannot match. */
  mayMatch(row: MarketRow): boolean;
  /** Whether the row's own figures answer every condition, and pass. */
  matches(row: MarketRow): boolean;
}

export function rowFilter(
  type: AssetType,
  request: ScreenRequest,
  query: Query,
  market: Searched & Pick<Universe, 'macro'>,
): RowFilter {
  const settings = withOverrides(request.settings, request.criteria ?? {});
  const rubrics = rubricsFor(type, settings, conditionsOf(market.macro.indicators));
  const whole = admission(type, market, request);
  const anySector = admission(type, market, { ...request, sector: undefined });
  const mayBeAdmitted = (row: MarketRow): boolean => {
    const { asset, figures, estimate } = row;
    // A word such as `dividend` or `software` may need the quote or the profile.
    const isOpen =
      (!estimate?.filled.includes('profiles') && !type.sectors?.(figures)[0]) ||
      (!estimate?.quote && /^dividend/i.test(request.sector ?? ''));
    const { admits } = isOpen ? anySector : whole;
    return (
      admits(rubrics(figures), row) ||
      (estimate?.variants ?? []).some((each) => admits(rubrics(each.figures), { asset, figures: each.figures }))
    );
  };
  return {
    mayMatch: (row) =>
      query.named(row) &&
      !type.refusal?.(row.figures) &&
      mayBeAdmitted(row) &&
      query.conditions.every(({ expression, passes }) => possibleValues(expression, row, type)?.some(passes) ?? true),
    matches: (row) =>
      whole.admits(rubrics(row.figures), row) &&
      query.conditions.every(({ expression, passes }) => passes(expression.value({ snapshot: row }))),
  };
}
