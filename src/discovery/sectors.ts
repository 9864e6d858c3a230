import { keyOf } from '../input/values.ts';
import { UserError } from '../lib/errors.ts';
import { listed, quoted } from '../lib/format.ts';
import type { Universe } from '../market/provider.ts';
import type { AssetType, Figures } from '../scoring/asset-type.ts';

const squeezed = (text: string): string => keyOf(text.toLowerCase()).replaceAll('_', '');

/** Matches the widest level that has such a name, so that `tech` is a sector and does not bring in biotechnology. */
export function sectorFilter(
  type: AssetType,
  { snapshots, lookedAt }: Universe,
  sector: string,
): (figures: Figures) => boolean {
  const levels: Set<string>[] = [];
  for (const { figures } of snapshots) {
    type.sectors?.(figures).forEach((name, level) => {
      levels[level] ??= new Set();
      if (name) levels[level].add(name);
    });
  }
  const wanted = squeezed(sector).replace(/(ies|s)$/, '');
  for (const [level, names] of levels.entries()) {
    const matches = new Set([...names].filter((name) => wanted !== '' && squeezed(name).includes(wanted)));
    if (matches.size > 0) return (figures) => matches.has(type.sectors?.(figures)[level] ?? '');
  }
  // The funnel keeps few assets, so a valid sector may match none of them. That is an empty result, not an error.
  if (lookedAt !== undefined) return () => false;
  const known = [...(levels[0] ?? [])].sort().map((name) => name.replaceAll('_', ' '));
  const hint = known.length > 0 ? ` Try ${listed(known, 'or')}.` : '';
  throw new UserError(`No ${type.labels[1]} are in the sector ${quoted(sector)}.${hint}`, 'not_found');
}
