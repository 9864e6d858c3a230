import { memoized } from '../lib/collections.ts';
import type { Snapshot } from '../market/provider.ts';
import type { AssetType } from '../scoring/asset-type.ts';
import { gradeDisputed } from '../scoring/disputes.ts';
import type { Outcome } from '../scoring/grade.ts';
import type { Conditions } from '../scoring/regime.ts';
import { type Rubrics, rubricsFor } from '../scoring/rubric.ts';
import type { Settings } from '../scoring/settings.ts';

export interface Grader {
  rubrics: Rubrics;
  gradeOf(snapshot: Snapshot): Outcome;
}

export function graderFor(type: AssetType, settings: Settings, conditions: Conditions): Grader {
  const rubrics = rubricsFor(type, settings, conditions);
  return { rubrics, gradeOf: (snapshot) => gradeDisputed(rubrics(snapshot.figures), snapshot) };
}

const kept: WeakMap<readonly Snapshot[], { key: string; grader: Grader }> = new WeakMap();

/**
 * A search's conditions change no grade, so the next search of the same market reuses the grades of this one. They take
 * some megabytes, and are kept for the latest settings alone.
 */
export function keptGrader(
  market: readonly Snapshot[],
  type: AssetType,
  settings: Settings,
  conditions: Conditions,
): Grader {
  const key = JSON.stringify([type.name, settings, conditions]);
  const known = kept.get(market);
  if (known?.key === key) return known.grader;
  const { rubrics, gradeOf } = graderFor(type, settings, conditions);
  const grader = { rubrics, gradeOf: memoized(gradeOf) };
  kept.set(market, { key, grader });
  return grader;
}
