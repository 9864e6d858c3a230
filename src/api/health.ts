import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Adapter } from '../chat/adapter.ts';
import type { Services } from '../services.ts';

const DATABASE_MS = 2000;
const HIDDEN = { schema: { hide: true } } as const;

export interface Running {
  adapters: readonly Adapter[];
  stopping: AbortSignal;
}

/** Ready means that someone can be served: one platform being down must not take the other, or REST, out of service. */
export function addHealth(server: FastifyInstance, { store, config }: Services, { adapters, stopping }: Running): void {
  server.get('/healthz', HIDDEN, async () => ({ status: 'ok' }));
  server.get('/readyz', HIDDEN, async (_, reply) => {
    const answers = store.states.get('').then(
      () => true,
      () => false,
    );
    const database = await Promise.race([answers, sleep(DATABASE_MS, false, { ref: false })]);
    const platforms = Object.fromEntries(adapters.map((adapter) => [adapter.platform, adapter.connected()]));
    const reachable = config.DISCOVERY_API_PORT || adapters.length === 0 || Object.values(platforms).includes(true);
    const ready = database && reachable && !stopping.aborted;
    return reply.code(ready ? 200 : 503).send({ status: ready ? 'ready' : 'not_ready', database, ...platforms });
  });
}

export function addMetrics(server: FastifyInstance, page: () => Promise<string>): void {
  server.get('/metrics', HIDDEN, async (_, reply) =>
    reply.type('text/plain; version=0.0.4; charset=utf-8').send(await page()),
  );
}
