import { bullets, type Card, card, lines, type Section, type Table } from '../../../core/card.ts';
import {
  assetMenu,
  bannerOf,
  type CardOptions,
  clipped,
  customCriteria,
  detailsButton,
  gradeCell,
  gradeText,
  inTerminal,
  warningsOf,
} from '../../../core/card-parts.ts';
import { capitalized, listed, percent, plural } from '../../../lib/format.ts';
import { ASSET_TYPES } from '../../../scoring/registry.ts';
import { labelOf } from '../holdings.ts';
import type { Improvements, Kept, Standing, Swap } from '../improve.ts';
import type { Match } from '../matching.ts';
import { isInDoubt, LEAST_SOUND } from '../matching.ts';
import type { ImprovementsResult } from '../portfolio.ts';
import { datesOf, gradeCoverage, overall, smallPrintOf, toTheCent } from './portfolio.ts';

export const NO_TAX = 'Tax and trading costs are left out, and may outweigh any gain.';
/** The swaps that fit a phone's screen. The holdings that no A+ replaces take the room of two. */
const PHONE_ROWS = 5;

const UNCHANGED = 'Concentration unchanged';

const swapTable = (swaps: readonly Swap[]): Table => ({
  columns: [{ title: 'You hold' }, { title: 'Grade' }, { title: 'Swap for' }, { title: 'Grade' }],
  rows: swaps.map(({ line, replacement }) => [
    { text: labelOf(line.holding) },
    gradeCell(line.scored.graded),
    { text: `→ ${replacement.snapshot.asset.symbol}` },
    gradeCell(replacement.graded),
  ]),
});

function changes(before: Standing, after: Standing): string[] {
  const move = (from: number, to: number): string => `${percent(from)} → ${percent(to)}`;
  return [
    before.risk && after.risk
      ? `Volatility ${move(before.risk.volatility, after.risk.volatility)}, drawdown ${move(before.risk.drawdown, after.risk.drawdown)}`
      : 'Volatility and drawdown: not measured, for lack of a year of prices',
    Math.abs(before.effectiveHoldings - after.effectiveHoldings) < 1e-6
      ? UNCHANGED
      : `Largest holding ${move(before.largestWeight, after.largestWeight)}; like ${before.effectiveHoldings.toFixed(1)} → ${after.effectiveHoldings.toFixed(1)} equal holdings`,
  ];
}

function swapSection(
  { line, replacement, why, after, yearlyFeeChange, priority }: Swap,
  { before, valuation }: Improvements,
): Section {
  const { asset } = replacement.snapshot;
  const gain = ((replacement.graded.score - line.scored.graded.score) * 100).toFixed(1);
  const fee =
    yearlyFeeChange === undefined
      ? 'not known'
      : `${toTheCent(Math.abs(yearlyFeeChange), valuation.settings.currency)} ${yearlyFeeChange > 0 ? 'more' : 'less'}`;
  return {
    heading: `${labelOf(line.holding)} → ${asset.symbol} · priority ${priority}`,
    rows: [
      ...lines(`${gradeText(line.scored.graded)} → ${gradeText(replacement.graded)} (+${gain} points) · ${asset.name}`),
      ...bullets([why, ...changes(before, after), ...(yearlyFeeChange === 0 ? [] : [`Yearly fee: ${fee}`])]),
    ],
  };
}

export const swapSections = (found: Improvements): Section[] => found.swaps.map((swap) => swapSection(swap, found));

export function improvementsCard(found: ImprovementsResult, options: CardOptions): Card {
  const { valuation, swaps, kept, before, after, riskCoverage, screens } = found;
  const { settings } = valuation;
  const ungraded = valuation.lines.filter(({ scored }) => !scored).length;
  const full = found.details === true || inTerminal(options);
  const [feesBefore, feesAfter] = [before, after].map(({ yearlyFees }) => toTheCent(yearlyFees, settings.currency));
  const whole = [
    `${before.overallScore === undefined ? 'The graded part:' : 'Grade'} ${overall(before.score, settings)} → ${overall(after.score, settings)}`,
    ...changes(before, after),
    ...(feesBefore === feesAfter
      ? []
      : [`${before.feeShare < 0.9995 ? 'Known yearly' : 'Yearly fund'} fees ${feesBefore} → ${feesAfter}`]),
  ].filter((text) => full || text !== UNCHANGED);
  const shown = full ? swaps : swaps.slice(0, kept.length > 0 ? PHONE_ROWS - 2 : PHONE_ROWS);
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const doubted = valuation.lines.filter(isInDoubt).map(({ holding }) => labelOf(holding));
  const idle = kept.length > 0 ? 'No like-for-like A+ replacement' : 'No firm grade of yours is weak';
  return card({
    banner: bannerOf([...datesOf(valuation), ...screens]),
    title: swaps.length > 0 ? `${plural(swaps.length, 'swap')} would raise your grade` : idle,
    subtitle: shown.length < swaps.length ? `The first ${shown.length}, worst holding first` : undefined,
    tone: swaps.length > 0 ? 'good' : 'neutral',
    table: swapTable(shown),
    sections: [
      { heading: 'With every swap', rows: swaps.length > 0 ? bullets(whole) : [] },
      ...(full ? swapSections(found) : []),
      ...(full ? keptSections(kept) : keptInBrief(kept, swaps.length > 0)),
      {
        rows: lines(
          doubted.length > 0 &&
            (full || swaps.length === 0) &&
            `Not judged, as the grade is provisional: ${full ? doubted.join(', ') : clipped(doubted.join(', '), 30)}`,
          (full || (swaps.length === 0 && before.overallScore === undefined)) && gradeCoverage(valuation),
          full &&
            ungraded > 0 &&
            `${plural(ungraded, 'holding has', 'holdings have')} no grade; /portfolio show says why.`,
          customCriteria(settings, ASSET_TYPES),
        ),
      },
      warningsOf([...datesOf(valuation), ...screens], options),
    ],
    footer: [
      ...(full || swaps.length === 0 ? [`Weak means a firm grade under ${LEAST_SOUND}.`] : []),
      ...(full && before.risk && swaps.length > 0
        ? [
            `Risk is that of today's weights over the last year, each asset in its own currency, for ${percent(riskCoverage)} of the value.`,
          ]
        : []),
      NO_TAX,
      ...smallPrintOf(valuation),
    ],
    menu: assetMenu(
      [...shown, ...peers].map(({ replacement }) => replacement.snapshot.asset),
      options,
    ),
    buttons:
      found.details || swaps.length + kept.length === 0
        ? []
        : [{ ...detailsButton('Details', ['/portfolio improve'], {}), inPlace: true }],
  });
}

const PEERS = 'No A+ fits, but a peer is better';
const ALONE = 'Weak, with no replacement';
const PEERS_IN_LINE = 2;
const PEERS_IN_ROWS = 5;

const step = ({ line, replacement }: Match): string =>
  `${gradeText(line.scored.graded)} → ${replacement.snapshot.asset.symbol} ${gradeText(replacement.graded)}`;

/** For a phone. Beside swaps the peers share one line, and the reasons are left to the details. */
function keptInBrief(kept: readonly Kept[], besideSwaps: boolean): Section[] {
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
function keptSections(kept: readonly Kept[]): Section[] {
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
