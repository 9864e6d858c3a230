import { UserError } from '../../../lib/errors.ts';
import { listed } from '../../../lib/format.ts';
import { typeNamed } from '../../../scoring/registry.ts';
import type { Assessment } from '../../../screening/assess.ts';
import { checklistView } from './checklist.ts';
import { figuresView } from './figures.ts';
import {
  type CompanyJson,
  companyJson,
  type FinancialPeriodJson,
  financials,
  financialsJson,
  financialsView,
} from './financials.ts';
import { type FundHoldingsJson, fundHoldingsJson, holdings, holdingsView } from './holdings.ts';
import { type PeersJson, peers, peersJson, peersView } from './peers.ts';
import { type PerformanceJson, performance, performanceJson, performanceView } from './performance.ts';
import type { AssetView, Noted, ScoreView, ViewRequest } from './view.ts';
import { whyView } from './why.ts';

const VIEWS = { performance, financials, peers, holdings };

export type ViewName = keyof typeof VIEWS;

/** Each view's data, under its name. */
export type ViewData = { [Name in ViewName]: Awaited<ReturnType<(typeof VIEWS)[Name]['load']>> };

export const VIEW_NAMES = Object.keys(VIEWS) as [ViewName, ...ViewName[]];

export const isViewName = (name: string | undefined): name is ViewName => VIEW_NAMES.some((each) => each === name);

export const fits = (name: ViewName, type: string): boolean => VIEWS[name].types?.includes(type) ?? true;

export async function loadView(
  name: ViewName,
  assessment: Assessment,
  request: ViewRequest,
): Promise<Partial<ViewData>> {
  const { type } = assessment.snapshot.asset;
  if (!fits(name, type)) {
    const offered = VIEW_NAMES.filter((each) => fits(each, type));
    throw new UserError(`There is no view=${name} for ${typeNamed(type).labels[1]}. Try ${listed(offered, 'or')}.`);
  }
  const view: AssetView<Noted> = VIEWS[name];
  return Object.fromEntries([[name, await view.load(assessment, request)]]);
}

/** The data of the view that was loaded, if any was. */
export const loadedView = (data: Partial<ViewData>): Noted | undefined =>
  VIEW_NAMES.map((name) => data[name]).find(Boolean);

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

/** What a view adds to a Score. */
export interface ViewsJson {
  performance?: PerformanceJson;
  financials?: FinancialPeriodJson[];
  company?: CompanyJson;
  peers?: PeersJson;
  holdings?: FundHoldingsJson;
  view_notes?: string[];
}

export function viewsJson(data: Partial<ViewData>): ViewsJson {
  const loaded = loadedView(data);
  if (!loaded) return {};
  return {
    ...(data.performance && { performance: performanceJson(data.performance) }),
    ...(data.financials && { financials: financialsJson(data.financials), company: companyJson(data.financials) }),
    ...(data.peers && { peers: peersJson(data.peers) }),
    ...(data.holdings && { holdings: fundHoldingsJson(data.holdings) }),
    view_notes: loaded.notes,
  };
}
