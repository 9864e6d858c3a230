import { percent, plural } from '../../../lib/format.ts';
import { type SectorWeight, totalWeight } from '../../../market/composition.ts';
import type { FundHoldings } from '../../../views/holdings.ts';
import { lines, type Table } from '../../card.ts';
import { barsPanel } from '../../charts/bars.ts';
import { fitted, TONE_COLORS } from '../../charts/svg.ts';
import { clipped, gradeCell, inTerminal, shortName, starNote } from '../common.ts';
import type { ScoreView } from './view.ts';

/** What fits a phone's screen with the picture of the sectors. */
const SHOWN = { holdings: 5, sectors: 4 } as const;

const sectorText = ({ sector, weight }: SectorWeight): string => `${sector} ${percent(weight)}`;

function tableOf(top: FundHoldings['top']): Table {
  return {
    columns: [{ title: 'Holding' }, { title: 'Name' }, { title: 'Weight', align: 'right' }, { title: 'Grade' }],
    rows: top.map(({ symbol, name, weight, scored }) => [
      // Some sources put a bond's whole name in the place of a ticker.
      { text: scored?.snapshot.asset.symbol ?? (symbol && !symbol.includes(' ') ? clipped(symbol, 12) : '–') },
      { text: shortName(scored?.snapshot.asset.name ?? name) },
      { text: percent(weight) },
      scored ? gradeCell(scored.graded) : { text: '–' },
    ]),
  };
}

export const holdingsView: ScoreView<FundHoldings> = {
  name: 'holdings',
  label: 'Holdings',
  description: 'What the fund owns, with grades, and its sectors',
  body(_assessment, { top, known, complete, sectors, date }, view) {
    const whole = inTerminal(view);
    const shown = whole ? top : top.slice(0, SHOWN.holdings);
    const extent = complete ? `It has ${plural(known.count, 'holding')}` : `The source lists ${known.count}`;
    const covered = `These make up ${percent(totalWeight(shown))} of the fund. ${extent}${date ? `, as of ${date}` : ''}.`;
    const named = whole ? sectors : sectors.slice(0, 3);
    return {
      table: shown.length > 0 ? tableOf(shown) : undefined,
      sections: [
        {
          rows: lines(shown.length > 0 && covered, named.length > 0 && `Sectors: ${named.map(sectorText).join(', ')}`),
        },
      ],
      footer: [
        ...(shown.some(({ scored }) => !scored) ? ['A dash is a holding that has no grade here.'] : []),
        ...starNote(shown.flatMap(({ scored }) => scored ?? [])),
      ],
    };
  },
  chart(_assessment, { sectors }) {
    const largest = sectors.slice(0, SHOWN.sectors);
    if (!largest[0]) return undefined;
    const scale = [0, largest[0].weight] as const;
    const bars = largest.map(({ sector, weight }) => ({
      label: fitted(sector, 330),
      value: weight,
      shown: percent(weight),
      color: TONE_COLORS.good,
      scale,
    }));
    return { panels: [barsPanel(bars)], alt: `Largest sectors: ${largest.map(sectorText).join(', ')}` };
  },
};
