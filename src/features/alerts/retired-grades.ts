import type { Services } from '../../core/services.ts';
import { LIMITS } from '../../lib/limits.ts';
import { pause } from '../../runtime/event-loop.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';
import { applyProfile, NO_CHOICES } from '../../store/criteria.ts';
import { allCriteriaKey, criteriaKey } from './basis.ts';

/**
 * Grades are recorded under their criteria, and users can make up any number of those. This keeps each asset's records
 * under all criteria that are in force, and under the few that were last given up, in case someone returns to them.
 */
export async function dropRetiredGrades({ store: { criteria, history }, config }: Services): Promise<void> {
  const inForce = new Set<string>();
  for (const profile of [NO_CHOICES, ...(await criteria.profiles())]) {
    await pause();
    const settings = applyProfile(config.settings, profile);
    for (const type of TYPE_NAMES) inForce.add(criteriaKey(settings, type));
    inForce.add(allCriteriaKey(settings));
  }
  for (let asset = await history.assetAfter(''); asset; asset = await history.assetAfter(asset)) {
    await pause();
    const retired = (await history.criteriaOf(asset)).filter((key) => !inForce.has(key));
    await history.dropGrades(asset, retired.slice(LIMITS.retiredCriteria));
  }
}
