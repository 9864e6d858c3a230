import { didYouMean } from '../input/spelling.ts';
import { keyOf } from '../input/values.ts';
import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';
import type { Snapshot } from '../market/provider.ts';
import { PERIOD_LABELS, PERIODS, type Period } from '../market/returns.ts';
import type { AssetType, Figures, FigureValue, Metric } from '../scoring/asset-type.ts';
import type { Graded } from '../scoring/grade.ts';
import { GRADES, showScore } from '../scoring/grades.ts';
import { ASSET_TYPES } from '../scoring/registry.ts';

/** Something that a search can filter or sort on: a metric of the type, a period's return, the score or the grade. */
export interface Field extends Metric {
  readonly name: string;
  readonly period?: Period;
  /** It is known only once the asset is graded. */
  readonly graded?: boolean;
}

const SHARED_FIELDS: readonly Field[] = [
  { name: 'score', label: 'score', unit: 'ratio', graded: true },
  { name: 'grade', label: 'grade', unit: 'text', choices: GRADES, graded: true },
  ...PERIODS.map(
    (period): Field => ({
      name: `return_${period}`,
      label: `${PERIOD_LABELS[period]} return`,
      unit: 'percent',
      period,
    }),
  ),
];

/** Everyday words, each with the fields that it may mean. A type takes the first that it has. */
const ALIASES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    'pe p_e pe_ratio p_e_ratio per price_to_earnings': 'price_earnings',
    'yield dividend dividends div div_yield': 'dividend_yield',
    'fee fees expense expenses ter er cost': 'expense_ratio',
    'size cap mcap marketcap market_cap assets': 'market_cap aum',
    'growth sales_growth': 'revenue_growth',
    'margin net_margin': 'profit_margin',
    'debt de d_e debt_equity': 'debt_to_equity',
    return_on_equity: 'roe',
    sales: 'revenue',
    fcf: 'fcf_positive',
    vol: 'volatility',
    drawdown: 'max_drawdown',
    rsi: 'rsi_14',
    volume: 'daily_volume traded_value',
    age: 'history_years age_months',
    top10: 'top10_weight',
    rating: 'score',
    '1w week weekly return_week': 'return_1w',
    '1m month monthly return_month': 'return_1m',
    '3m quarter': 'return_3m',
    'ytd ytd_return': 'return_ytd',
    '1y year return returns performance return_year': 'return_1y',
    '5y': 'return_5y',
  }).flatMap(([words, meant]) => words.split(' ').map((word) => [word, meant.split(' ')] as const)),
);

/** The aliases that completion offers. */
export const COMMON_ALIASES: readonly string[] = ['pe', 'yield', 'fee', 'size', 'growth', 'margin', 'debt'];

export function fieldsOf(type: AssetType): Field[] {
  return [...SHARED_FIELDS, ...Object.entries(type.metrics).map(([name, metric]) => ({ ...metric, name }))];
}

export function findField(type: AssetType, word: string): Field | undefined {
  const key = keyOf(word.toLowerCase());
  const fields = fieldsOf(type);
  return [key, ...(ALIASES.get(key) ?? [])].flatMap((name) => fields.filter((field) => field.name === name))[0];
}

export const isField = (word: string): boolean => ASSET_TYPES.some((type) => findField(type, word));

export function unknownField(word: string, types: readonly AssetType[]): UserError {
  const plurals = (some: readonly AssetType[]): string => listed(some.map(({ labels }) => labels[1]));
  const owners = ASSET_TYPES.filter((type) => findField(type, word));
  if (owners.length > 0)
    return new UserError(`${quoted(word)} is a metric of ${plurals(owners)}, not of ${plurals(types)}.`);
  const names = [...new Set(types.flatMap((type) => fieldsOf(type).map(({ name }) => name)))];
  const aliases = COMMON_ALIASES.filter((alias) => types.some((type) => findField(type, alias)));
  const hint = didYouMean(keyOf(word.toLowerCase()), [...names, ...aliases]) || ` Try ${listed(names, 'or')}.`;
  return new UserError(`${quoted(word)} is not a metric.${hint}`);
}

/** A ratio to a loss or to negative equity is below any limit, and means nothing. */
function isMeaningless(name: string, figures: Figures): boolean {
  if (name === 'price_earnings') return Number(figures[name]) <= 0;
  if (name === 'debt_to_equity' && Number(figures[name]) < 0) return true;
  return (name === 'debt_to_equity' || name === 'roe') && figures.negative_equity === true;
}

/** The score is out of 100, as cards show it. */
export function readField(
  { name, period }: Field,
  { figures, returns }: Pick<Snapshot, 'figures' | 'returns'>,
  graded?: Graded,
): FigureValue | undefined {
  if (period) return returns?.[period];
  if (name === 'score') return graded && graded.score * 100;
  if (name === 'grade') return graded?.grade;
  return isMeaningless(name, figures) ? undefined : figures[name];
}

/** A field of one asset, in the units of the code. */
export interface FieldValue extends Pick<Field, 'name' | 'label' | 'unit'> {
  value: FigureValue | undefined;
}

export function fieldValue(field: Field, snapshot: Snapshot, graded: Graded): FieldValue {
  const { name, label, unit } = field;
  const value =
    name === 'score'
      ? Number(showScore(graded.score, graded.rubric.settings.aPlusThreshold))
      : readField(field, snapshot, graded);
  return { name, label, unit, value };
}
