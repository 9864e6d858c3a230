import { hashOf } from '../../lib/hash.ts';
import type { Reading } from '../../market/provider.ts';
import { METHOD_VERSION } from '../../scoring/method.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { Overrides, Settings } from '../../scoring/settings.ts';

/** All that bears on one asset's grade, besides the market. Grades under different bases do not compare. */
export interface Basis {
  method: number;
  /** The `criteriaKey` of the asset's type. */
  criteria: string;
  /** Where its figures come from, and how many years its growth spans. */
  data: string;
}

/** Release 0.1.0 stored a basis as one text. */
export type StoredBasis = Basis | string;

const keyOf = (overrides: Overrides, { aPlusThreshold, confidenceThreshold }: Settings): string =>
  hashOf([Object.entries(overrides).sort(), aPlusThreshold, confidenceThreshold]);

/** Names the settings that decide the grades of one asset type. */
export function criteriaKey(settings: Settings, type: string): string {
  const { preferences = [] } = typeNamed(type);
  const bears = (name: string): boolean => name.startsWith(`${type}_`) || preferences.some((each) => each === name);
  return keyOf(Object.fromEntries(Object.entries(settings.overrides).filter(([name]) => bears(name))), settings);
}

/** Release 0.1.0 stored grades under a key made from the criteria of all types. */
export const allCriteriaKey = (settings: Settings): string => keyOf(settings.overrides, settings);

export function basisOf({ snapshot, origin }: Reading, criteria: string): Basis {
  const span = snapshot.figures.revenue_growth_years;
  const source = snapshot.statements?.source ?? origin.provider;
  return { method: METHOD_VERSION, criteria, data: span ? `${source}, with ${span} years of growth` : source };
}

export const methodOf = (basis: StoredBasis): number => (typeof basis === 'string' ? 1 : basis.method);

/** What differs between two bases, as a sentence. Undefined if they are the same. */
export function basisChange(from: StoredBasis, to: Basis): string | undefined {
  if (typeof from === 'string' || from.method !== to.method) return 'Aplus was upgraded to a new version of its method';
  if (from.criteria !== to.criteria) return 'The criteria were changed';
  return from.data === to.data ? undefined : `Its figures now come from ${to.data}, and no longer from ${from.data}`;
}
