import type { FastifyInstance } from 'fastify';
import type { Services } from '../../core/services.ts';
import { nextSlice } from '../../runtime/event-loop.ts';
import type { Adapter } from '../chat/adapter.ts';
import type { ReadCondition } from './condition.ts';

const HIDDEN = { schema: { hide: true } } as const;

export interface Running {
  adapters: readonly Adapter[];
  stopping: AbortSignal;
}

/**
 * Ready means that alerts work and someone can be served. A load balancer asks with `for=traffic`, which wants of
 * alerts only a write, since the rest fails on every replica at once and would take REST down too. Health asks
 * for nothing but the process, since a restart mends neither a database nor a vendor.
 */
export function addHealth(
  server: FastifyInstance,
  { config }: Services,
  { adapters, stopping }: Running,
  readCondition: ReadCondition,
): void {
  server.get('/healthz', HIDDEN, async () => ({ status: 'ok' }));
  server.get<{ Querystring: { for?: string } }>('/readyz', HIDDEN, async ({ query }, reply) => {
    const condition = await readCondition();
    const database = condition !== undefined;
    const problem = condition?.problems.find(({ outcome }) => query.for !== 'traffic' || outcome === 'write')?.text;
    const platforms = Object.fromEntries(adapters.map((adapter) => [adapter.platform, adapter.connected()]));
    const reachable = config.DISCOVERY_API_PORT || adapters.length === 0 || Object.values(platforms).includes(true);
    const ready = database && !problem && reachable && !stopping.aborted;
    return reply
      .code(ready ? 200 : 503)
      .send({ status: ready ? 'ready' : 'not_ready', database, ...platforms, problem });
  });
}

export function addMetrics(server: FastifyInstance, page: () => Promise<string>): void {
  server.get('/metrics', { ...HIDDEN, preHandler: () => nextSlice() }, async (_, reply) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await page()),
  );
}
