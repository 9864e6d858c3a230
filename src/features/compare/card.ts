import { bullets, type Card, card, lines, type Section, type Table } from '../../core/card.ts';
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
  outOf100,
  readable,
  scoreOf,
  shortName,
  smallPrint,
  starNote,
  toneOfGraded,
  warningsOf,
} from '../../core/card-parts.ts';
import { returnsChart } from '../../core/charts/returns-chart.ts';
import type { Chart } from '../../core/charts/svg.ts';
import { SERIES_COLORS } from '../../core/charts/svg.ts';
import { unique } from '../../lib/collections.ts';
import { listed } from '../../lib/format.ts';
import type { Market } from '../../market/market.ts';
import { COMPONENTS } from '../../scoring/asset-type.ts';
import { lastYear } from '../../scoring/indicators.ts';
import { mainLack, strengths, weaknessesOf } from '../../scoring/rationale.ts';
import { lastDay } from '../../scoring/series.ts';
import type { Assessment } from '../../screening/assess.ts';
import { pricesOf } from '../score/chart.ts';
import type { CompareResult } from './compare.ts';
import { figuresTable, olderPricesLine, overlapLines, returnsTable } from './tables.ts';

const TITLES: Readonly<Record<(typeof COMPONENTS)[number], string>> = {
  fundamental: 'Fund.',
  technical: 'Tech.',
  quality: 'Qual.',
  risk: 'Risk',
};

/** A score says how well an asset meets its own checklist, so only those of one checklist can be ranked. */
export const shareChecklist = (assessments: readonly Assessment[]): boolean =>
  unique(assessments.map(({ graded }) => Object.keys(graded.rubric.type.criteria).join())).length === 1;

function tableOf(assessments: readonly Assessment[]): Table {
  const isRanked = shareChecklist(assessments);
  const highest = COMPONENTS.map((name) => Math.max(...assessments.map(({ graded }) => graded.components[name] ?? 0)));
  return {
    columns: [
      { title: 'Asset' },
      { title: 'Grade' },
      ...COMPONENTS.map((name) => ({ title: TITLES[name], align: 'right' as const })),
    ],
    rows: assessments.map(({ snapshot, graded }) => [
      { text: snapshot.asset.symbol },
      gradeCell(graded),
      ...COMPONENTS.map((name, i) => {
        const text = outOf100(graded.components[name]);
        return text === 'unknown'
          ? { text: '?' }
          : { text, tone: isRanked && text === outOf100(highest[i]) ? ('excellent' as const) : undefined };
      }),
    ]),
  };
}

function entry({ snapshot, graded }: Assessment): Section {
  const [best] = strengths(graded);
  const mark = (!graded.provisional && weaknessesOf(graded)[0]?.mark === 'pass' ? 'bullet' : 'fail') as
    | 'bullet'
    | 'fail';
  return {
    heading: `${snapshot.asset.symbol}: ${snapshot.asset.name} (${graded.rubric.type.labels[0]})`,
    rows: [
      ...(best ? [{ mark: 'pass' as const, text: best }] : []),
      ...(graded.aPlus ? [] : [{ mark, text: mainLack(graded) }]),
    ],
  };
}

export function compareCard(
  { assessments, failures, details, performances, overlaps }: CompareResult,
  options: CardOptions,
): Card {
  const period = performances?.[0]?.period;
  const [best] = assessments as [Assessment, ...Assessment[]];
  const leaders = assessments
    .filter(({ graded }) => scoreOf(graded) === scoreOf(best.graded))
    .map(({ snapshot }) => snapshot.asset.symbol);
  const verb = assessments.length === 1 ? 'alone was graded' : leaders.length > 1 ? 'tie' : 'leads';
  const isRanked = shareChecklist(assessments);
  const firm = isRanked && assessments.find(({ graded }) => !graded.provisional);
  const types = unique(assessments.map(({ graded }) => graded.rubric.type));
  const assets = assessments.map(({ snapshot }) => snapshot.asset);
  const full = details === true || inTerminal(options);
  const lacking = overlaps?.notes ?? [];
  const notes = [
    ...(performances ?? []).flatMap((each) => each.notes),
    ...(full || lacking.length < 2
      ? lacking
      : [
          overlaps?.pairs.length
            ? "Some funds' holdings are missing from the overlap. Details says why."
            : 'Their overlap is unknown, as the source lacks their holdings.',
        ]),
  ];
  // The menu names each asset too, so a long list of funds gives its names' room to the overlap.
  const named = !full && !(overlaps && assets.length > 3);
  return card({
    banner: bannerOf(assessments.map(({ origin, snapshot }) => ({ origin, asOf: snapshot.asOf }))),
    title: isRanked ? `${listed(leaders)} ${verb}: ${gradeText(best.graded)}` : 'No winner across different checklists',
    subtitle: named ? assets.map(({ name }) => clipped(shortName(name), 24)).join(' · ') : undefined,
    tone: isRanked ? toneOfGraded(best.graded) : 'neutral',
    table: performances
      ? returnsTable(assessments, performances)
      : details
        ? tableOf(assessments)
        : figuresTable(assessments),
    sections: [
      {
        rows: lines(
          ...overlapLines(overlaps?.pairs ?? [], full),
          ...readable(notes, options),
          olderPricesLine(assessments),
          best.graded.provisional &&
            firm &&
            `That grade is provisional. The best firm one is ${firm.snapshot.asset.symbol}: ${gradeText(firm.graded)}.`,
          assessments.length === 1 && failures.length === 0 && 'All that you named are the same asset.',
          !isRanked && 'Each type has its own checklist, so a higher score is not a better asset.',
          customCriteria(best.graded.rubric.settings, types),
        ),
      },
      { heading: 'Not compared', rows: bullets(failures.map(({ message }) => message)) },
      ...(full ? assessments.map(entry) : []),
      warningsOf(assessments, options),
    ],
    footer: [
      ...(details && !period
        ? ['Fundamental, technical, quality and risk, out of 100. A high risk score is safe.']
        : []),
      ...(period ? ['Total returns on adjusted closes, not yearly rates.'] : []),
      ...(full ? [] : starNote(assessments)),
      ...smallPrint(
        assessments.map(({ snapshot }) => snapshot.asOf),
        assessments.flatMap(({ snapshot }) => snapshot.sources),
      ),
    ],
    menu: assetMenu(assets, options),
    buttons:
      details || assets.length < 2
        ? []
        : [detailsButton('Details', ['/compare', ...assets.map(({ id }) => `"${id}"`)], options)],
  });
}

export async function compareChart(
  { assessments, performances }: CompareResult,
  market: Market,
): Promise<Chart | undefined> {
  const priced =
    performances?.map(({ closes }) => closes) ??
    (await Promise.all(
      assessments.map(async (each) => {
        const prices = await pricesOf(each, market);
        return prices && lastYear(prices.closes);
      }),
    ));
  const end = Math.max(...priced.map((closes) => (closes && lastDay(closes)) ?? 0));
  // Returns compare only from a shared first day, so an asset whose prices ended long before the others is left out.
  const current = priced.map((closes) => (closes && (lastDay(closes) ?? 0) > end - 30 ? closes : undefined));
  const lines = assessments.flatMap(({ snapshot }, i) => {
    const series = current[i];
    return series ? [{ label: snapshot.asset.symbol, color: SERIES_COLORS[i], series }] : [];
  });
  return returnsChart(lines, 150);
}
