import { z } from 'zod';
import type { Abridged, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { mayReadPortfolio } from '../../core/perform.ts';
import { UserError } from '../../lib/errors.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Screen } from '../../screening/screen.ts';
import type { Allocation } from './allocation.ts';
import { allocationOf } from './allocation.ts';
import { improvementsCard } from './cards/improvements.ts';
import { portfolioCard } from './cards/portfolio.ts';
import { improvementFacts, portfolioFacts } from './facts.ts';
import { holdingsOf } from './holdings.ts';
import { type Improvements, improve, isReplaceable } from './improve.ts';
import { improvementsJson, improvementsSchema, portfolioJson, portfolioSchema } from './json.ts';
import { peersFor } from './peers.ts';
import { type Valuation, valuePortfolio } from './valuation.ts';

export interface PortfolioResult extends Abridged {
  allocation: Allocation;
  valuation: Valuation;
}

export interface ImprovementsResult extends Improvements, Abridged {
  screens: Screen[];
  valuation: Valuation;
}

async function callersPortfolio(
  context: Context,
  onlyIf: (types: ReadonlySet<string | undefined>) => boolean = () => true,
): Promise<Valuation | undefined> {
  const { services, scope, settings } = context;
  const holdings = await holdingsOf(services, scope.user);
  return holdings.length > 0 && onlyIf(new Set(holdings.map(({ asset }) => asset?.type)))
    ? valuePortfolio(services.market, holdings, settings, context)
    : undefined;
}

export const noPortfolio = (): UserError =>
  new UserError('You have no portfolio yet. Start with /portfolio import, or /portfolio add AAPL 10.', 'not_found');

async function requirePortfolio(context: Context): Promise<Valuation> {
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
  return { valuation, allocation };
}

async function findImprovements(_input: object, context: Context): Promise<ImprovementsResult> {
  const { services, settings } = context;
  const valuation = await requirePortfolio(context);
  const types = ASSET_TYPES.filter(({ name }) =>
    valuation.lines.some((line) => isReplaceable(line) && line.holding.asset?.type === name),
  );
  const { screens, failures } =
    types.length > 0 ? await services.discovery.discover(types, { settings }, context) : { screens: [], failures: [] };
  const found = await improve(
    services.market,
    valuation,
    { screens, failures, peersFor: (screen, weak) => peersFor(screen, weak, context) },
    context,
  );
  return { ...found, screens, valuation };
}

export const portfolioShow = operation({
  name: 'portfolio_show',
  description: "The user's own portfolio by weight, grade and sector.",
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
  description: "A+ replacements for the user's weak holdings.",
  input: z.object({}),
  output: improvementsSchema,
  effect: 'read',
  access: 'portfolio',
  run: findImprovements,
  json: improvementsJson,
  card: improvementsCard,
  facts: improvementFacts,
});
