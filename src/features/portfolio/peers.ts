import type { Context } from '../../core/operation.ts';
import { LIMITS } from '../../lib/limits.ts';
import { likelyPeers } from '../../market/peer-lists.ts';
import { mapWithPauses, nextSlice } from '../../runtime/event-loop.ts';
import type { Scored } from '../../screening/assess.ts';
import { prefilterOf } from '../../screening/prefilter.ts';
import { ranking } from '../../screening/ranking.ts';
import { gradeWithinBounds, type Screen } from '../../screening/screen.ts';
import { gradeOthers } from '../score/views/grade-others.ts';
import { couldReplace, type GradedLine } from './matching.ts';

/** A live search reads only what could be an A+, so large members of each holding's group are graded as well. */
async function livePeers(screen: Screen, weak: readonly GradedLine[], context: Context): Promise<Scored[]> {
  const { services, settings } = context;
  const read = new Set([...screen.aPlus, ...screen.others].map(({ snapshot }) => snapshot.asset.id));
  const likely = new Map(weak.flatMap(({ scored }) => likelyPeers(scored.snapshot)).map((asset) => [asset.id, asset]));
  const unread = [...likely.values()].filter(({ id }) => !read.has(id)).slice(0, 2 * LIMITS.gradedForView);
  const outcomes = await gradeOthers(
    unread.map((asset) => async () => asset),
    screen,
    { market: services.market, settings, options: context },
  );
  const isInRegion = ({ snapshot }: Scored): boolean =>
    settings.regions.some((region) => region === (snapshot.figures.region ?? region));
  return [...screen.others, ...outcomes.filter((each) => typeof each === 'object').filter(isInRegion)];
}

/** The assets under A+ that might replace these holdings, best first. A screen itself keeps only the leaders. */
export async function peersFor(screen: Screen, weak: readonly GradedLine[], context: Context): Promise<Scored[]> {
  const { type, origin } = screen;
  if (origin.provider === 'live') return (await livePeers(screen, weak, context)).sort(ranking(type));
  if (origin.builtIn) return screen.others;
  const request = { settings: context.settings };
  const options = { asOf: context.asOf, prefilter: prefilterOf(type, request) };
  const universe = await context.services.market.universe(type, options);
  const fits = await mapWithPauses(universe.snapshots, (each) =>
    weak.some(({ scored }) => couldReplace(scored.snapshot, each)),
  );
  const snapshots = universe.snapshots.filter((_, at) => fits[at]);
  await nextSlice();
  return gradeWithinBounds(type, { ...universe, snapshots }, request).others;
}
