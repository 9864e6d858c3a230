import { type Card, card, lines, type Menu } from '../../core/card.ts';
import {
  alertButton,
  bannerOf,
  type CardOptions,
  clipped,
  DEMANDED_NOTICE,
  inTerminal,
  readable,
  scoreButton,
  scoreOf,
  smallPrint,
  sourcesLine,
  toneOfGraded,
  watchButton,
} from '../../core/card-parts.ts';
import type { Abridged } from '../../core/operation.ts';
import { unique } from '../../lib/collections.ts';
import { listed, money, signedPercent } from '../../lib/format.ts';
import { namesakeNote } from '../../market/indicators.ts';
import { typeNamed } from '../../scoring/registry.ts';
import type { Assessment } from '../../screening/assess.ts';
import { summarySections } from './summary.ts';
import { valueRows } from './values.ts';
import { checklistView } from './views/checklist.ts';
import { figuresView } from './views/figures.ts';
import { SUMMARY, viewsFor } from './views/index.ts';
import type { ViewBody, Viewed } from './views/view.ts';
import { whyView } from './views/why.ts';

/** The default card has at most 700 characters. The rest is kept for a platform's own marks and the controls. */
const MOST_CHARACTERS = 660;
const LONGEST_NAME = 48;

function priceLine({ snapshot: { asset, price, dayChange }, others }: Assessment, whole: boolean): string {
  const name = whole ? asset.name : clipped(asset.name, LONGEST_NAME);
  return [
    asset.name !== asset.symbol && name,
    (asset.name === asset.symbol || others.length > 0) && typeNamed(asset.type).labels[0],
    price && money(price.value, price.currency),
    price && dayChange !== undefined && `${signedPercent(dayChange)} on the day`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function menuOf({ snapshot: { asset } }: Assessment, shown: string, options: CardOptions): Menu {
  const summary = { name: SUMMARY, label: 'Summary', description: 'The grade and its chart' };
  return {
    placeholder: `More on ${asset.symbol}`,
    options: [summary, ...viewsFor(asset.type)]
      .filter(({ name }) => name !== shown)
      .map(({ name, label, description }) => ({
        ...scoreButton(label, asset, options, `view=${name}`),
        description,
        inPlace: true,
      })),
  };
}

function everything(assessment: Assessment, options: CardOptions): ViewBody {
  const bodies = [whyView, checklistView, figuresView].map((each) => each.body(assessment, undefined, options));
  const others = assessment.others.map(
    ({ name, type, id }) => `Not the one you meant? ${name} (${typeNamed(type).labels[0]}): /score ${id}`,
  );
  return {
    sections: [...bodies.flatMap(({ sections }) => sections), { rows: lines(...others.slice(0, 3)) }],
    footer: bodies.flatMap(({ footer = [] }) => footer),
  };
}

export function scoreCard(
  { assessment, details, view: side, data, values, industry }: Viewed & Abridged,
  options: CardOptions,
): Card {
  const { snapshot, graded, macro, origin, others } = assessment;
  const viewed = side?.body(assessment, data, options) ?? (details ? everything(assessment, options) : undefined);
  const body = values ? { ...viewed, sections: [{ rows: valueRows(values) }, ...(viewed?.sections ?? [])] } : viewed;
  const frame = {
    banner: bannerOf([{ origin, asOf: snapshot.asOf }]),
    title: `${snapshot.asset.symbol}: ${graded.grade}${graded.provisional ? ' (provisional)' : ''} · ${scoreOf(graded)} of 100`,
    subtitle: priceLine(assessment, body !== undefined),
    tone: toneOfGraded(graded),
    menu: menuOf(assessment, side?.name ?? (body ? '' : SUMMARY), options),
    buttons: [
      ...(body ? [] : [{ ...scoreButton('Why', snapshot.asset, options, `view=${whyView.name}`), inPlace: true }]),
      watchButton('Watch', [snapshot.asset]),
      alertButton(snapshot.asset),
      ...others
        .slice(0, 2)
        .map((other) => scoreButton(`${other.symbol}, the ${typeNamed(other.type).labels[0]}`, other, options)),
    ],
  };
  if (body) {
    const sources = [...snapshot.sources, ...(data?.sources ?? []), ...macro.sources];
    const print =
      details || side === figuresView
        ? [[`As of ${snapshot.asOf}.`, ...sourcesLine(sources, !origin.builtIn)].join(' '), ...smallPrint([], [])]
        : smallPrint([snapshot.asOf], sources);
    const notes = data ? lines(...readable([...data.notes, ...origin.warnings], options)) : [];
    const sections = body.sections.map((each, i, all) =>
      i === all.length - 1 ? { ...each, rows: [...each.rows, ...notes] } : each,
    );
    return card({
      ...frame,
      ...body,
      sections,
      footer: [...(body.footer ?? []), ...print],
    });
  }

  const names = viewsFor(snapshot.asset.type).map(({ name }) => name);
  const namesake = namesakeNote(snapshot.asset.symbol);
  const footer = [
    ...(namesake ? [namesake] : []),
    ...(inTerminal(options) ? [`For more, add view=${listed(names, 'or')}.`] : []),
    ...smallPrint(
      [snapshot.asOf],
      unique([...snapshot.sources, ...macro.sources.filter(({ name }) => DEMANDED_NOTICE.test(name))]),
    ),
  ];
  const room = MOST_CHARACTERS - [frame.banner, frame.title, frame.subtitle, ...footer].join('\n').length;
  return card({ ...frame, sections: summarySections(assessment, options, room, industry), footer });
}
