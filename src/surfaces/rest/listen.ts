import { type FastifyInstance, fastify } from 'fastify';
import type { Services } from '../../core/services.ts';
import type { IsoDate } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { asRequest, type Log, newRequestId } from '../../runtime/log.ts';
import { addApi } from './api.ts';
import { watchCondition } from './condition.ts';
import { answerError, HttpError } from './errors.ts';
import { addHealth, addMetrics, type Running } from './health.ts';
import { watchMetrics } from './metrics.ts';

const RECEIVE_MS = LIMITS.apiReceiveSeconds * 1000;

export interface Web {
  /** For the operator. */
  lines: string[];
  /** Closes the ports once the running requests have finished. */
  close(): Promise<unknown>;
}

function createServer(log: Log): FastifyInstance {
  const server = fastify({
    bodyLimit: LIMITS.apiBodyBytes,
    requestTimeout: RECEIVE_MS,
    // Node applies the longer of its header and request time-outs, and by default checks them only every 30 seconds.
    http: { headersTimeout: RECEIVE_MS, connectionsCheckingInterval: 1000 },
    genReqId: newRequestId,
    frameworkErrors: answerError(log),
    // This limit is loose, so that the routes' schemas refuse a long value and name its field.
    routerOptions: { maxParamLength: LIMITS.commandCharacters, ignoreTrailingSlash: true },
  });
  server.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    asRequest(request.id, done);
  });
  server.setErrorHandler(answerError(log));
  server.setNotFoundHandler(({ url }) => {
    const method = ['GET', 'POST'].find((each) => server.findRoute({ method: each, url }));
    const advice = method ? `This address takes ${method}.` : 'With the API on, /openapi.json lists them.';
    throw new HttpError(404, `There is no such route. ${advice}`);
  });
  return server;
}

/** Opens the API's port and the health port, whichever are set. The metrics are on the latter, if there is one. */
export async function listen(services: Services, running: Running & { asOf?: IsoDate }): Promise<Web> {
  const { DISCOVERY_API_HOST: host, DISCOVERY_API_PORT: api, DISCOVERY_HEALTH_PORT: health = api } = services.config;
  const readCondition = watchCondition(services);
  const servers: FastifyInstance[] = [];
  const web: Web = { lines: [], close: () => Promise.all(servers.map((server) => server.close())) };
  try {
    for (const port of new Set([api, health])) {
      if (port === undefined) continue;
      const server = createServer(services.log);
      servers.push(server);
      if (port === api) await addApi(server, services, running.asOf);
      if (port === health) addMetrics(server, watchMetrics(services, running.adapters, readCondition));
      addHealth(server, services, running, readCondition);
      const address = await server.listen({ host, port }).catch(({ code }: NodeJS.ErrnoException) => {
        const setting = port === api ? 'DISCOVERY_API_PORT' : 'DISCOVERY_HEALTH_PORT';
        throw new UserError(`Cannot listen on ${host}:${port} (${code}). Check ${setting} and DISCOVERY_API_HOST.`);
      });
      if (port === api) web.lines.push(`REST: listening on ${address}, described at /openapi.json.`);
      if (port === health) web.lines.push(`Health: /healthz, /readyz and /metrics on ${address}.`);
    }
    return web;
  } catch (error) {
    await web.close();
    throw error;
  }
}
