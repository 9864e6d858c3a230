import type { FastifyInstance, FastifyRequest, FastifySchema } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import { z } from 'zod';
import type { Context } from '../../core/operation.ts';
import type { Services } from '../../core/services.ts';
import { gradeHistoryOf } from '../../features/alerts/grade-history.ts';
import { compareTool } from '../../features/compare/compare.ts';
import { discoveryJsonInSlices } from '../../features/discover/json.ts';
import { screenTool } from '../../features/discover/screen.ts';
import { regimeTool } from '../../features/market/regime.ts';
import { scoreJson } from '../../features/score/json.ts';
import { scoreTool } from '../../features/score/score.ts';
import { gradeSupplied, suppliedSchema } from '../../features/score/supplied.ts';
import { VIEW_NAMES } from '../../features/score/views/index.ts';
import { ORDERS } from '../../fields/query.ts';
import { asText } from '../../input/criteria.ts';
import { reading } from '../../input/values.ts';
import { compareJson, scoreResultJson } from '../../json/assets.ts';
import { monitorJson } from '../../json/monitor.ts';
import { regimeJson } from '../../json/regime.ts';
import { dateOf, type IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { PERIODS } from '../../market/returns.ts';
import { TYPE_NAMES } from '../../scoring/registry.ts';
import { assess } from '../../screening/assess.ts';
import { criteriaSchema, discoverySchema, errorSchema, monitorSchema, regimeSchema, scoreSchema } from './schemas.ts';
import { compareSchema, scoreWithViewSchema } from './view-schemas.ts';

export type ContextOf = (request: FastifyRequest, asOf?: IsoDate) => Promise<Context>;

/** A query, whose error for an unknown name lists the known ones. */
function queryOf<T extends z.ZodRawShape>(own: T, advice: string = '') {
  const shape = {
    as_of: z.iso.date('write it YYYY-MM-DD').optional().describe('Use only what was public by this date'),
    ...own,
  };
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `it takes ${listed(Object.keys(shape))}, not ${quoted(issue.keys[0] ?? '')}${advice}`
        : undefined,
  });
}

const type = z.enum(TYPE_NAMES).optional().describe('Picks among assets that share a symbol');
const period = z.enum(PERIODS).optional().describe('Adds performance, with the closes of this period');

const ofAsset = {
  params: z.object({ symbol: z.string().max(LIMITS.symbolCharacters).describe('A ticker, name or ISIN') }),
  querystring: queryOf({ type }),
};

const ofScore = {
  params: ofAsset.params,
  querystring: queryOf({ type, view: z.enum(VIEW_NAMES).optional().describe('Adds the field of this name'), period }),
};

const ofComparison = {
  querystring: queryOf({ symbols: z.string().describe(`2 to ${LIMITS.comparedAssets} assets, with commas`), period }),
};

const ofSearch = {
  params: z.object({ asset_type: z.enum([...TYPE_NAMES, 'all']) }),
  querystring: queryOf(
    {
      region: z.string().optional().describe('US, EU or CH; several with commas'),
      sector: z.string().optional().describe('A sector or industry, or what a fund holds'),
      limit: z.coerce.number().int().min(1).max(LIMITS.discoveryResults).optional(),
      strict: z.stringbool().optional().describe('Make every criterion a filter'),
      where: z.string().optional().describe('Conditions that must all hold, such as `pe<20 yield>3%`'),
      sort: z.string().optional().describe('A metric, `score`, or a return such as `return_1w`'),
      order: z.enum(ORDERS).optional().describe('Highest first, unless it is `asc`'),
      name: z.string().optional().describe("Words in the asset's name, or in that of a fund's index"),
    },
    '. Criteria go in the JSON body',
  ),
  body: criteriaSchema.nullish(),
};

const operation = (operationId: string, summary: string, answer: z.ZodType): FastifySchema => ({
  operationId,
  summary,
  response: { 200: answer, '4xx': errorSchema, '5xx': errorSchema },
});

function whyNoHistory(error: unknown): string {
  if (error instanceof UserError && (error.code === 'not_found' || error.code === 'unavailable')) return error.message;
  throw error;
}

/** Each route runs the tool that the chat command runs. None calls the model. */
export function addRoutes(instance: FastifyInstance, services: Services, contextOf: ContextOf): void {
  const api = instance.withTypeProvider<ZodTypeProvider>();

  api.post(
    '/discover/:asset_type',
    {
      schema: {
        ...operation('discover', 'Find the A+ assets of a type, or search on any metric', discoverySchema),
        ...ofSearch,
      },
    },
    async (request) => {
      const { as_of, region = null, sector = null, limit = null, strict = null } = request.query;
      const { where = null, sort = null, order = null, name = null } = request.query;
      const misplaced = Object.keys(request.body ?? {}).find((name) => Object.hasOwn(ofSearch.querystring.shape, name));
      if (misplaced) throw new UserError(`${misplaced} goes in the query. The body holds only criteria.`);
      const criteria = Object.entries(request.body ?? {}).map(([name, value]) => ({
        name,
        value: reading(name, () => asText(value)),
      }));
      const args = {
        type: request.params.asset_type,
        region,
        sector,
        limit,
        strict,
        criteria,
        where,
        sort,
        order,
        name,
      };
      return discoveryJsonInSlices((await screenTool.run(args, await contextOf(request, as_of))).result);
    },
  );

  api.get(
    '/score/:symbol',
    { schema: { ...operation('score', 'Grade one asset', scoreWithViewSchema), ...ofScore } },
    async (request) => {
      const { as_of, type = null, view = null, period = null } = request.query;
      const args = { symbol: request.params.symbol, type, view, period };
      return scoreResultJson((await scoreTool.run(args, await contextOf(request, as_of))).result);
    },
  );

  api.get(
    '/compare',
    { schema: { ...operation('compare', 'Grade several assets side by side', compareSchema), ...ofComparison } },
    async (request) => {
      const { as_of, symbols, period = null } = request.query;
      const args = { symbols: symbols.split(',').filter((symbol) => symbol.trim()), period };
      return compareJson((await compareTool.run(args, await contextOf(request, as_of))).result);
    },
  );

  api.get(
    '/monitor/:symbol',
    { schema: { ...operation('monitor', "An asset's A+ status, last change and history", monitorSchema), ...ofAsset } },
    async (request) => {
      const context = await contextOf(request, request.query.as_of);
      const { scope, settings } = context;
      const now = await assess(services.market, request.params.symbol, request.query.type, settings, context);
      const gradeHistory = await gradeHistoryOf(services, scope, now.snapshot.asset, context).catch(whyNoHistory);
      return monitorJson(now, gradeHistory);
    },
  );

  api.get(
    '/regime',
    { schema: { ...operation('regime', 'The market regime', regimeSchema), querystring: queryOf({}) } },
    async (request) => regimeJson((await regimeTool.run({}, await contextOf(request, request.query.as_of))).result),
  );

  api.post(
    '/grade',
    { schema: { ...operation('grade', 'Grade the figures that you supply', scoreSchema), body: suppliedSchema } },
    async (request) => {
      const { settings } = await contextOf(request);
      const assessment = gradeSupplied(request.body, settings, dateOf(services.now()));
      return scoreJson(assessment, assessment);
    },
  );
}
