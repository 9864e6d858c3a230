import { bullets, type Card, card, lines, type Row, type Section } from '../../../core/card.ts';
import {
  assetMenu,
  bannerOf,
  type CardOptions,
  clipped,
  customCriteria,
  detailsButton,
  gradeText,
  inTerminal,
  warningsOf,
} from '../../../core/card-parts.ts';
import { capitalized, formatFigure, listed, money, percent, plural, someOf } from '../../../lib/format.ts';
import { ASSET_TYPES } from '../../../scoring/registry.ts';
import { sum } from '../../../scoring/statistics.ts';
import type { Saving } from '../cheaper.ts';
import { isMutualFund } from '../holdings.ts';
import type { Improvements, Kept, Standing, Swap } from '../improve.ts';
import type { Match } from '../matching.ts';
import { gainOnSale, isInDoubt, LEAST_SOUND } from '../matching.ts';
import { largeHoldings } from '../notices.ts';
import type { ImprovementsResult } from '../portfolio.ts';
import { titleOf } from '../title.ts';
import type { ValuedHolding } from '../valuation.ts';
import { datesOf, gradeCoverage, overall, smallPrintOf, toTheCent } from './portfolio.ts';

export const NO_TAX = 'Tax and trading costs are left out, and may outweigh any gain.';
const ONLY_THE_PLANS_LIST =
  'A 401(k) or other workplace plan offers only its own funds, so it may have none of these. Aplus cannot see that list, nor which accounts are taxed.';
/** How many of each fit a phone's screen. */
const PHONE = { savings: 2, swaps: 3, unmatched: 2 } as const;
/** Tax that the saving repays sooner than this is not pointed out. */
const LONG_YEARS = 3;

const UNCHANGED = 'Concentration unchanged';

/** Cents are noise in an estimate. */
const about = (amount: number, currency: string): string =>
  amount < 10 ? toTheCent(amount, currency) : money(Math.round(amount), currency).replace(/\.00$/, '');

const BASES = { market: '', file: ' of its value in your file', cost: ' of what you paid' } as const;

const mayBeInPlan = ({ holding }: ValuedHolding): boolean =>
  isMutualFund(holding) || /\b(401|403|457)/.test(holding.account ?? '');

const rate = (fee: number): string => formatFigure(fee, 'fee');

function saleOf(line: ValuedHolding, currency: string): string {
  const gain = gainOnSale(line);
  if (gain === undefined)
    return `The gain on a sale is not known without ${line.holding.cost ? "today's price" : 'what you paid'}`;
  return `A sale would realise a ${gain < 0 ? 'loss' : 'gain'} of ${about(Math.abs(gain), currency)}`;
}

function savingSection({ line, replacement, why, fee, newFee, yearlySaving }: Saving, currency: string): Section {
  const { asset } = replacement.snapshot;
  // No tax rate is known, so the reader is given a unit to scale.
  const years = (0.1 * (gainOnSale(line) ?? 0)) / yearlySaving;
  const tax =
    years >= LONG_YEARS &&
    `each 10% of tax on that takes ${Math.round(years)} years of the saving. New money can go there with no sale`;
  return {
    heading: `${titleOf(line.holding)} → ${asset.symbol} saves ${about(yearlySaving, currency)} a year`,
    rows: lines(
      `You pay ${about(line.value * fee, currency)} a year (${rate(fee)}${BASES[line.price?.basis ?? 'market']}). ${asset.name} charges ${rate(newFee)}. ${why}.`,
      `${[saleOf(line, currency), tax].filter(Boolean).join(': ')}.`,
    ),
  };
}

function feeSections(
  { fees: { savings, unmatched, unknown }, warnings, valuation }: ImprovementsResult,
  full: boolean,
): Section[] {
  const { currency } = valuation.settings;
  const shown = full ? savings : savings.slice(0, PHONE.savings);
  const rest = savings.slice(shown.length);
  const pairs = rest.map(({ line, replacement }) => `${titleOf(line.holding)} → ${replacement.snapshot.asset.symbol}`);
  const costs = unmatched.map(
    ({ line, fee }) => `${titleOf(line.holding)} costs ${about(line.value * fee, currency)} a year (${rate(fee)})`,
  );
  const some = (items: readonly string[]): string => someOf(items, full ? items.length : PHONE.unmatched);
  return [
    ...shown.map((saving) => savingSection(saving, currency)),
    {
      rows: lines(
        rest.length > 0 && `Also ${about(savedBy(rest), currency)} a year: ${some(pairs)}.`,
        savings.some(({ line }) => mayBeInPlan(line)) && ONLY_THE_PLANS_LIST,
        costs.length > 0 && `No cheaper fund is known to do the same job: ${some(costs)}.`,
        unknown.length > 0 &&
          `Not compared, as the fee or value is not known: ${some(unknown.map(({ holding }) => titleOf(holding)))}.`,
        warnings.length > 0 && `The search is not complete. ${warnings.join(' ')}`,
      ),
    },
  ];
}

const savedBy = (savings: readonly Saving[]): number => sum(savings.map(({ yearlySaving }) => yearlySaving));

const matchRow = (match: Match, currency: string): Row => ({
  label: titleOf(match.line.holding),
  text: `${step(match)}. ${saleOf(match.line, currency)}.`,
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
    heading: `${titleOf(line.holding)} → ${asset.symbol} · priority ${priority}`,
    rows: [
      ...lines(`${gradeText(line.scored.graded)} → ${gradeText(replacement.graded)} (+${gain} points) · ${asset.name}`),
      ...bullets([
        why,
        saleOf(line, valuation.settings.currency),
        ...changes(before, after),
        ...(yearlyFeeChange === 0 ? [] : [`Yearly fee: ${fee}`]),
      ]),
    ],
  };
}

export const swapSections = (found: Improvements): Section[] => found.swaps.map((swap) => swapSection(swap, found));

export function improvementsCard(found: ImprovementsResult, options: CardOptions): Card {
  const { valuation, swaps, before, after, riskCoverage, screens } = found;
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
  const { savings } = found.fees;
  const isOffered = (line: ValuedHolding): boolean => savings.some((saving) => saving.line === line);
  // On a phone a holding is named once.
  const others = full ? swaps : swaps.filter(({ line }) => !isOffered(line));
  const shown = full ? swaps : others.slice(0, PHONE.swaps);
  const kept = found.kept.filter(({ line, peer }) => !isOffered(line) || (full && peer));
  const gains = savings.map(({ line }) => gainOnSale(line));
  const realised = sum(gains.map((gain = 0) => gain));
  const raise = `${plural(others.length, 'swap')} would raise your grade`;
  const save = `${plural(savings.length, 'cheaper fund')} would save ${about(savedBy(savings), settings.currency)} a year`;
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const doubted = valuation.lines.filter(isInDoubt).map(({ holding }) => titleOf(holding));
  const noCheaper = found.fees.unmatched.length > 0 ? 'No cheaper fund is known' : 'No firm grade of yours is weak';
  const idle = kept.length > 0 ? 'No like-for-like A+ replacement' : noCheaper;
  return card({
    banner: bannerOf([...datesOf(valuation), ...screens]),
    title: savings.length > 0 ? save : swaps.length > 0 ? raise : idle,
    subtitle:
      realised > 0 && savings.length > 1
        ? `Before tax. The sales would realise ${gains.includes(undefined) ? 'known ' : ''}gains of ${about(realised, settings.currency)}`
        : undefined,
    tone: savings.length + swaps.length > 0 ? 'good' : 'neutral',
    sections: [
      ...feeSections(found, full),
      { rows: lines(...largeHoldings(valuation.lines).map(({ text }) => `${text} No swap spreads that risk.`)) },
      {
        heading: savings.length > 0 ? raise : undefined,
        rows: [
          ...shown.map((swap) => matchRow(swap, settings.currency)),
          ...lines(shown.length < others.length && `And ${others.length - shown.length} more, under Details.`),
        ],
      },
      { heading: 'With every swap', rows: swaps.length > 0 && (full || savings.length === 0) ? bullets(whole) : [] },
      ...(full ? swapSections(found) : []),
      ...(full
        ? keptSections(kept, settings.currency)
        : keptInBrief(kept, savings.length + swaps.length > 0, settings.currency)),
      {
        rows: lines(
          doubted.length > 0 &&
            (full || savings.length + swaps.length === 0) &&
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
      ...(full || savings.length + swaps.length === 0 ? [`Weak means a firm grade under ${LEAST_SOUND}.`] : []),
      ...(full && before.risk && swaps.length > 0
        ? [
            `Risk is that of today's weights over the last year, each asset in its own currency, for ${percent(riskCoverage)} of the value.`,
          ]
        : []),
      NO_TAX,
      ...smallPrintOf(valuation),
    ],
    menu: assetMenu(
      [...savings, ...shown, ...peers].map(({ replacement }) => replacement.snapshot.asset),
      options,
    ),
    buttons:
      found.details || savings.length + swaps.length + kept.length + found.fees.unmatched.length === 0
        ? []
        : [{ ...detailsButton('Details', ['/portfolio improve'], {}), inPlace: true }],
  });
}

const PEERS = 'No A+ fits, but a peer is better';
const ALONE = 'Weak, with no replacement';
const PEERS_IN_LINE = 2;
const PEERS_IN_ROWS = 3;

const step = ({ line, replacement }: Match): string =>
  `${gradeText(line.scored.graded)} → ${replacement.snapshot.asset.symbol} ${gradeText(replacement.graded)}`;

/** For a phone. Beside swaps the peers share one line, and the reasons are left to the details. */
function keptInBrief(kept: readonly Kept[], besideSwaps: boolean, currency: string): Section[] {
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const shown = peers.slice(0, besideSwaps ? PEERS_IN_LINE : PEERS_IN_ROWS);
  const more = peers.length > shown.length ? [`${peers.length - shown.length} more`] : [];
  const names = kept.flatMap(({ line, peer }) => (peer ? [] : titleOf(line.holding))).join(', ');
  const alone = names && clipped(`${ALONE}: ${names}`, 76);
  if (besideSwaps) {
    const pairs = shown.map(
      ({ line, replacement }) => `${titleOf(line.holding)} → ${replacement.snapshot.asset.symbol}`,
    );
    return [{ rows: lines(pairs.length > 0 && `${PEERS}: ${listed([...pairs, ...more])}`, alone) }];
  }
  const rows = shown.map((peer) => matchRow(peer, currency));
  return [{ heading: PEERS, rows: [...rows, ...lines(...more.map((text) => `And ${text}`))] }, { rows: lines(alone) }];
}

/** The weak holdings that no A+ replaces, each with its better peer or its reason. */
function keptSections(kept: readonly Kept[], currency: string): Section[] {
  const peers = kept.flatMap(({ peer }) => peer ?? []);
  const alone = kept.filter(({ peer }) => !peer);
  return [
    {
      heading: PEERS,
      rows: peers.map((peer) => ({
        label: titleOf(peer.line.holding),
        text: `${step(peer)} · ${peer.replacement.snapshot.asset.name}. ${peer.why}. ${saleOf(peer.line, currency)}.`,
      })),
    },
    {
      heading: ALONE,
      rows: alone.map(({ line, reason }) => ({
        label: titleOf(line.holding),
        text: `${gradeText(line.scored.graded)} · ${capitalized(reason)}`,
      })),
    },
  ];
}
