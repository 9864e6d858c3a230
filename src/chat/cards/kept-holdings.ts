import { capitalized, listed } from '../../lib/format.ts';
import { labelOf } from '../../portfolio/holdings.ts';
import type { Kept } from '../../portfolio/improve.ts';
import type { Match } from '../../portfolio/matching.ts';
import { lines, type Section } from '../card.ts';
import { clipped, gradeText } from './common.ts';

const PEERS = 'No A+ fits, but a peer is better';
const ALONE = 'Weak, with no replacement';
const PEERS_IN_LINE = 2;
const PEERS_IN_ROWS = 5;

const step = ({ line, replacement }: Match): string =>
  `${gradeText(line.scored.graded)} → ${replacement.snapshot.asset.symbol} ${gradeText(replacement.graded)}`;

/** For a phone. Beside swaps the peers share one line, and the reasons are left to the details. */
export function keptInBrief(kept: readonly Kept[], besideSwaps: boolean): Section[] {
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const shown = peers.slice(0, besideSwaps ? PEERS_IN_LINE : PEERS_IN_ROWS);
  const more = peers.length > shown.length ? [`${peers.length - shown.length} more`] : [];
  const names = kept.flatMap(({ line, peer }) => (peer ? [] : labelOf(line.holding))).join(', ');
  const alone = names && clipped(`${ALONE}: ${names}`, 76);
  if (besideSwaps) {
    const pairs = shown.map(
      ({ line, replacement }) => `${labelOf(line.holding)} → ${replacement.snapshot.asset.symbol}`,
    );
    return [{ rows: lines(pairs.length > 0 && `${PEERS}: ${listed([...pairs, ...more])}`, alone) }];
  }
  const rows = shown.map((peer) => ({ label: labelOf(peer.line.holding), text: step(peer) }));
  return [{ heading: PEERS, rows: [...rows, ...lines(...more.map((text) => `And ${text}`))] }, { rows: lines(alone) }];
}

/** The weak holdings that no A+ replaces, each with its better peer or its reason. */
export function keptSections(kept: readonly Kept[]): Section[] {
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const alone = kept.filter(({ peer }) => !peer);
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
