import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { UserError } from '../../dist/src/lib/errors.js';
import { randomFor } from './mutate.js';
import { TARGETS } from './targets.js';

/** Half of a Discord message. */
const LONGEST_MESSAGE = 1000;
const BUILT_IN = Object.getOwnPropertyNames(Object.prototype);

function assertSane(value) {
  if (typeof value === 'number') assert(Number.isFinite(value), 'a number is finite');
  if (typeof value !== 'object' || value === null) return assert.notEqual(typeof value, 'function');
  assert([Object.prototype, Array.prototype].includes(Object.getPrototypeOf(value)), 'a value is plain data');
  for (const [key, each] of Object.entries(value)) {
    assert(!BUILT_IN.includes(key), 'no key is one of the prototype');
    assertSane(each);
  }
}

const { name, seed, runs, folder, progress } = workerData;
const { cases, longEvery, make, parse } = TARGETS[name];

async function outcomeOf(input) {
  try {
    assertSane(await parse(input, folder));
    return 'accepted';
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    assert(error.message.length > 0 && error.message.length <= LONGEST_MESSAGE, 'a message is short');
    return 'refused';
  }
}

const tally = { accepted: 0, refused: 0, long: 0, slowestMs: 0, slowestCase: 0 };
const diagnostics = new Map();
for (let index = 0; index < cases * runs; index++) {
  Atomics.store(progress, 0, index);
  const long = index % longEvery === longEvery - 1;
  const input = make(randomFor(seed, index), long);
  const started = performance.now();
  try {
    tally[await outcomeOf(input)]++;
  } catch (error) {
    const cause = `${error.name}: ${error.message.slice(0, 80)}`;
    const shown = inspect(input instanceof Uint8Array ? Buffer.from(input).toString() : input, {
      maxStringLength: 400,
    });
    if (!diagnostics.has(cause)) diagnostics.set(cause, `${cause}, in case ${index}: ${shown}`);
  }
  const ms = Math.round(performance.now() - started);
  if (ms > tally.slowestMs) Object.assign(tally, { slowestMs: ms, slowestCase: index });
  if (long) tally.long++;
}
assert.deepEqual(Object.getOwnPropertyNames(Object.prototype), BUILT_IN);
parentPort.postMessage({ tally, diagnostics: [...diagnostics.values()] });
