import { reading } from '../input/values.ts';
import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import type { Snapshot } from '../market/provider.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import type { Graded } from '../scoring/grade.ts';
import { type Condition, conditionOf, parseClauses } from './conditions.ts';
import type { Expression } from './expression.ts';
import { expressionOf, requireKnown, splitExpressions, unknownWords } from './expression.ts';
import { groupNamed } from './groups.ts';
import { hasWords } from './names.ts';

export const ORDERS = ['desc', 'asc'] as const;
export type Order = (typeof ORDERS)[number];

/** What a user asks of a search beyond A+ status, as it was typed. None of it changes a grade. */
export interface QueryText {
  /** Conditions that must all hold: `pe<20 yield>3%`. */
  where?: string;
  sort?: string;
  order?: Order;
  /** Words in the asset's name, or in that of a fund's index. For companies, it may be a group such as the S&P 500. */
  name?: string;
  /** Expressions to show, with commas between. */
  fields?: string;
}

/** The same, read for one type. */
export interface Query {
  conditions: Condition[];
  /** Without it, firm grades come first, then the higher score. */
  sort?: Expression;
  order: Order;
  name?: string;
  /** What is sorted on, then what is filtered on, each once. */
  fields: Expression[];
  /** What was asked to be shown, and then those. */
  columns: Expression[];
  named(asset: Pick<Snapshot, 'asset' | 'figures'>): boolean;
}

const expressionsIn = ({ where = '', sort, fields }: QueryText): string[] => [
  ...splitExpressions(fields),
  ...parseClauses(where).map(({ name }) => name),
  ...(sort ? [sort] : []),
];

const distinct = (all: readonly Expression[]): Expression[] =>
  all.filter((each, at) => all.findIndex(({ name }) => name === each.name) === at);

/** Nothing where only the A+ assets are asked for. */
export function queryOf(
  type: AssetType,
  { where, sort: sortedOn, order, name, fields: shown }: QueryText,
): Query | undefined {
  if (!(where || sortedOn || order || name || shown)) return undefined;
  const conditions = parseClauses(where ?? '').map((clause) => conditionOf(type, clause));
  const asked = sortedOn || order ? expressionOf(type, sortedOn ?? 'score') : undefined;
  const sort = asked?.name === 'grade' ? expressionOf(type, 'score') : asked;
  const fields = [...(sort ? [sort] : []), ...conditions.map(({ expression }) => expression)];
  const says = name ? reading('name', () => hasWords(name)) : undefined;
  const group = name && type.traits.hasStatements ? groupNamed(name) : undefined;
  return {
    conditions,
    sort,
    order: order ?? 'desc',
    name,
    fields: distinct(fields),
    columns: distinct([...splitExpressions(shown).map((text) => expressionOf(type, text)), ...fields]),
    named: ({ asset, figures: { index } }) =>
      group?.symbols.has(asset.symbol) ?? (!says || says(asset.name) || (typeof index === 'string' && says(index))),
  };
}

/** The types that have every metric that is named, so that `pe<20` needs no `stock`. It throws for bad input. */
export function typesAnswering(types: readonly AssetType[], text: QueryText): AssetType[] {
  const names = expressionsIn(text);
  for (const name of names) requireKnown(name, types);
  const able = types.filter((type) => names.every((name) => unknownWords(type, name).length === 0));
  if (able.length === 0) throw new UserError(`No one type of asset has ${listed([...new Set(names)])}.`);
  for (const type of able) queryOf(type, text);
  return able;
}

/** Tests all that needs no grade, since grading costs more. An asset that lacks what is sorted on has no place. */
export const passesUngraded = (query: Query, snapshot: Snapshot): boolean =>
  (!query.sort || query.sort.graded === true || query.sort.value({ snapshot }) !== undefined) &&
  query.conditions.every(({ expression, passes }) => expression.graded || passes(expression.value({ snapshot }))) &&
  query.named(snapshot);

export const passesGraded = (query: Query, snapshot: Snapshot, graded: Graded): boolean =>
  query.conditions.every(
    ({ expression, passes }) => !expression.graded || passes(expression.value({ snapshot, graded })),
  );
