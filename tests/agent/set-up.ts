import { expect, onTestFinished } from 'vitest';
import { createAnalyst } from '../../src/agent/agent.ts';
import { openAiModel } from '../../src/agent/models/openai.ts';
import { perform } from '../../src/core/perform.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { OPERATIONS } from '../../src/features/index.ts';
import { fakeOpenAi } from '../fakes/openai.ts';
import { testContext, testServices } from '../support/context.ts';

export const score = (symbol) => ({ symbol, type: null });
export const screen = (type, more = {}) => ({
  type,
  region: null,
  sector: null,
  criteria: null,
  strict: null,
  limit: null,
  where: null,
  sort: null,
  order: null,
  name: null,
  ...more,
});
export const operationNamed = (name) => OPERATIONS.find((each) => each.name === name)!;

/** The real agent and SDK on the starter table, against a scripted model. */
export async function setUp(api, env = {}, outside = {}) {
  const model = await fakeOpenAi(api);
  const clock = { now: Date.parse('2026-09-01T10:00:00Z') };
  const services = await testServices({ ...model.env, ...env }, { now: () => clock.now, ...outside });
  onTestFinished(async () => {
    await model.close();
    expect(model.rejections).toEqual([]);
  });
  const usage = [];
  const shown = [];
  const analyst = createAnalyst(openAiModel(services.config), services);
  services.telemetry.on('modelCall', (each) => usage.push(each));
  const context = (said = '', scope = {}) => testContext(services, { said, scope: { ...TERMINAL, ...scope } });
  const run = (name, args) =>
    perform(
      operationNamed(name),
      Object.fromEntries(Object.entries(args).filter(([, value]) => value !== null)),
      context(),
    );
  return {
    ...{ model, clock, services, analyst, usage, shown, context, run },
    ask: (said, scope) =>
      analyst.answer(
        context(said, scope),
        async (step) => void shown.push({ ...step.result, operation: step.operation }),
      ),
    commentOn: async (symbol, scope) =>
      analyst.comment('stock', await run('score', score(symbol)), context(`/score ${symbol}`, scope)),
  };
}
