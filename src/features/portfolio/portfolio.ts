import { z } from 'zod';
import type { Context, Tool, ToolOutput } from '../../core/operation.ts';
import { UserError } from '../../lib/errors.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import type { Screen } from '../../screening/screen.ts';
import { allocationOf } from './allocation.ts';
import { holdingsOf } from './holdings.ts';
import { type Improvements, improve, isReplaceable } from './improve.ts';
import { peersFor } from './peers.ts';
import { type Valuation, valuePortfolio } from './valuation.ts';

/** Reads the caller's own portfolio, which is allowed only in a private reply. */
async function callersPortfolio(
  context: Context,
  onlyIf: (types: ReadonlySet<string | undefined>) => boolean = () => true,
): Promise<Valuation | undefined> {
  const { services, scope, settings } = context;
  if (!scope.private) return undefined;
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
  try {
    const valuation = await callersPortfolio(context, (types) => screens.some(({ type }) => types.has(type.name)));
    return valuation && (await improve(context.services.market, valuation, { screens }, context));
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

export async function showPortfolio(context: Context): Promise<ToolOutput> {
  const valuation = await requirePortfolio(context);
  const allocation = await allocationOf(context.services.market, valuation, context);
  return { result: { kind: 'portfolio', valuation, allocation } };
}

export async function improvePortfolio(context: Context): Promise<ToolOutput> {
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
  return { result: { kind: 'improvements', ...found, screens, valuation } };
}

const schema = z.object({ action: z.enum(['show', 'improve']) });

export const portfolioTool: Tool<z.infer<typeof schema>> = {
  name: 'portfolio',
  description: "The user's own portfolio by weight, grade and sector, or A+ replacements for its weak holdings.",
  schema,
  offered: (scope) => scope.private,
  run: ({ action }, context) => (action === 'show' ? showPortfolio(context) : improvePortfolio(context)),
};
