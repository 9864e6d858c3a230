import type { Assessment } from '../discovery/assess.ts';
import { UserError } from '../lib/errors.ts';
import { listed } from '../lib/format.ts';
import { typeNamed } from '../scoring/registry.ts';
import { financials } from './financials.ts';
import { holdings } from './holdings.ts';
import { peers } from './peers.ts';
import { performance } from './performance.ts';
import type { AssetView, Noted, ViewRequest } from './view.ts';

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
