import { type Holding, keyOf, labelOf } from '../holdings.ts';

/** A holding whose quantity an import changed. It is 0 before for a new holding, and 0 after for one that is gone. */
export interface Change {
  symbol: string;
  before: number;
  after: number;
}

export function changesBetween(before: readonly Holding[], after: readonly Holding[]): Change[] {
  const changes = new Map<string, Change>();
  for (const each of before) changes.set(keyOf(each), { symbol: labelOf(each), before: each.quantity, after: 0 });
  for (const each of after) {
    changes.set(keyOf(each), {
      symbol: labelOf(each),
      before: changes.get(keyOf(each))?.before ?? 0,
      after: each.quantity,
    });
  }
  return [...changes.values()].filter((change) => change.before !== change.after);
}
