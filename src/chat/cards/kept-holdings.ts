import { capitalized } from '../../lib/format.ts';
import { labelOf } from '../../portfolio/holdings.ts';
import type { Kept } from '../../portfolio/improve.ts';
import type { Match } from '../../portfolio/matching.ts';
import { lines, type Section } from '../card.ts';
import { clipped, gradeText } from './common.ts';

const PEERS = 'No A+ fits, but a peer is better';
const ALONE = 'Weak, with no replacement';

const step = ({ line, replacement }: Match): string =>
  `${gradeText(line.scored.graded)} → ${replacement.snapshot.asset.symbol} ${gradeText(replacement.graded)}`;

/** The weak holdings that no A+ replaces. With `room`, only that many peers are listed, and no reasons. */
export function keptSections(kept: readonly Kept[], room?: number): Section[] {
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const alone = kept.filter(({ peer }) => !peer);
  if (room !== undefined) {
    const listed = peers.slice(0, room).map((peer) => ({ label: labelOf(peer.line.holding), text: step(peer) }));
    const more = peers.length - listed.length;
    const names = alone.map(({ line }) => labelOf(line.holding)).join(', ');
    return [
      { heading: PEERS, rows: [...listed, ...lines(more > 0 && `And ${more} more in Details`)] },
      { rows: lines(alone.length > 0 && clipped(`${ALONE}: ${names}`, 76)) },
    ];
  }
  return [
    {
      heading: PEERS,
      rows: peers.map((peer) => ({
        label: labelOf(peer.line.holding),
        text: `${step(peer)} · ${peer.replacement.snapshot.asset.name}. ${peer.why}.`,
      })),
    },
    {
      heading: ALONE,
      rows: alone.map(({ line, reason }) => ({
        label: labelOf(line.holding),
        text: `${gradeText(line.scored.graded)} · ${capitalized(reason)}`,
      })),
    },
  ];
}
