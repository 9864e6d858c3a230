import { fits, isViewName } from '../../../views/index.ts';
import { checklistView } from './checklist.ts';
import { figuresView } from './figures.ts';
import { financialsView } from './financials.ts';
import { holdingsView } from './holdings.ts';
import { peersView } from './peers.ts';
import { performanceView } from './performance.ts';
import type { ScoreView } from './view.ts';
import { whyView } from './why.ts';

/** The default card, which no view replaces. */
export const SUMMARY = 'summary';

/** In the order of the menu. */
export const SCORE_VIEWS: readonly ScoreView[] = [
  whyView,
  performanceView,
  financialsView,
  holdingsView,
  peersView,
  checklistView,
  figuresView,
];

export const viewsFor = (type: string): ScoreView[] =>
  SCORE_VIEWS.filter(({ name }) => !isViewName(name) || fits(name, type));

export const viewNamed = (name: string | undefined): ScoreView | undefined =>
  SCORE_VIEWS.find((view) => view.name === name);
