import { createHash } from 'node:crypto';
import { once as nextEvent } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import { once } from '../../lib/once.ts';
import { startThread } from '../../runtime/thread.ts';

const drawn: LRUCache<string, Promise<Buffer>> = new LRUCache({ max: 64 });
let painter: Worker | undefined;
const inTurn: LimitFunction = pLimit(1);

async function paint(svg: string): Promise<Buffer> {
  painter ??= startThread('surfaces/chat/png-worker.js').on('error', () => {
    painter = undefined;
  });
  const worker = painter;
  // The thread keeps the process alive only while it draws.
  worker.ref();
  worker.postMessage(svg);
  const [png] = await nextEvent(worker, 'message').finally(() => worker.unref());
  return Buffer.from(png as Uint8Array);
}

/** Charts are drawn one at a time in a thread of their own, so that a crowd of them holds up no command. */
export function toPng(svg: string): Promise<Buffer> {
  return once(drawn, createHash('sha1').update(svg).digest('base64'), () => inTurn(paint, svg));
}
