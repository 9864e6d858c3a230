import { checklistView } from './checklist.ts';
import { figuresView } from './figures.ts';
import { performanceView } from './performance.ts';
import type { ScoreView } from './view.ts';
import { whyView } from './why.ts';

/** The default card, which no view replaces. */
export const SUMMARY = 'summary';

/** In the order of the menu. */
export const SCORE_VIEWS: readonly ScoreView[] = [whyView, performanceView, checklistView, figuresView];

export const viewsFor = (type: string): ScoreView[] => SCORE_VIEWS.filter(({ types }) => types?.includes(type) ?? true);

export const viewNamed = (name: string | undefined): ScoreView | undefined =>
  SCORE_VIEWS.find((view) => view.name === name);
