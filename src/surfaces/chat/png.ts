import { createHash } from 'node:crypto';
import { once as nextEvent } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { once } from '../../lib/once.ts';
import { startThread } from '../../runtime/thread.ts';

const drawn: LRUCache<string, Promise<Buffer>> = new LRUCache({ max: 64 });
let painter: Worker | undefined;
let last: Promise<unknown> = Promise.resolve();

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
  return once(drawn, createHash('sha1').update(svg).digest('base64'), () => {
    const png = last.then(() => paint(svg));
    last = png.catch(() => undefined);
    return png;
  });
}
