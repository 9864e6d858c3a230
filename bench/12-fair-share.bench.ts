import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { TERMINAL } from '../dist/src/core/scope.js';
import { requestOf } from '../dist/src/surfaces/chat/chat.js';
import { fakeMarket } from '../tests/fakes/market/market.ts';
import { builtApp, MARKET } from './support/app.ts';
import { median, report, shown, timed } from './support/measure.ts';

const LATENCY_MS = 150;
const ADDED = 60;
/** It is no whole number of seconds, so that the commands meet every phase of a vendor's rate. */
const BETWEEN_MS = 4300;

it("scores a stock for one server during another's add", async () => {
  const market = await fakeMarket(MARKET, { today: '2026-08-21', vendors: 'all' });
  onTestFinished(market.close);
  market.spoil = () => sleep(LATENCY_MS);
  const { chat } = await builtApp({ ...market.env, DISCOVERY_DATA_DIR: undefined }, { now: market.now });
  async function say(space, text) {
    const outcome = {};
    const keep = (name) => async (value) => void Object.assign(outcome, { [name]: value });
    const request = requestOf(text, { ...TERMINAL, space, channel: space, user: space });
    await chat.run(request, { progress() {}, show: keep('answer'), fail: keep('error') });
    if (outcome.error) throw outcome.error;
    expect(JSON.stringify(outcome.answer.card)).not.toMatch(/is down|Built-in figures/);
    return outcome.answer.result;
  }
  // Each symbol is used once, so none of its own data is in the cache.
  const symbols = market.world.stocks
    .filter((stock) => market.world.series(stock).days.length > 300 && stock.statements.length > 0)
    .map(({ symbol }) => `stock:${symbol}`);
  async function scoreWhile(goOn) {
    const times = [];
    for (await sleep(BETWEEN_MS); goOn(times); await sleep(BETWEEN_MS))
      times.push(await timed(() => say('quiet', `/score ${symbols.pop()}`)));
    return times;
  }

  await say('quiet', `/score ${symbols.pop()}`);
  const usual = await scoreWhile(({ length }) => length < 7);
  let addMs: number | undefined;
  const add = `/watch add ${symbols.splice(0, ADDED).join(',')}`;
  const adding = timed(() => say('busy', add)).then((ms) => (addMs = ms));
  const [during] = await Promise.all([scoreWhile(() => addMs === undefined), adding]);
  expect((await say('busy', '/watch list')).entries).toHaveLength(ADDED);

  const ratio = median(during) / median(usual);
  report(
    `Cold \`/score\` during another server's add of ${ADDED} symbols`,
    `${shown(median(during))} ms against ${shown(median(usual))} ms, and ${shown(Math.max(...during))} ms at most (n=${during.length}); the add took ${shown(addMs / 1000)} s and ${market.counts().yahoo} requests to Yahoo in all`,
    'twice as long',
    ratio <= 2,
  );
});
