/** A tag's value for one period of one filing, where the filer gave one. */
export type Read = (tag: string) => number | undefined;
export type Maybe = number | undefined;

export function firstOf(read: Read, ...tags: readonly string[]): Maybe {
  for (const tag of tags) {
    const value = read(tag);
    if (value !== undefined) return value;
  }
  return undefined;
}

export const known = (...values: Maybe[]): number[] => values.filter((value) => value !== undefined);

/** The sum of the parts that are known, unless none is. */
export function plus(...parts: Maybe[]): Maybe {
  const values = known(...parts);
  return values.length > 0 ? values.reduce((sum, part) => sum + part) : undefined;
}

/** The sum, only if both parts are known. */
export const both = (a: Maybe, b: Maybe): Maybe => (a === undefined || b === undefined ? undefined : a + b);

export const minus = (whole: Maybe, part: Maybe): Maybe => (whole === undefined ? undefined : whole - (part ?? 0));

export function largest(...values: Maybe[]): Maybe {
  const found = known(...values);
  return found.length > 0 ? Math.max(...found) : undefined;
}

/** Whether two amounts are the same, to a share of the larger. The default allows for rounding in a filing's prose. */
export function near(a: Maybe, b: Maybe, tolerance = 0.005): boolean {
  return a !== undefined && b !== undefined && Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b));
}

/** Adds amounts up, leaving out one that repeats another under a second tag, or that is the total of the others. */
export function distinctSum(...parts: Maybe[]): Maybe {
  const distinct = known(...parts).filter((part, at, all) => !all.slice(0, at).some((other) => near(part, other)));
  const total = plus(...distinct);
  const top = largest(...distinct);
  return near(top, minus(total, top)) ? top : total;
}
