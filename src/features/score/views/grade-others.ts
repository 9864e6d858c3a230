import { UserError } from '../../../lib/errors.ts';
import { LIMITS } from '../../../lib/limits.ts';
import { isOutage } from '../../../market/market.ts';
import type { Asset } from '../../../market/provider.ts';
import { withTimeout } from '../../../runtime/event-loop.ts';
import { type Assessment, gradeReading, type Scored } from '../../../screening/assess.ts';
import type { ViewRequest } from './view.ts';

/** Few enough to leave a vendor's queue room for other commands. */
const AT_ONCE = 3;

/** Why an asset has no grade here: it is unknown or of a kind that gets none, its source was down, or time ran out. */
export type NoGrade = 'not covered' | 'unavailable' | 'out of time';

/** Finds the asset to grade, if there is one. */
export type Finder = () => Promise<Asset | undefined>;

export const isFetched = ({ origin }: Assessment): boolean => origin.provider === 'live';

async function gradeOne(
  find: Finder,
  own: Pick<Assessment, 'origin'>,
  request: ViewRequest,
): Promise<Scored | NoGrade> {
  const { market, settings, options } = request;
  try {
    const asset = await find();
    const reading = asset && (await market.read(asset, { ...options, progress: undefined }));
    if (!reading) return 'not covered';
    // Built-in figures are of another date, and would pass for live ones in a list.
    if (reading.origin.builtIn && !own.origin.builtIn) return reading.origin.fallback ? 'unavailable' : 'not covered';
    const graded = gradeReading(reading, settings);
    return graded.graded ? { snapshot: reading.snapshot, graded } : 'not covered';
  } catch (error) {
    if (error instanceof UserError) return isOutage(error) ? 'unavailable' : 'not covered';
    throw error;
  }
}

/** Grades assets in order, a few at a time. When the time is up it starts no more, and returns what it has. */
export async function gradeOthers(
  finders: readonly Finder[],
  own: Pick<Assessment, 'origin'>,
  request: ViewRequest,
): Promise<(Scored | NoGrade)[]> {
  const outcomes = finders.map((): Scored | NoGrade => 'out of time');
  const waiting = [...finders.entries()];
  async function work(): Promise<void> {
    for (let next = waiting.shift(); next && !request.options.signal?.aborted; next = waiting.shift()) {
      request.options.progress?.(`Grading ${next[0] + 1} of ${finders.length}`);
      outcomes[next[0]] = await gradeOne(next[1], own, request);
    }
  }
  try {
    await withTimeout(Promise.all(Array.from({ length: AT_ONCE }, work)), LIMITS.viewSeconds * 1000, []);
  } finally {
    waiting.length = 0;
  }
  return [...outcomes];
}

/** Says how many grades a second try could add. */
export function shortfallNotes(outcomes: readonly (Scored | NoGrade)[]): string[] {
  const countOf = (why: NoGrade): number => outcomes.filter((each) => each === why).length;
  const [down, late] = [countOf('unavailable'), countOf('out of time')];
  return [
    ...(down > 0 ? [`${down} of ${outcomes.length} could not be graded, as a source is down.`] : []),
    ...(late > 0 ? [`${late} of ${outcomes.length} were not graded in time. Ask again for the rest.`] : []),
  ];
}
