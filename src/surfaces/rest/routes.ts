import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Context, Operation, Permission } from '../../core/operation.ts';
import { missingPermissions, perform } from '../../core/perform.ts';
import { flag, number, text, texts } from '../../core/schemas.ts';
import { OPERATIONS } from '../../features/index.ts';
import { asText, describeRange } from '../../input/criteria.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import { errorSchema } from './errors.ts';

export type ContextFor = (request: FastifyRequest, reply: FastifyReply) => Promise<Context>;

/** Where an operation's input goes in a request. A field that is in neither the path nor the body is in the query. */
interface Route {
  id: string;
  method: 'GET' | 'POST';
  path: string;
  /** The field of the input for each parameter of the path. */
  params?: Readonly<Record<string, string>>;
  /** The body is the whole input, or else its criteria. */
  body?: 'input' | 'criteria';
  /** Every token has these here. */
  grants?: readonly Permission[];
}

/** The routes that differ from the rule in `routeOf`. */
const ROUTES: Readonly<Record<string, Partial<Route>>> = {
  screen: {
    id: 'discover',
    method: 'POST',
    path: '/discover/:asset_type',
    params: { asset_type: 'type' },
    body: 'criteria',
    // A token that names a member has always been given that member's `portfolio_improvements`.
    grants: ['portfolio'],
  },
  score: { path: '/score/:symbol', params: { symbol: 'symbol' } },
  monitor: { path: '/monitor/:symbol', params: { symbol: 'symbol' } },
  grade: { method: 'POST', body: 'input' },
};

/** A read is a GET with its input in the query, and a write is a POST with its input as the body. */
export const routeOf = ({ name, effect }: Operation): Route => ({
  id: name,
  path: `/${name}`,
  ...(effect === 'read' ? { method: 'GET' } : { method: 'POST', body: 'input' }),
  ...ROUTES[name],
});

const criterionValue = z.union([number, flag, text, texts], 'give a number, true or false, or text');

/** The names and ranges are checked by the parser that chat uses, so that the two cannot differ. */
const criteriaSchema: z.ZodType<Record<string, unknown>> = z
  .looseObject(
    Object.fromEntries([
      ...ASSET_TYPES.flatMap((type) =>
        Object.keys(type.criteria).map((name) => [
          `${type.name}_${name}`,
          criterionValue.optional().describe(describeRange(type, name)),
        ]),
      ),
      ...PREFERENCES.map((name) => [name, criterionValue.optional().describe('true or false')]),
    ]),
  )
  .meta({ id: 'Criteria', description: "Hard filters. A name may leave out its type's prefix. Fees are in percent." });

/** A query holds only text, so each field gets the schema that reads its type from text. */
function fromText(field: z.core.$ZodType): z.core.$ZodType {
  if (field instanceof z.ZodOptional) return z.optional(fromText(field.unwrap()));
  const { description = '' } = z.globalRegistry.get(field) ?? {};
  if (field instanceof z.ZodNumber) return z.coerce.number().int();
  if (field instanceof z.ZodBoolean) return z.stringbool().describe(description);
  if (!(field instanceof z.ZodArray)) return field;
  return text
    .describe(`${description}, with commas`)
    .transform((list) => list.split(',').filter((item) => item.trim()));
}

function requestSchemas(
  { input, effect }: Operation,
  { params = {}, body }: Route,
): { params?: z.ZodObject; querystring?: z.ZodObject; body?: z.ZodType } {
  if (body === 'input')
    return {
      body: input.safeParse({}).success ? input.strict().nullish() : input.strict(),
      // To ignore a field such as `quantity` in the query would make a larger change than was asked for.
      ...(effect === 'write' && { querystring: z.strictObject({}, 'put the input in the JSON body') }),
    };
  const elsewhere = [...Object.values(params), body];
  const query = Object.fromEntries(
    Object.entries(input.shape).flatMap(([name, field]) => (elsewhere.includes(name) ? [] : [[name, fromText(field)]])),
  );
  const advice = body ? '. Criteria go in the JSON body' : '';
  return {
    params: z.object(Object.fromEntries(Object.entries(params).map(([name, field]) => [name, input.shape[field]]))),
    querystring: z.strictObject(query, {
      error: (issue) =>
        issue.code === 'unrecognized_keys'
          ? `it takes ${listed(Object.keys(query)) || 'nothing'}, not ${quoted(issue.keys[0] ?? '')}${advice}`
          : undefined,
    }),
    ...(body && { body: criteriaSchema.nullish() }),
  };
}

type Values = Record<string, unknown>;

function inputIn(request: FastifyRequest, { input }: Operation, route: Route): Values {
  const [params, query, body] = [request.params, request.query, request.body ?? {}] as [Values, Values, Values];
  if (route.body === 'input') return body;
  const given = {
    ...query,
    ...Object.fromEntries(Object.entries(route.params ?? {}).map(([name, field]) => [field, params[name]])),
  };
  if (!route.body) return given;
  const misplaced = Object.keys(body).find((name) => Object.hasOwn(input.shape, name));
  if (misplaced) throw new UserError(`${misplaced} goes in the query. The body holds only criteria.`);
  return {
    ...given,
    criteria: Object.entries(body).map(([name, value]) => ({ name, value: reading(name, () => asText(value)) })),
  };
}

/** Gives each operation a route. None calls the model. */
export function addRoutes(api: FastifyInstance, contextFor: ContextFor): void {
  for (const operation of OPERATIONS.filter(({ chatOnly }) => !chatOnly)) {
    const route = routeOf(operation);
    const needs = missingPermissions(operation, []).map((permission) => `"${permission}"`);
    api.route({
      method: route.method,
      url: route.path,
      schema: {
        operationId: route.id,
        summary: operation.description,
        ...(needs.length > 0 && { description: `The token needs ${listed(needs)} among its permissions.` }),
        response: { 200: operation.output, '4xx': errorSchema, '5xx': errorSchema },
        ...requestSchemas(operation, route),
      },
      async handler(request, reply) {
        const context = await contextFor(request, reply);
        const permissions = [...context.permissions, ...(route.grants ?? [])];
        const { result } = await perform(operation, inputIn(request, operation, route), { ...context, permissions });
        return operation.json(result);
      },
    });
  }
}

/** The paths whose body may be left out, as OpenAPI writes them. */
export const optionalBodies = (): string[] =>
  OPERATIONS.flatMap((operation) => {
    const route = routeOf(operation);
    return requestSchemas(operation, route).body?.safeParse(undefined).success
      ? route.path.replace(/:(\w+)/g, '{$1}')
      : [];
  });
