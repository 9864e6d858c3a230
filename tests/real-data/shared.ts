import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, it } from 'vitest';
import { keepParsed } from '../support/data-sets.ts';

const SHARED = resolve(import.meta.dirname, '../../../shared');

export const shared = (...parts) => resolve(SHARED, ...parts);

keepParsed(shared('market'));

/** A suite that needs the real data. Without it the suite is skipped, unless REQUIRE_REAL_DATA makes that a failure. */
export function describeWithRealData(name, suite) {
  if (existsSync(shared('market'))) return describe(name, suite);
  if (process.env.REQUIRE_REAL_DATA) throw new Error(`${name}: the real data is not at ../shared.`);
  console.warn(`Skipped "${name}": the real data is not at ../shared.`);
  return describe.skip(name, () => it('needs the real data'));
}
