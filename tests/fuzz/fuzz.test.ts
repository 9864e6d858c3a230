// FUZZ_RUNS=30 makes each parser's run 30 times as long, and prints its counts. FUZZ_SEED picks other cases.
import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import { ensureBuild } from '../support/build.ts';
import { scratchFolder } from '../support/scratch.ts';

// The targets import the build, because they run in threads.
ensureBuild();
const { TARGETS } = await import('./targets.js');

const runs = Number(process.env.FUZZ_RUNS ?? 1);
const seed = Number(process.env.FUZZ_SEED ?? 1);
const HEAP_MB = 256;
/** For one case. It tells a hang from a busy machine, and is no target for speed. */
const HANG_MS = 60_000;

function fuzz(name) {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: { name, seed, runs, progress, folder: scratchFolder() },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  let watchdog: NodeJS.Timeout | undefined;
  return new Promise((resolve, reject) => {
    const fail = (cause) => reject(new Error(`Case ${Atomics.load(progress, 0)} of seed ${seed}: ${cause}`));
    let seen = -1;
    watchdog = setInterval(() => {
      if (Atomics.load(progress, 0) === seen) fail('it hangs');
      seen = Atomics.load(progress, 0);
    }, HANG_MS);
    worker.on('message', resolve).on('error', (error) => fail(error.stack));
  }).finally(() => {
    clearInterval(watchdog);
    return worker.terminate();
  });
}

it.for(Object.keys(TARGETS))('gives a sane value or a short UserError for mutated %s', { timeout: 0 }, async (name) => {
  const { tally, diagnostics } = await fuzz(name);
  if (runs > 1) console.log(name, JSON.stringify(tally));
  expect(diagnostics).toEqual([]);
  // Cases that are nearly all taken, or nearly all refused, would try only one side of the parser.
  expect(Math.min(tally.accepted, tally.refused) / (tally.accepted + tally.refused)).toBeGreaterThan(0.03);
});
