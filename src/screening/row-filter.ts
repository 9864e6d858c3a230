// What a search can tell from a row of the market table, before the asset is loaded.

import type { Expression, Term } from '../fields/expression.ts';
import type { Query } from '../fields/query.ts';
import { VALUATION_FIELDS } from '../fields/valuation-fields.ts';
import { memoized } from '../lib/collections.ts';
import type { Universe } from '../market/provider.ts';
import type { ColumnGroup, MarketRow } from '../market/table/table.ts';
import { SIZE_MARGIN } from '../market/table/variants.ts';
import type { AssetType, FigureValue } from '../scoring/asset-type.ts';
import { check } from '../scoring/checklist.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { type Rubric, rubricsFor } from '../scoring/rubric.ts';
import { withOverrides } from '../scoring/settings.ts';
import { admission, filtersOf, type ScreenRequest } from './screen.ts';
import type { Searched } from './sectors.ts';

const GROUPS: readonly (readonly [ColumnGroup, RegExp])[] = [
  [
    'quotes',
    /^(price|change|from_high|from_low|next_earnings|market_cap|aum|price_earnings|dividend_yield|expense_ratio|region)$/,
  ],
  ['closes', /^(return.*|volatility|max_drawdown|beta|rsi_14|price_vs_200d|ma50_vs_200d)$/],
  [
    'statements',
    /^(roe|lowest_roe|revenue.*|\w+_margin|fcf_\w+|cash_conversion|net_\w+|negative_equity.*|operating_\w+|capex|free_cash_flow|equity|price_sales|price_book)$/,
  ],
  ['profiles', /^(sector|industry|holds|focus|structure)$/],
];

/** The group of columns that has a field, if any does. */
export const groupOf = (name: string): ColumnGroup | undefined => GROUPS.find(([, form]) => form.test(name))?.[0];

/** The table's amounts may be a fiscal year's where the asset's are newer, and a calculation compounds the margins. */
const WIDER = 0.25;

/** Whether the loaded asset would lack the figure too. */
function isAbsent(name: string, { figures, estimate }: MarketRow, type: AssetType): boolean {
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
  const values: FigureValue[] = [];
  for (const snapshot of [row, ...(row.estimate?.variants() ?? [])]) {
    const value = expression.value({ snapshot });
    if (value !== undefined) values.push(value);
  }
  if (values.length === 0)
    return terms.every(({ field, year }) => year === undefined && isAbsent(field.name, row, type)) ? [] : undefined;
  // The variants move the metrics, and not the statements' own amounts.
  const readsAmounts = ({ field }: Term): boolean => field.of !== undefined || VALUATION_FIELDS.includes(field);
  if (terms.length === 1 && !terms.some(readsAmounts)) return values;
  return values.flatMap((value): FigureValue[] =>
    typeof value === 'number' ? [value * (1 - WIDER), value * (1 + WIDER)] : [value],
  );
}

export interface RowFilter {
  /** False only where the loaded asset cannot match. `lacks` hears of a figure that it will not have. */
  mayMatch(row: MarketRow, lacks?: (expression: Expression) => void): boolean;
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
  const floors = query.conditions.filter(
    ({ expression, operator }) => expression.name === type.size && operator.startsWith('>'),
  );
  const bounded = filtersOf(type, request).filter((name) => type.criteria[name]?.metric === type.size);
  // Every size up to `under` is known to be too small, and every size from `over` up not to be.
  const known = memoized((_: Rubric) => ({ under: -1, over: Number.POSITIVE_INFINITY }));
  /** Most rows are, and this tells so without their variants. */
  const isTooSmall = ({ asset: { size }, figures }: MarketRow): boolean => {
    if (size === undefined) return false;
    const rubric = rubrics(figures);
    const sizes = known(rubric);
    if (size > sizes.under && size < sizes.over) {
      const most = size * (1 + SIZE_MARGIN);
      const fails = (name: string): boolean => check(rubric, name, { [type.size]: most })?.verdict === 'fail';
      sizes[floors.some(({ passes }) => !passes(most)) || bounded.some(fails) ? 'under' : 'over'] = size;
    }
    return size <= sizes.under;
  };
  const mayBeAdmitted = (row: MarketRow): boolean => {
    const { asset, figures, estimate } = row;
    // A word such as `dividend` or `software` may need the quote or the profile.
    const isOpen =
      (!estimate?.filled.includes('profiles') && !type.sectors?.(figures)[0]) ||
      (!estimate?.quote && /^dividend/i.test(request.sector ?? ''));
    const { admits } = isOpen ? anySector : whole;
    const isPending = (metric: string): boolean => figures[metric] === undefined && !isAbsent(metric, row, type);
    return (
      admits(rubrics(figures), row, isPending) ||
      (estimate?.variants() ?? []).some((each) =>
        admits(rubrics(each.figures), { asset, figures: each.figures }, isPending),
      )
    );
  };
  return {
    mayMatch(row, lacks) {
      if (isTooSmall(row) || !query.named(row) || type.refusal?.(row.figures) || !mayBeAdmitted(row)) return false;
      return query.conditions.every(({ expression, passes }) => {
        const values = possibleValues(expression, row, type);
        if (values?.length === 0) lacks?.(expression);
        return values?.some(passes) ?? true;
      });
    },
    matches: (row) =>
      whole.admits(rubrics(row.figures), row) &&
      query.conditions.every(({ expression, passes }) => passes(expression.value({ snapshot: row }))),
  };
}
