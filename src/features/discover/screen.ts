import { z } from 'zod';
import type { Tool } from '../../core/operation.ts';
import { ORDERS, typesAnswering } from '../../fields/query.ts';
import { parseCriteria, parseRegions } from '../../input/criteria.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { ASSET_TYPES, TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import type { Discovered } from '../../screening/discovery.ts';
import type { DiscoveryResult } from '../../tools/results.ts';
import { improvementsFor } from '../portfolio/portfolio.ts';

const CRITERIA: string = ASSET_TYPES.map((type) => `${type.name}: ${Object.keys(type.criteria).join(', ')}`).join('. ');

const schema = z.object({
  type: z.enum([...TYPE_NAMES, 'all']),
  region: z.string().nullable().describe('US, EU or CH; several with commas'),
  sector: z.string().nullable().describe('A stock sector or industry, or what a fund holds'),
  criteria: z
    .array(z.object({ name: z.string(), value: z.string().describe('Such as 25%, 5 or true') }))
    .nullable()
    .describe(`Hard filters. ${CRITERIA}`),
  strict: z.boolean().nullable().describe('Make every default criterion a filter too'),
  limit: z.number().int().nullable(),
  where: z.string().nullable().describe('Such as "pe<20 yield>3% fee<0.1% size>10bn"'),
  sort: z.string().nullable().describe('A metric, score, or return_1w|1m|3m|ytd|1y|5y'),
  order: z.enum(ORDERS).nullable(),
  name: z.string().nullable().describe('Words in the name'),
});

function typesFor(asked: string, sector: string | null): readonly AssetType[] {
  const types = asked === 'all' ? ASSET_TYPES : [typeNamed(asked)];
  const fitting = types.filter((type) => !sector || type.sectors);
  if (fitting.length === 0)
    throw new UserError(`${capitalized(typeNamed(asked).labels[1])} have no sectors. Leave sector out.`);
  return fitting;
}

export const screenTool: Tool<z.infer<typeof schema>, DiscoveryResult> = {
  name: 'screen',
  description: 'Find the A+ assets of a type, or filter and sort on any metric.',
  schema,
  async run(args, context) {
    const { config, discovery } = context.services;
    const text = {
      where: args.where?.trim() || undefined,
      sort: args.sort?.trim() || undefined,
      order: args.order ?? undefined,
      name: args.name?.trim() || undefined,
    };
    const types = typesAnswering(typesFor(args.type, args.sector), text);
    const limit = args.limit ?? config.DISCOVERY_MAX_CANDIDATES_PER_TYPE;
    if (limit < 1 || limit > LIMITS.discoveryResults)
      throw new UserError(`limit must be from 1 to ${LIMITS.discoveryResults}.`);
    const { region } = args;
    const request = {
      settings: context.settings,
      criteria: parseCriteria(Object.fromEntries((args.criteria ?? []).map(({ name, value }) => [name, value])), types),
      regions: region?.trim() ? reading('region', () => parseRegions(region)) : undefined,
      sector: args.sector || undefined,
      strict: args.strict || undefined,
      ...text,
      shown: args.limit ?? undefined,
    };
    const resultOf = (found: Discovered): DiscoveryResult => ({
      kind: 'discovery',
      ...found,
      request,
      asked: args.type,
      limit,
      chosenLimit: args.limit !== null,
    });
    const follow = (soFar: () => Discovered | undefined): void =>
      context.draft?.(() => {
        const found = soFar();
        return found && resultOf(found);
      });
    const found = await discovery.discover(types, request, context, context.draft && follow);
    const personal = await improvementsFor(found.screens, context);
    const result: DiscoveryResult = {
      ...(personal instanceof UserError ? { portfolioTrouble: personal.message } : { improvements: personal }),
      ...resultOf(found),
    };
    return { result };
  },
};
