import { z } from 'zod';
import type { FactLine, Subjects } from '../../../core/fact.ts';
import { fact } from '../../../core/fact.ts';
import { texts } from '../../../core/schemas.ts';
import { UserError } from '../../../lib/errors.ts';
import { listed } from '../../../lib/format.ts';
import { traitsOf, typeNamed } from '../../../scoring/registry.ts';
import type { Assessment } from '../../../screening/assess.ts';
import { assetFacts } from '../facts.ts';
import { scoreJson, scoreSchema } from '../json.ts';
import { valueFacts, valuesJson, valuesOutput } from '../values.ts';
import { checklistView } from './checklist.ts';
import { eventsView } from './events.ts';
import { figuresView } from './figures.ts';
import { financialsView } from './financials.ts';
import { holdingsView } from './holdings.ts';
import { peersView } from './peers.ts';
import { performanceView } from './performance.ts';
import { valuationView } from './valuation.ts';
import type { ScoreView, Viewed, ViewRequest } from './view.ts';
import { whyView } from './why.ts';

/** The default card, which no view replaces. */
export const SUMMARY = 'summary';

/** In the order of the menu. */
export const SCORE_VIEWS: readonly ScoreView[] = [
  whyView,
  valuationView,
  performanceView,
  financialsView,
  holdingsView,
  eventsView,
  peersView,
  checklistView,
  figuresView,
];

export const viewsFor = (type: string): ScoreView[] =>
  SCORE_VIEWS.filter(({ suits }) => suits?.(traitsOf(type)) ?? true);

export async function loadView(
  name: string | undefined,
  assessment: Assessment,
  request: ViewRequest,
): Promise<Viewed> {
  const view = SCORE_VIEWS.find((each) => each.name === name);
  const { type } = assessment.snapshot.asset;
  if (view && !viewsFor(type).includes(view)) {
    const offered = viewsFor(type).flatMap((each) => (each.data ? each.name : []));
    throw new UserError(`There is no view=${name} for ${typeNamed(type).labels[1]}. Try ${listed(offered, 'or')}.`);
  }
  return { assessment, view, data: await view?.data?.load(assessment, request) };
}

export const viewNotesSchema = texts.optional().describe('What the sources lack, and how much was covered');

export const viewedSchema = scoreSchema
  .extend({
    ...(z.object(Object.assign({}, ...SCORE_VIEWS.map(({ data }) => data?.output))).partial().shape as object),
    view_notes: viewNotesSchema,
    ...z.object(valuesOutput).partial().shape,
  })
  .meta({ id: 'ScoreWithView' });

export function viewedJson({ assessment, view, data, values }: Viewed): z.output<typeof viewedSchema> {
  const score = { ...scoreJson(assessment, assessment), ...(values && valuesJson(values, assessment.graded)) };
  if (!data) return score;
  return { ...score, ...view?.data?.json(data), view_notes: data.notes, sources: [...score.sources, ...data.sources] };
}

/** The view's facts come first, with what its sources lack, and then the asset's own. */
export function viewedFacts({ assessment, view, data, values = [] }: Viewed, subjects: Subjects): FactLine[] {
  const subject = subjects.asked(assessment.snapshot.asset);
  const own = (data && view?.data?.facts(subject, data, assessment, subjects)) ?? [];
  const notes = (data?.notes ?? []).map((note, i) => fact(subject, `${view?.name}_note_${i + 1}`, note));
  return assetFacts(subject, assessment, [...valueFacts(subject, values), ...own, ...notes]);
}
