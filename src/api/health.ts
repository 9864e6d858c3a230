import type { FastifyInstance } from 'fastify';
import type { Adapter } from '../chat/adapter.ts';
import { nextSlice } from '../runtime/event-loop.ts';
import type { Services } from '../services.ts';
import type { ReadCondition } from './condition.ts';

const HIDDEN = { schema: { hide: true } } as const;

export interface Running {
  adapters: readonly Adapter[];
  stopping: AbortSignal;
}

/**
 * Ready means that checks run and someone can be served: one platform being down must not take the other, or REST, out
 * of service. Health asks for nothing but the process, since a restart mends neither a database nor a vendor.
 */
export function addHealth(
  server: FastifyInstance,
  { config }: Services,
  { adapters, stopping }: Running,
  readCondition: ReadCondition,
): void {
  server.get('/healthz', HIDDEN, async () => ({ status: 'ok' }));
  server.get('/readyz', HIDDEN, async (_, reply) => {
    const condition = await readCondition();
    const [database, problem] = [condition !== undefined, condition?.problem];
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
