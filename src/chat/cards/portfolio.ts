import { unique } from '../../lib/collections.ts';
import { formatFigure, listed, money, percent, plural, signedPercent } from '../../lib/format.ts';
import { labelOf } from '../../portfolio/holdings.ts';
import type { Improvements, Standing, Swap } from '../../portfolio/improve.ts';
import type { Line, Valuation } from '../../portfolio/valuation.ts';
import { gradeOf, showScore } from '../../scoring/grades.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Settings } from '../../scoring/settings.ts';
import type { HoldingsResult, ImprovementsResult } from '../../tools/results.ts';
import { bullets, type Card, card, lines, type Row, type Section, toneOf } from '../card.ts';
import {
  bannerOf,
  customCriteria,
  type Dated,
  gradeText,
  NOT_ADVICE,
  scoreButton,
  sourcesLine,
  type View,
  warningsOf,
} from './common.ts';

export const NO_TAX = 'Tax and trading costs are left out, and may outweigh any gain.';

const overall = (score: number | undefined, { aPlusThreshold }: Settings): string =>
  score === undefined ? 'no grade' : `${gradeOf(score, aPlusThreshold)} ${showScore(score, aPlusThreshold)}`;

const toTheCent = (amount: number, currency: string): string => money(Number(amount.toFixed(2)), currency);

const datesOf = ({ lines: held }: Valuation): Dated[] =>
  held.flatMap(({ reading }) => (reading ? [{ origin: reading.origin, asOf: reading.snapshot.asOf }] : []));

function provenance(valuation: Valuation): string[] {
  const dates = unique(datesOf(valuation).map(({ asOf }) => asOf)).sort();
  const sources = sourcesLine(
    valuation.lines.flatMap(({ reading }) => reading?.snapshot.sources ?? []),
    false,
  );
  return dates.length > 0 ? [[`As of ${listed(dates)}.`, ...sources].join(' ')] : [];
}

function holdingRow({ holding, reading, scored, value, weight, gain, trouble }: Line, currency: string): Row {
  const price = reading?.snapshot.price;
  const verdict = [
    weight !== undefined && percent(weight),
    scored ? gradeText(scored.graded) : 'no grade',
    holding.asset?.name ?? holding.name,
  ];
  const amounts = [
    `${holding.quantity}${price ? ` × ${money(price.value, price.currency)}` : ' held'}`,
    value !== undefined && money(value, currency),
    gain !== undefined && `${signedPercent(gain)} on cost`,
  ];
  return {
    label: labelOf(holding),
    text: [...[verdict, amounts].map((parts) => parts.filter(Boolean).join(' · ')), trouble].filter(Boolean).join('\n'),
  };
}

export function portfolioCard(valuation: Valuation): Card {
  const { totals, settings } = valuation;
  const { currency } = settings;
  const rows = (graded: boolean): Row[] =>
    valuation.lines.filter(({ scored }) => Boolean(scored) === graded).map((line) => holdingRow(line, currency));
  const unvalued = valuation.lines.filter(({ value }) => value === undefined).length;
  const priced = valuation.lines.length - unvalued;
  const valued = totals.value > 0;
  return card({
    banner: bannerOf(datesOf(valuation)),
    title: `Your portfolio: ${overall(totals.score, settings)}`,
    tone: totals.score === undefined ? 'neutral' : toneOf(gradeOf(totals.score, settings.aPlusThreshold)),
    sections: [
      {
        rows: lines(
          valued &&
            `${money(totals.value, currency)} in ${plural(priced, 'holding')}${unvalued > 0 ? `, and ${unvalued} with no value` : ''}.`,
          valued && totals.gradedShare < 0.9995 && `The grade covers ${percent(totals.gradedShare)} of that value.`,
          valued &&
            totals.yearlyFees + totals.unknownFees > 0 &&
            `Yearly fund fees: ${toTheCent(totals.yearlyFees, currency)} (${formatFigure(Number((totals.yearlyFees / totals.value).toFixed(5)), 'fee')})${totals.unknownFees > 0 ? `, without ${plural(totals.unknownFees, 'fund')} of unknown fee` : ''}.`,
          valued &&
            priced > 1 &&
            `Concentration: the largest is ${percent(totals.largestWeight)}${priced > 5 ? ` and the top five ${percent(totals.topFiveWeight)}` : ''}, like ${totals.effectiveHoldings.toFixed(1)} equal holdings.`,
          customCriteria(settings, ASSET_TYPES),
        ),
      },
      { heading: 'Holdings', rows: rows(true) },
      { heading: 'Not graded', rows: rows(false) },
      warningsOf(datesOf(valuation)),
    ],
    footer: [...provenance(valuation), NOT_ADVICE],
    buttons: [{ label: 'Improve', command: '/portfolio improve' }],
  });
}

function changes(before: Standing, after: Standing): string[] {
  const move = (from: number, to: number): string => `${percent(from)} → ${percent(to)}`;
  return [
    before.risk && after.risk
      ? `Volatility ${move(before.risk.volatility, after.risk.volatility)}, drawdown ${move(before.risk.drawdown, after.risk.drawdown)}`
      : 'Volatility and drawdown: not measured, for lack of a year of prices',
    Math.abs(before.effectiveHoldings - after.effectiveHoldings) < 1e-6
      ? 'Concentration unchanged'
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
    heading: `Priority ${priority}: ${labelOf(line.holding)} → ${asset.symbol}`,
    rows: [
      ...lines(`${gradeText(line.scored.graded)} → ${gradeText(replacement.graded)} (+${gain} points) · ${asset.name}`),
      ...bullets([why, ...changes(before, after), ...(yearlyFeeChange === 0 ? [] : [`Yearly fee: ${fee}`])]),
    ],
  };
}

export const swapSections = (found: Improvements): Section[] => found.swaps.map((swap) => swapSection(swap, found));

export function improvementsCard(found: ImprovementsResult, view: View): Card {
  const { valuation, swaps, kept, before, after, riskCoverage, screens } = found;
  const { settings } = valuation;
  const ungraded = valuation.lines.filter(({ scored }) => !scored).length;
  const whole = [
    `Grade ${overall(before.score, settings)} → ${overall(after.score, settings)}`,
    ...changes(before, after),
    `Yearly fund fees ${toTheCent(before.yearlyFees, settings.currency)} → ${toTheCent(after.yearlyFees, settings.currency)}`,
  ];
  const idle = kept.length > 0 ? 'No like-for-like A+ replacement' : 'No graded holding is weak';
  return card({
    banner: bannerOf([...datesOf(valuation), ...screens]),
    title: swaps.length > 0 ? `${plural(swaps.length, 'swap')} would raise your grade` : idle,
    tone: swaps.length > 0 ? 'good' : 'neutral',
    sections: [
      { heading: 'With every swap', rows: swaps.length > 0 ? bullets(whole) : [] },
      ...swapSections(found),
      {
        heading: 'Weak, with no replacement',
        rows: kept.map(({ line, reason }) => ({
          label: labelOf(line.holding),
          text: `${line.scored ? gradeText(line.scored.graded) : ''}: ${reason}`,
        })),
      },
      {
        rows: lines(
          ungraded > 0 && `${plural(ungraded, 'holding has', 'holdings have')} no grade; /portfolio show says why.`,
          customCriteria(settings, ASSET_TYPES),
        ),
      },
      warningsOf([...datesOf(valuation), ...screens]),
    ],
    footer: [
      'Weak means a grade under A.',
      ...(before.risk && swaps.length > 0
        ? [
            `Risk is that of today's weights over the last year, each asset in its own currency, for ${percent(riskCoverage)} of the value.`,
          ]
        : []),
      ...provenance(valuation),
      `${NO_TAX} ${NOT_ADVICE}`,
    ],
    buttons: swaps
      .slice(0, 5)
      .map(({ replacement: { snapshot } }) => scoreButton(snapshot.asset.symbol, snapshot.asset, view)),
  });
}

export function holdingsCard({ action, holdings, skipped = [], notes = [], replaced, csv }: HoldingsResult): Card {
  const amount = plural(holdings.length, 'holding');
  const titles = {
    import: `Imported ${amount}`,
    add: 'Added to your portfolio',
    remove: `Removed ${amount}`,
    export: `Your ${amount}, as CSV`,
    delete: 'Your portfolio is deleted',
  };
  const rows = (resolved: boolean): Row[] =>
    holdings
      .filter(({ asset }) => Boolean(asset) === resolved)
      .map((holding) => ({
        label: labelOf(holding),
        text: [holding.quantity, holding.asset?.name ?? holding.name].filter(Boolean).join(' · '),
      }));
  if (csv !== undefined)
    return card({ title: titles.export, sections: [{ rows: lines(...csv.trimEnd().split('\n')) }] });
  return card({
    title: titles[action],
    tone: 'good',
    sections: [
      {
        rows: lines(
          Boolean(replaced) && `They replace the ${plural(replaced ?? 0, 'holding')} that you had.`,
          ...notes,
        ),
      },
      { rows: rows(true) },
      { heading: action === 'import' ? 'Kept, but not found by any provider' : undefined, rows: rows(false) },
      {
        heading: 'Skipped',
        rows: bullets(skipped.map(({ line, label, reason }) => `Line ${line}${label ? `, ${label}` : ''}: ${reason}`)),
      },
    ],
    buttons: action === 'delete' ? [] : [{ label: 'Show', command: '/portfolio show' }],
  });
}
