import { onTestFinished } from 'vitest';
import { openApp } from '../../dist/src/app.js';
import { loadConfig } from '../../dist/src/config.js';
import { TERMINAL } from '../../dist/src/core/scope.js';
import { typeNamed } from '../../dist/src/scoring/registry.js';
import { requestOf } from '../../dist/src/surfaces/chat/chat.js';
import { filesEnv, TEST_ENV } from '../../tests/support/context.ts';
import { scratchFile } from '../../tests/support/database.ts';

export const MARKET = process.env.BENCH_MARKET;

/** The market's files, and a new database on disk. */
export const benchEnv = () => ({ ...TEST_ENV, ...filesEnv(MARKET), DISCOVERY_DATABASE_URL: scratchFile() });

/** The build, in this process. `say` resolves with a command's last answer. */
export async function builtApp(env = {}, outside = {}) {
  const app = await openApp(loadConfig({ ...benchEnv(), ...env }), outside);
  onTestFinished(() => app.close());
  async function say(text) {
    const outcome = {};
    const keep = (name) => async (value) => void Object.assign(outcome, { [name]: value });
    await app.chat.run(requestOf(text, TERMINAL), { progress() {}, show: keep('answer'), fail: keep('error') });
    if (outcome.error) throw outcome.error;
    return outcome.answer;
  }
  const universe = (name, options = {}) => app.services.market.universe(typeNamed(name), options);
  return { ...app, say, universe };
}

/** The ids of the stocks that have a year of prices and a grade. */
export async function stockIds() {
  const { discovery, config } = (await builtApp()).services;
  const { aPlus, others } = await discovery.screen(typeNamed('stock'), { settings: config.settings }, {});
  return [...aPlus, ...others]
    .filter(({ snapshot }) => snapshot.figures.volatility)
    .map(({ snapshot }) => snapshot.asset.id);
}
