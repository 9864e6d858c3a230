import type { Card } from '../../core/card.ts';
import { bullets, card, lines } from '../../core/card.ts';
import type { CardOptions } from '../../core/card-parts.ts';
import {
  assetMenu,
  bannerOf,
  detailsButton,
  gradeCell,
  inTerminal,
  smallPrint,
  starNote,
  warningsOf,
} from '../../core/card-parts.ts';
import type { Context } from '../../core/operation.ts';
import type { Evaluated, Expression } from '../../fields/expression.ts';
import { expressionOf, requireKnown, showBasis, showValue, unknownWords } from '../../fields/expression.ts';
import { isNumeric } from '../../fields/field.ts';
import { unique } from '../../lib/collections.ts';
import { capitalized, listed } from '../../lib/format.ts';
import type { FigureValue } from '../../scoring/asset-type.ts';
import type { Assessment } from '../../screening/assess.ts';
import { columnTitle, evaluateAll, valueCell } from '../score/values.ts';
import type { CompareResult } from './compare.ts';
import { olderPricesLine } from './tables.ts';

interface Ranked {
  assessment: Assessment;
  values: (Evaluated | undefined)[];
}

/** What assets can be ranked by. Amounts in different currencies compare in USD, and prices in them do not compare. */
function keysOf(ranked: readonly Ranked[]): (FigureValue | undefined)[] {
  const firsts = ranked.map(({ values: [first] }) => first);
  const isMixed = unique(firsts.flatMap((first) => first?.figure?.currency ?? [])).length > 1;
  return ranked.map(({ assessment, values: [first] }) => {
    if (!first?.figure) return undefined;
    const { expression, figure } = first;
    if (expression.name === 'grade') return assessment.graded.score;
    if (!isMixed) return expression.unit === 'text' ? undefined : figure.value;
    return expression.unit === 'price' ? undefined : expression.value(assessment);
  });
}

/** The assets with their values, highest first in the first expression. Those that lack it come last. */
export async function rankBy(
  asked: readonly string[],
  assessments: readonly Assessment[],
  context: Context,
): Promise<Ranked[]> {
  const types = unique(assessments.map(({ graded }) => graded.rubric.type));
  for (const text of asked) requireKnown(text, types);
  const ranked = await Promise.all(
    assessments.map(async (assessment) => {
      const { type } = assessment.graded.rubric;
      const own = asked.filter((text) => unknownWords(type, text).length === 0);
      const found = await evaluateAll(
        own.map((text) => expressionOf(type, text)),
        assessment,
        context.services.market,
        context,
      );
      return { assessment, values: asked.map((text) => found[own.indexOf(text)]) };
    }),
  );
  const keys = keysOf(ranked);
  return ranked
    .map((each, i) => ({ each, key: keys[i] }))
    .sort(({ key: a }, { key: b }) => (a === b ? 0 : a === undefined ? 1 : b === undefined || a > b ? -1 : 1))
    .map(({ each }) => each);
}

function titleOf(ranked: readonly Ranked[], { label }: Expression): string {
  const keys = keysOf(ranked);
  const known = keys.filter((key) => key !== undefined);
  const [first] = ranked[0]?.values ?? [];
  if (!first || known.length < 2 || !isNumeric(first.expression.unit))
    return `${listed(ranked.map(({ assessment }) => assessment.snapshot.asset.symbol))}: ${label}`;
  const leaders = ranked
    .filter((_, i) => keys[i] === keys[0])
    .map(({ assessment }) => assessment.snapshot.asset.symbol);
  const among = known.length < ranked.length ? ' known' : '';
  return `${listed(leaders)} ${leaders.length > 1 ? 'share' : 'has'} the highest${among} ${label}: ${showValue(first)}`;
}

/** A phone has room for this many columns after the grade. */
const PHONE_COLUMNS = 2;

export function rankingCard(
  { assessments, values = [], failures, details }: CompareResult,
  options: CardOptions,
): Card {
  const full = details === true || inTerminal(options);
  const ranked = assessments.map((assessment, i) => ({ assessment, values: values[i] ?? [] }));
  const all = (values[0] ?? []).flatMap((_, at) => {
    const expression = values.find((each) => each[at])?.[at]?.expression;
    return expression ? [{ at, expression }] : [];
  });
  const columns = full ? all : all.slice(0, PHONE_COLUMNS);
  const bases = ranked.flatMap(({ assessment, values: own }) => {
    const parts = unique(own.flatMap((each) => (each && (full || each.unknown) && showBasis(each)) || []));
    return parts.length > 0 ? { label: assessment.snapshot.asset.symbol, text: parts.join(' · ') } : [];
  });
  const periods = unique(
    ranked.flatMap(({ values: [first] }) => (first?.figure && (first.inputs[0]?.figure ?? first.figure).period) || []),
  );
  const assets = assessments.map(({ snapshot }) => snapshot.asset);
  const again = [
    '/compare',
    ...assets.map(({ id }) => `"${id}"`),
    `fields="${all.map(({ expression }) => expression.name).join(',')}"`,
  ];
  return card({
    banner: bannerOf(assessments.map(({ origin, snapshot }) => ({ origin, asOf: snapshot.asOf }))),
    title: all[0] ? titleOf(ranked, all[0].expression) : 'Nothing to compare',
    table: {
      columns: [
        { title: 'Asset' },
        { title: 'Grade' },
        ...columns.map(({ expression }) => ({ title: columnTitle(expression), align: 'right' as const })),
      ],
      rows: ranked.map(({ assessment, values: own }) => [
        { text: assessment.snapshot.asset.symbol },
        gradeCell(assessment.graded),
        ...columns.map(({ at }) => ({ text: valueCell(own[at]) })),
      ]),
    },
    sections: [
      {
        rows: [
          ...bases,
          ...lines(
            !full &&
              (periods.length > 1
                ? 'Their periods differ. Details has each one, and the inputs.'
                : periods[0] && `${capitalized(periods[0])}.`),
            olderPricesLine(assessments),
          ),
        ],
      },
      { heading: 'Not compared', rows: bullets(failures.map(({ message }) => message)) },
      warningsOf(assessments, options),
    ],
    footer: [
      ...starNote(assessments),
      ...smallPrint(
        assessments.map(({ snapshot }) => snapshot.asOf),
        assessments.flatMap(({ snapshot }) => snapshot.sources),
      ),
    ],
    menu: assetMenu(assets, options),
    buttons: details ? [] : [detailsButton('Details', again, options)],
  });
}
