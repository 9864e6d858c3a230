import swagger from '@fastify/swagger';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { jsonSchemaTransform, jsonSchemaTransformObject, validatorCompiler } from 'fastify-type-provider-zod';
import type { Context } from '../../core/operation.ts';
import { contextOf } from '../../core/perform.ts';
import { type Scope, TERMINAL } from '../../core/scope.ts';
import type { Services } from '../../core/services.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { LIMITS } from '../../lib/limits.ts';
import { asCaller } from '../../runtime/caller.ts';
import { ignoreDiskFull } from '../../runtime/database-failure.ts';
import { nextSlice, pause } from '../../runtime/event-loop.ts';
import { packageVersion } from '../../runtime/paths.ts';
import { noteCommand } from '../../runtime/telemetry.ts';
import { HttpError } from './errors.ts';
import { addRoutes, optionalBodies } from './routes.ts';
import { type Caller, callerOf, signingKey } from './tokens.ts';

const PREFIX = '/api/v1/discovery';
const MINUTE_MS = 60_000;

/** REST shares the terminal's criteria and watchlist. Each subject has its own portfolio, or that of the user it names. */
const scopeOf = ({ subject = '', permissions }: Caller): Scope => ({
  ...TERMINAL,
  platform: 'rest',
  user: /^(terminal|(discord|slack):[\w:]+)$/.test(subject) ? subject : `rest:${subject}`,
  isManager: async () => permissions.includes('write'),
});

async function enforceRateLimit({ store, now }: Services, { id }: Caller, reply: FastifyReply): Promise<void> {
  const limit = LIMITS.apiRequestsPerTokenMinute;
  const taking = store.counters.take(`api:${id}:${Math.floor(now() / MINUTE_MS)}`, limit, 2 * MINUTE_MS);
  if ((await taking.catch(ignoreDiskFull)) !== false) return;
  reply.header('retry-after', Math.ceil((MINUTE_MS - (now() % MINUTE_MS)) / 1000));
  throw new HttpError(429, `That is over ${limit} requests in a minute.`);
}

/** Many clients send this content type with no body at all. */
function allowEmptyJson(server: FastifyInstance): void {
  const parse = server.getDefaultJsonParser('error', 'error');
  server.removeAllContentTypeParsers();
  server.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) =>
    body.trim() === '' ? done(null, undefined) : parse(request, body, done),
  );
}

/** A client may have hung up already, while its request waited for its turn. */
function untilClosed({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  if (raw.destroyed) gone.abort();
  else raw.once('close', () => gone.abort());
  return gone.signal;
}

type Admitted = (
  request: FastifyRequest,
  reply: FastifyReply,
) => Pick<Context, 'scope' | 'permissions' | 'asOf' | 'signal'>;

/** Puts these routes behind a token and its rate limit. The function that it returns says who sent a request. */
function requireToken(api: FastifyInstance, services: Services, key: Uint8Array, asOf?: IsoDate): Admitted {
  const callers = new WeakMap<FastifyRequest, Caller>();
  // This comes before the body is read, so no one without a token can make the server parse anything.
  api.addHook('onRequest', async (request, reply) => {
    const caller = await callerOf(request.headers.authorization, key, services.now());
    await pause();
    await enforceRateLimit(services, caller, reply);
    callers.set(request, caller);
  });
  // Requests that arrive together would run back to back. They take turns with other long work, behind chat commands.
  api.addHook('preHandler', () => nextSlice());
  api.addHook('preHandler', (request, _reply, done) => asCaller(`rest:${callers.get(request)?.id}`, done));
  return (request, reply) => {
    const caller = callers.get(request) as Caller;
    return { scope: scopeOf(caller), permissions: caller.permissions, asOf, signal: untilClosed(reply) };
  };
}

function addDiscovery(api: FastifyInstance, services: Services, key: Uint8Array, asOf?: IsoDate): void {
  const admitted = requireToken(api, services, key, asOf);
  // A search's answer can be megabytes. Making it, turning it into text, encoding it and writing it each take a while.
  api.addHook('preSerialization', (_request, _reply, answer) => pause().then(() => answer));
  api.addHook('onSend', async (_request, _reply, text) => {
    await pause();
    const body = typeof text === 'string' ? Buffer.from(text) : text;
    await pause();
    return body;
  });
  api.addHook('onResponse', async ({ routeOptions }, { statusCode, elapsedTime }) =>
    noteCommand(services, {
      name: routeOptions.schema?.operationId ?? 'unknown',
      platform: 'rest',
      outcome: statusCode < 400 ? 'ok' : statusCode < 500 ? 'refused' : 'failed',
      seconds: elapsedTime / 1000,
    }),
  );
  addRoutes(api, (request, reply) => {
    const { scope, ...more } = admitted(request, reply);
    return contextOf(services, scope, { consent: 'confirmed', ...more });
  });
}

/** The SDK loads with the first request. */
function addMcp(api: FastifyInstance, services: Services, key: Uint8Array, asOf?: IsoDate): void {
  const sdk = () => import('../mcp/http.ts');
  api.addHook('onRequest', async ({ headers }) => (await sdk()).requireOwnHost(headers, services.config));
  const admitted = requireToken(api, services, key, asOf);
  api.route({
    method: ['POST', 'GET', 'DELETE'],
    url: '/mcp',
    schema: { hide: true },
    async handler(request, reply) {
      const client = { services, ...admitted(request, reply) };
      const headers = Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]);
      const asked = new Request('http://localhost/mcp', { method: request.method, headers, signal: client.signal });
      return (await sdk()).answerHttp(client, asked, request.body);
    },
  });
}

/** The generator marks every body as required, and some are not. */
function description(server: FastifyInstance): object {
  const described = server.swagger();
  for (const path of optionalBodies()) {
    const post = described.paths?.[PREFIX + path]?.post;
    if (post && 'requestBody' in post) Object.assign(post.requestBody ?? {}, { required: false });
  }
  return described;
}

export async function addApi(server: FastifyInstance, services: Services, asOf?: IsoDate): Promise<void> {
  const key = signingKey(services.config);
  allowEmptyJson(server);
  server.setValidatorCompiler(validatorCompiler);
  // The answers' schemas only describe. What is sent is exactly what the command line prints.
  server.setSerializerCompiler(() => (answer) => JSON.stringify(answer));
  await server.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Aplus', version: packageVersion(), description: 'A grade is a checklist result, not advice.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject: jsonSchemaTransformObject,
  });
  server.get('/openapi.json', { schema: { hide: true }, preHandler: () => nextSlice() }, async () =>
    description(server),
  );
  await server.register(async (api) => addDiscovery(api, services, key, asOf), { prefix: PREFIX });
  await server.register(async (api) => addMcp(api, services, key, asOf));
}
