import { reading } from '../input/values.ts';
import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import type { Snapshot } from '../market/provider.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import type { Graded } from '../scoring/grade.ts';
import { type Field, findField, readField, unknownField } from './catalog.ts';
import { type Condition, conditionOf, parseClauses } from './conditions.ts';
import { hasWords } from './names.ts';

export const ORDERS = ['desc', 'asc'] as const;
export type Order = (typeof ORDERS)[number];

/** What a user asks of a search beyond A+ status, as it was typed. None of it changes a grade. */
export interface QueryText {
  /** Conditions that must all hold: `pe<20 yield>3%`. */
  where?: string;
  sort?: string;
  order?: Order;
  /** Words in the asset's name, or in that of a fund's index. */
  name?: string;
}

/** The same, read for one type. */
export interface Query {
  conditions: Condition[];
  /** Without it, firm grades come first, then the higher score. */
  sort?: Field;
  order: Order;
  name?: string;
  /** What is sorted on, then what is filtered on, each once. */
  fields: Field[];
  named(asset: Pick<Snapshot, 'asset' | 'figures'>): boolean;
}

const namesIn = ({ where = '', sort }: QueryText): string[] => [
  ...parseClauses(where).map(({ name }) => name),
  ...(sort ? [sort] : []),
];

function fieldNamed(type: AssetType, word: string): Field {
  const field = findField(type, word);
  if (!field) throw unknownField(word, [type]);
  return field;
}

/** Nothing where only the A+ assets are asked for. */
export function queryOf(type: AssetType, { where, sort: sortedOn, order, name }: QueryText): Query | undefined {
  if (!(where || sortedOn || order || name)) return undefined;
  const conditions = parseClauses(where ?? '').map((clause) => conditionOf(fieldNamed(type, clause.name), clause));
  const asked = sortedOn || order ? fieldNamed(type, sortedOn ?? 'score') : undefined;
  const sort = asked?.name === 'grade' ? fieldNamed(type, 'score') : asked;
  const fields = [...(sort ? [sort] : []), ...conditions.map(({ field }) => field)];
  const says = name ? reading('name', () => hasWords(name)) : undefined;
  return {
    conditions,
    sort,
    order: order ?? 'desc',
    name,
    fields: fields.filter((field, at) => fields.findIndex((each) => each.name === field.name) === at),
    named: ({ asset, figures: { index } }) => !says || says(asset.name) || (typeof index === 'string' && says(index)),
  };
}

/** The types that have every metric that is named, so that `pe<20` needs no `stock`. It throws for bad input. */
export function typesAnswering(types: readonly AssetType[], text: QueryText): AssetType[] {
  const names = namesIn(text);
  const unknown = names.find((name) => !types.some((type) => findField(type, name)));
  if (unknown) throw unknownField(unknown, types);
  const able = types.filter((type) => names.every((name) => findField(type, name)));
  if (able.length === 0) throw new UserError(`No one type of asset has ${listed([...new Set(names)])}.`);
  for (const type of able) queryOf(type, text);
  return able;
}

/** Tests all that needs no grade, since grading costs more. An asset that lacks what is sorted on has no place. */
export const passesUngraded = (query: Query, snapshot: Snapshot): boolean =>
  (!query.sort || query.sort.graded === true || readField(query.sort, snapshot) !== undefined) &&
  query.conditions.every(({ field, passes }) => field.graded || passes(readField(field, snapshot))) &&
  query.named(snapshot);

export const passesGraded = (query: Query, snapshot: Snapshot, graded: Graded): boolean =>
  query.conditions.every(({ field, passes }) => !field.graded || passes(readField(field, snapshot, graded)));
