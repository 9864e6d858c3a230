import { z } from 'zod';
import type { Abridged, Context } from '../../core/operation.ts';
import { operation } from '../../core/operation.ts';
import { asOfInput, byName, criteriaInput, flag, text, texts } from '../../core/schemas.ts';
import { ORDERS, typesAnswering } from '../../fields/query.ts';
import { parseCriteria, parseRegions } from '../../input/criteria.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { capitalized } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { Market } from '../../market/market.ts';
import { mapSideBySide } from '../../runtime/event-loop.ts';
import type { AssetType } from '../../scoring/asset-type.ts';
import { ASSET_TYPES, SEARCHED_TOGETHER, TYPE_NAMES, typeNamed } from '../../scoring/registry.ts';
import type { Discovered } from '../../screening/discovery.ts';
import type { ScreenRequest } from '../../screening/screen.ts';
import type { Improvements } from '../portfolio/improve.ts';
import { improvementsFor } from '../portfolio/portfolio.ts';
import { fieldsInput } from '../score/values.ts';
import { discoveryCard } from './card.ts';
import { discoveryFacts } from './facts.ts';
import { discoveryJson, discoverySchema } from './json.ts';

export interface DiscoveryResult extends Discovered, Abridged {
  request: ScreenRequest;
  /** The type that was asked for, or `all`. */
  asked: string;
  /** Results listed for each type. */
  limit: number;
  /** The user chose `limit`, so the card lists that many and not just the leaders. */
  chosenLimit: boolean;
  /** In a private reply to a user who has a portfolio. */
  improvements?: Improvements;
  /** Why there are none, where the portfolio could not be read. */
  portfolioTrouble?: string;
}

const CRITERIA: string = ASSET_TYPES.map((type) => `${type.name}: ${Object.keys(type.criteria).join(', ')}`).join('. ');

const input = z.object({
  type: z.enum([...TYPE_NAMES, 'all']),
  region: text.describe('US, EU or CH; several with commas').optional(),
  sector: text.describe('A stock sector or industry, or what a fund holds').optional(),
  criteria: criteriaInput.describe(`Hard filters. ${CRITERIA}`).optional(),
  strict: flag.describe('Make every default criterion a filter too').optional(),
  limit: z.int().optional(),
  where: text.describe('Such as "pe<20 yield>3% fee<0.1% size>10bn"').optional(),
  sort: text.describe('A field or arithmetic, such as change, score or return_1w|1m|3m|ytd|1y|5y').optional(),
  order: z.enum(ORDERS).optional(),
  name: text.describe('Words in the name').optional(),
  fields: fieldsInput,
  exclude: texts.describe('Assets to leave out').optional(),
  as_of: asOfInput,
});

function typesFor(asked: string, sector: string | undefined): readonly AssetType[] {
  const types = asked === 'all' ? SEARCHED_TOGETHER : [typeNamed(asked)];
  const fitting = types.filter((type) => !sector || type.sectors);
  if (fitting.length === 0)
    throw new UserError(`${capitalized(typeNamed(asked).labels[1])} have no sectors. Leave sector out.`);
  return fitting;
}

/** A symbol that several assets share leaves them all out. A name that is unknown is an error, so a typo is never ignored. */
async function idsOf(
  names: readonly string[],
  types: readonly AssetType[],
  market: Market,
): Promise<string[] | undefined> {
  if (names.length > LIMITS.excludedAssets)
    throw new UserError(`exclude takes at most ${LIMITS.excludedAssets} assets.`);
  const found = await mapSideBySide(names, (name) =>
    market.resolve(name, types.length === 1 ? types[0]?.name : undefined),
  );
  return names.length > 0 ? found.flatMap(({ asset, others }) => [asset, ...others].map(({ id }) => id)) : undefined;
}

async function run(asked: z.output<typeof input>, context: Context): Promise<DiscoveryResult> {
  const { config, discovery, market } = context.services;
  const query = {
    where: asked.where?.trim() || undefined,
    sort: asked.sort?.trim() || undefined,
    order: asked.order,
    fields: asked.fields?.trim() || undefined,
    name: asked.name?.trim() || undefined,
  };
  const types = typesAnswering(typesFor(asked.type, asked.sector), query);
  const { region, limit = config.DISCOVERY_MAX_CANDIDATES_PER_TYPE } = asked;
  if (limit < 1 || limit > LIMITS.discoveryResults)
    throw new UserError(`limit must be from 1 to ${LIMITS.discoveryResults}.`);
  const request = {
    settings: context.settings,
    criteria: parseCriteria(byName(asked.criteria), types),
    regions: region?.trim() ? reading('region', () => parseRegions(region)) : undefined,
    sector: asked.sector || undefined,
    exclude: await idsOf(asked.exclude ?? [], types, market),
    strict: asked.strict || undefined,
    ...query,
    shown: asked.limit,
  };
  const frame = { request, asked: asked.type, limit, chosenLimit: asked.limit !== undefined };
  const follow = (soFar: () => Discovered | undefined): void =>
    context.draft?.(() => {
      const found = soFar();
      return found && { ...found, ...frame };
    });
  const found = await discovery.discover(types, request, context, context.draft && follow);
  const personal = await improvementsFor(found.screens, context);
  return {
    ...(personal instanceof UserError ? { portfolioTrouble: personal.message } : { improvements: personal }),
    ...found,
    ...frame,
  };
}

const LEADERS_KEPT = 5;

export const screenAssets = operation({
  name: 'screen',
  description: 'Find the A+ assets of a type, or filter and sort on any metric.',
  input,
  output: discoverySchema,
  effect: 'read',
  run,
  json: discoveryJson,
  card: discoveryCard,
  facts: discoveryFacts,
  assets: ({ screens }) =>
    screens
      .flatMap(({ aPlus, others }) => [...aPlus.slice(0, LEADERS_KEPT), ...others.slice(0, LEADERS_KEPT)])
      .map(({ snapshot }) => snapshot.asset),
});
