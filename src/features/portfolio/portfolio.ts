import { z } from 'zod';
import type { Abridged, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { mayReadPortfolio } from '../../core/perform.ts';
import { unique } from '../../lib/collections.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { isOutage } from '../../market/market.ts';
import type { Asset } from '../../market/provider.ts';
import { mapWithPauses, nextSlice } from '../../runtime/event-loop.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Scored } from '../../screening/assess.ts';
import { prefilterOf } from '../../screening/prefilter.ts';
import { ranking } from '../../screening/ranking.ts';
import { gradeWithinBounds, type Screen } from '../../screening/screen.ts';
import { gradeOthers } from '../score/views/grade-others.ts';
import { tablePeers } from '../score/views/table-peers.ts';
import type { Allocation } from './allocation.ts';
import { allocationOf } from './allocation.ts';
import { improvementsCard } from './cards/improvements.ts';
import { portfolioCard } from './cards/portfolio.ts';
import { compareFees, type Fees } from './cheaper.ts';
import { improvementFacts, portfolioFacts } from './facts.ts';
import { isEmpty, portfolioOf } from './holdings.ts';
import { type Improvements, improve, isReplaceable } from './improve.ts';
import { improvementsJson, improvementsSchema, portfolioJson, portfolioSchema } from './json.ts';
import { couldReplace, type GradedLine } from './matching.ts';
import { type Picture, pictureOf } from './picture.ts';
import { type Valuation, valuePortfolio } from './valuation.ts';

/** A live search reads only what could be an A+, so large members of each holding's group are graded as well. */
async function livePeers(screen: Screen, weak: readonly GradedLine[], context: Context): Promise<Scored[]> {
  const { services, settings } = context;
  const read = new Set([...screen.aPlus, ...screen.others].map(({ snapshot }) => snapshot.asset.id));
  const likely = new Map<string, Asset>();
  for (const { scored } of weak) {
    const rows = await tablePeers(services.market, scored.snapshot, context).catch((error: unknown) =>
      isOutage(error) ? [] : Promise.reject(error),
    );
    const { industry } = scored.snapshot.figures;
    const alike = rows.filter(({ figures }) => industry && figures.industry === industry);
    for (const { asset } of [...alike, ...rows].slice(0, LIMITS.gradedForView)) likely.set(asset.id, asset);
  }
  const unread = [...likely.values()].filter(({ id }) => !read.has(id)).slice(0, 2 * LIMITS.gradedForView);
  const outcomes = await gradeOthers(
    unread.map((asset) => async () => asset),
    screen,
    { market: services.market, settings, options: context },
  );
  const isInRegion = ({ snapshot }: Scored): boolean =>
    settings.regions.some((region) => region === (snapshot.figures.region ?? region));
  return [...screen.others, ...outcomes.filter((each) => typeof each === 'object').filter(isInRegion)];
}

/** The assets under A+ that might replace these holdings, best first. A screen itself keeps only the leaders. */
async function peersFor(screen: Screen, weak: readonly GradedLine[], context: Context): Promise<Scored[]> {
  const { type, origin } = screen;
  if (origin.provider === 'live') return (await livePeers(screen, weak, context)).sort(ranking(type));
  if (origin.builtIn) return screen.others;
  const request = { settings: context.settings };
  const options = { asOf: context.asOf, prefilter: prefilterOf(type, request) };
  const universe = await context.services.market.universe(type, options);
  const fits = await mapWithPauses(universe.snapshots, (each) =>
    weak.some(({ scored }) => couldReplace(scored.snapshot, each)),
  );
  const snapshots = universe.snapshots.filter((_, at) => fits[at]);
  await nextSlice();
  return gradeWithinBounds(type, { ...universe, snapshots }, request).others;
}

export interface PortfolioResult extends Abridged {
  allocation: Allocation;
  picture: Picture;
  valuation: Valuation;
}

export interface ImprovementsResult extends Improvements, Abridged {
  fees: Fees;
  /** Why some replacements could not be looked for. */
  warnings: string[];
  screens: Screen[];
  valuation: Valuation;
}

async function callersPortfolio(
  context: Context,
  onlyIf: (types: ReadonlySet<string | undefined>) => boolean = () => true,
): Promise<Valuation | undefined> {
  const { services, scope, settings } = context;
  const portfolio = await portfolioOf(services, scope.user);
  return !isEmpty(portfolio) && onlyIf(new Set(portfolio.holdings.map(({ asset }) => asset?.type)))
    ? valuePortfolio(services.market, portfolio, settings, context)
    : undefined;
}

export const noPortfolio = (): UserError =>
  new UserError('You have no portfolio yet. Start with /portfolio import, or /portfolio add AAPL 10.', 'not_found');

export async function requirePortfolio(context: Context): Promise<Valuation> {
  const valuation = await callersPortfolio(context);
  if (!valuation) throw noPortfolio();
  return valuation;
}

/** For a private discovery. A portfolio that cannot be read must not cost the user the discovery itself. */
export async function improvementsFor(
  screens: readonly Screen[],
  context: Context,
): Promise<Improvements | UserError | undefined> {
  if (!mayReadPortfolio(context)) return undefined;
  try {
    const valuation = await callersPortfolio(context, (types) => screens.some(({ type }) => types.has(type.name)));
    return valuation && (await improve(context.services.market, valuation, { screens }, context));
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

async function show(_input: object, context: Context): Promise<PortfolioResult> {
  const valuation = await requirePortfolio(context);
  const allocation = await allocationOf(context.services.market, valuation, context);
  return { valuation, allocation, picture: await pictureOf(context.services.market, valuation, context) };
}

async function findImprovements(_input: object, context: Context): Promise<ImprovementsResult> {
  const { services, settings } = context;
  const valuation = await requirePortfolio(context);
  const types = ASSET_TYPES.filter(({ name }) =>
    valuation.lines.some((line) => isReplaceable(line) && line.holding.asset?.type === name),
  );
  const search = types.length > 0 ? services.discovery.discover(types, { settings }, context) : undefined;
  // Fees can be compared even when no search for A+ assets works.
  const { screens = [], failures = [] } =
    (await search?.catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      return { screens: [], failures: types.map((type) => ({ type, message: error.message })) };
    })) ?? {};
  const fees = await compareFees(services.market, valuation, context);
  const found = await improve(
    services.market,
    valuation,
    { screens, failures, savings: fees.savings, peersFor: (screen, weak) => peersFor(screen, weak, context) },
    context,
  );
  return {
    ...found,
    fees,
    warnings: unique([...failures.map(({ message }) => message), ...fees.failures]),
    screens,
    valuation,
  };
}

export const portfolioShow = operation({
  name: 'portfolio_show',
  description: "The user's own portfolio by weight, grade, class and sector, with its gain and income.",
  input: z.object({}),
  output: portfolioSchema,
  effect: 'read',
  access: 'portfolio',
  run: show,
  json: portfolioJson,
  card: portfolioCard,
  facts: portfolioFacts,
});

export const portfolioImprove = operation({
  name: 'portfolio_improve',
  description: "Cheaper funds, and A+ replacements for the user's weak holdings.",
  input: z.object({}),
  output: improvementsSchema,
  effect: 'read',
  access: 'portfolio',
  run: findImprovements,
  json: improvementsJson,
  card: improvementsCard,
  facts: improvementFacts,
});
