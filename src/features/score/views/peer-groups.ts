import type { Snapshot } from '../../../market/provider.ts';
import type { Figures } from '../../../scoring/asset-type.ts';
import { traitsOf } from '../../../scoring/registry.ts';

export interface PeerGroup {
  /** What its members are, in the plural: "Energy stocks". */
  name: string;
  has(figures: Figures): boolean;
}

const spaced = (value: unknown): string => String(value).replaceAll('_', ' ');

function sectorGroups({ sector }: Figures): PeerGroup[] {
  return sector ? [{ name: `${sector} stocks`, has: (other) => other.sector === sector }] : [];
}

/** A buyer in the US can hardly get a European fund, nor the other way round, so the two are never peers. */
function kindOfFund({ region = 'US', holds, focus = 'broad', structure = 'plain' }: Figures): string {
  const words = [
    region === 'US' ? 'US-listed' : 'non-US',
    structure !== 'plain' && spaced(structure),
    holds === 'equity' && focus,
    { bonds: 'bond', commodities: 'commodity' }[String(holds)] ?? spaced(holds),
  ];
  return words.filter(Boolean).join(' ');
}

function fundGroups(figures: Figures): PeerGroup[] {
  if (!figures.holds) return [];
  const { index } = figures;
  const kind = kindOfFund(figures);
  const alike: PeerGroup = { name: `${kind} funds`, has: (other) => kindOfFund(other) === kind };
  if (!index) return [alike];
  return [{ name: `${alike.name} on the ${index}`, has: (other) => other.index === index && alike.has(other) }, alike];
}

/** The groups that an asset can be ranked in, narrowest first. */
export const peerGroups = ({ asset, figures }: Snapshot): PeerGroup[] =>
  traitsOf(asset.type).hasHoldings ? fundGroups(figures) : sectorGroups(figures);
