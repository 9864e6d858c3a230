// Work is counted, never timed: the clock that measures a slice moves only when a step of the work says so.
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { editDistance, withinOneEdit } from '../../src/input/spelling.ts';
import { asHeavyWork, nextSlice, yieldInOrder } from '../../src/runtime/event-loop.ts';
import { AFTER, watching } from '../features/alerts/watching.ts';
import { filesEnv } from '../support/context.ts';
import { syntheticMarket } from '../support/synthetic-market.ts';
import { servedApi } from '../surfaces/rest/set-up.ts';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const UNKNOWN = times(500, (i) => `Q${i}X`);
/** One slice of 5 steps, and the 16 that may have begun side by side, with room for a turn that starts a second slice. */
const FEW = 60;
let clock = 1e9;

/** Each `step` takes a millisecond. `most` is the largest number of them in one turn of the event loop. */
function stepCounter() {
  const counted = { total: 0, most: 0, step };
  let inTurn = 0;
  const now = vi.spyOn(performance, 'now').mockImplementation(() => clock);
  onTestFinished(() => now.mockRestore());
  function step() {
    clock++;
    counted.total++;
    if (inTurn++ === 0)
      setImmediate(() => {
        inTurn = 0;
      });
    counted.most = Math.max(counted.most, inTurn);
  }
  return counted;
}

function countCalls(object, method) {
  const [counted, original] = [stepCounter(), object[method].bind(object)];
  object[method] = (...args) => {
    counted.step();
    return original(...args);
  };
  return counted;
}

const manyStocks = () => Object.fromEntries(times(150, (i) => [`S${i}`, {}]));

it.each([
  [`/watch add ${UNKNOWN.join(' ')}`, 5],
  [`/watch remove ${UNKNOWN.join(' ')}`, 0],
  [`/compare ${UNKNOWN.join(' ')}`, 0],
  [`/backtest symbols=${UNKNOWN.slice(0, 50).join()}`, 1],
  [`/portfolio import ${UNKNOWN.map((symbol) => `${symbol} 1`).join('\n')}`, 0],
])('computes only the suggestions that it shows, for long list %#', async (command, shown) => {
  const { say, services } = await watching();
  const [provider] = services.market.providers;
  const suggest = vi.spyOn(provider, 'suggest');
  const lookUps = countCalls(provider, 'find');
  const { text, error } = await say(command, { platform: 'slack' });
  expect(text ?? error).toMatch(/Q0X|not 500/);
  expect(suggest).toHaveBeenCalledTimes(shown);
  expect(lookUps.most).toBeLessThan(FEW);
});

it('still suggests a symbol for a typo in a long list', async () => {
  const { say } = await watching();
  expect((await say(`/watch add GOOD GODO ${UNKNOWN.slice(2).join(' ')}`)).text).toContain('Did you mean GOOD');
});

it('yields while it adds, checks and values many assets', async () => {
  const stocks = manyStocks();
  const { say, check, services } = await watching({ stocks });
  await say('/score S0');
  const reads = countCalls(services.market, 'read');
  await say(`/watch add ${Object.keys(stocks).join(' ')}`);
  await check(AFTER);
  await say(`/portfolio import ${times(150, (i) => `S${i} 1`).join('\n')}`, { platform: 'slack' });
  await say('/portfolio show', { platform: 'slack' });
  expect(reads.total).toBeGreaterThanOrEqual(450);
  expect(reads.most).toBeLessThan(FEW);
});

it('lets the commands that waited for the first reading of the files go on one at a time', async () => {
  const { say, services } = await watching();
  const reads = countCalls(services.market, 'read');
  await Promise.all(times(40, () => say('/score GOOD')));
  expect(reads.total).toBe(40);
  expect(reads.most).toBeLessThanOrEqual(2);
});

it('replays a history in slices, and once for all who ask at the same time', async () => {
  const { say, services } = await watching();
  const { asset } = await services.market.resolve('GOOD');
  const timeline = await services.market.timeline(asset, {});
  services.market.timeline = async () => timeline;
  const days = countCalls(timeline, 'at');
  const answers = await Promise.all(times(20, () => say('/history GOOD')));
  for (const { result } of answers) expect(result.points.length).toBeGreaterThan(400);
  // Two years have about 520 weekdays.
  expect(days.total).toBeLessThan(600);
  expect(days.most).toBeLessThan(FEW);
});

it('starts one of many REST requests in each turn of the event loop', async () => {
  const { call, services } = await servedApi(filesEnv(syntheticMarket({ stocks: { GOOD: {} } })));
  await call('score/GOOD');
  // All are held at the rate limit's counter, and then let go at once.
  const held = [];
  services.store.counters.take = () =>
    new Promise((resolve) => {
      if (held.push(resolve) === 30) for (const release of held) release(true);
    });
  const starts = countCalls(services.store.criteria, 'profileOf');
  const answers = await Promise.all(times(30, () => call('score/GOOD')));
  expect(answers.map(({ status }) => status)).toEqual(times(30, () => 200));
  // A request reads two profiles, and the counter's own turn may span two requests.
  expect(starts.most).toBeLessThanOrEqual(4);
});

it('starts a command ahead of all the long work that waits', async () => {
  const order = [];
  const long = times(50, () => nextSlice().then(() => order.push('long')));
  await Promise.all([...long, yieldInOrder().then(() => order.push('command'))]);
  expect(order.indexOf('command')).toBeLessThanOrEqual(1);
});

it('runs two heavy jobs at once, and a failed one gives up its place', async () => {
  let [running, most] = [0, 0];
  const job = async (i) => {
    most = Math.max(most, ++running);
    for (let turn = 0; turn < 10; turn++) await nextTurn();
    running--;
    if (i < 3) throw new Error('broken');
  };
  const outcomes = await Promise.allSettled(times(8, (i) => asHeavyWork(() => job(i))));
  expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(5);
  expect(most).toBe(2);
});

it('tells words within one edit as the full edit distance does', () => {
  const word = fc.stringMatching(/^[abc]{0,5}$/);
  const agrees = fc.property(word, word, (a, b) => withinOneEdit(a, b) === editDistance(a, b) <= 1);
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
});
