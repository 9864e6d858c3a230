import { type Market, notGraded } from '../market/market.ts';
import type { Asset, Macro, Origin, Reading, ReadOptions, Snapshot } from '../market/provider.ts';
import { gradeDisputed } from '../scoring/disputes.ts';
import type { Graded, Outcome } from '../scoring/grade.ts';
import { conditionsOf } from '../scoring/regime.ts';
import { typeNamed } from '../scoring/registry.ts';
import { rubricFor } from '../scoring/rubric.ts';
import type { Settings } from '../scoring/settings.ts';

/** An asset with its grade. */
export interface Scored {
  snapshot: Snapshot;
  graded: Graded;
}

export interface Assessment extends Scored {
  macro: Macro;
  origin: Origin;
  /** Smaller assets that go by the same symbol. */
  others: Asset[];
}

export function gradeReading({ snapshot, macro }: Reading, settings: Settings): Outcome {
  const type = typeNamed(snapshot.asset.type);
  return gradeDisputed(rubricFor(type, settings, conditionsOf(macro.indicators), snapshot.figures), snapshot);
}

/** From what a user typed to a grade. An asset that has none is an error that gives the reason. */
export async function assess(
  market: Market,
  text: string,
  type: string | undefined,
  settings: Settings,
  options: ReadOptions,
): Promise<Assessment> {
  const { asset, others } = await market.resolve(text, type, settings);
  const reading = await market.read(asset, options);
  const graded = gradeReading(reading, settings);
  if (!graded.graded) throw notGraded(asset.symbol, graded.reason);
  return { ...reading, graded, others };
}
