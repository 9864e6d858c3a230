import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { COMMANDS } from '../../commands/index.ts';
import { perform, Unconfirmed } from '../../src/core/perform.ts';
import { TERMINAL } from '../../src/core/scope.ts';
import { OPERATIONS } from '../../src/features/index.ts';
import { score } from '../../src/features/score/score.ts';
import { testContext, testServices } from '../support/context.ts';

const QUESTION = { question: 'Sure?', consequence: 'It goes.', yes: { label: 'Yes', command: '/go' } };

/** Runs a made-up operation, and gives "ran" or the error. */
async function attempt(definition, more = {}, input = {}) {
  const run = vi.fn(async () => ({}));
  const operation = { input: z.object({ as_of: z.string().optional() }), effect: 'read', run, ...definition };
  const context = testContext(await testServices(), { ...more, scope: { ...TERMINAL, ...more.scope } });
  const outcome = await perform(operation, input, context).then(
    () => 'ran',
    (error) => error,
  );
  if (outcome !== 'ran') expect(run).not.toHaveBeenCalled();
  return outcome;
}

describe('rights', () => {
  const ordinary = { platform: 'slack', isManager: async () => false };

  it.each([
    [{ access: 'channel' }, { scope: { visiting: true } }, 'has no watchlist'],
    [{ access: { managersOnly: 'do that' } }, { scope: ordinary }, 'Only a workspace admin can do that'],
    [{ access: 'personal' }, { scope: { private: false } }, 'only in private'],
    [{ access: 'portfolio' }, { scope: { private: false } }, 'only in private'],
    [{ access: 'portfolio' }, { permissions: ['write'] }, '"portfolio"'],
    [{ effect: 'write' }, { permissions: ['portfolio'] }, '"write"'],
  ])('refuse %j to %j, and allow it in the terminal', async (definition, context, words) => {
    expect(await attempt(definition, context)).toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining(words),
    });
    expect(await attempt(definition)).toBe('ran');
  });
});

describe('consent', () => {
  const write = { effect: 'write', confirm: async () => QUESTION };

  it('is needed for a change that a model chose', async () => {
    expect(await attempt(write, { consent: 'inferred' })).toEqual(new Unconfirmed(QUESTION));
    expect(await attempt({ effect: 'write' }, { consent: 'inferred' })).toMatchObject({ code: 'forbidden' });
    expect(await attempt(write, { consent: 'asked' })).toBe('ran');
    expect(await attempt({}, { consent: 'inferred' })).toBe('ran');
  });

  it('is asked for again before a change that cannot be undone', async () => {
    expect(await attempt({ ...write, destructive: true }, { consent: 'asked' })).toBeInstanceOf(Unconfirmed);
    expect(await attempt({ ...write, destructive: true }, { consent: 'confirmed' })).toBe('ran');
  });
});

it('ends a read when it is cancelled, and lets a write that has begun finish', async () => {
  const cancelling = (effect) => {
    const controller = new AbortController();
    const run = () => new Promise((done) => setImmediate(() => done(controller.abort() ?? {})));
    return attempt({ effect, run }, { signal: controller.signal });
  };
  expect(await cancelling('read')).toMatchObject({ message: 'The request was cancelled.' });
  expect(await cancelling('write')).toBe('ran');
  expect(await attempt({ effect: 'write' }, { signal: AbortSignal.abort() })).toMatchObject({ code: 'unavailable' });
});

it.each([
  [5, 'as_of: Invalid input'],
  ['2999-01-01', 'as_of: 2999-01-01 is in the future'],
])('refuses the date %s', async (as_of, words) => {
  expect((await attempt({}, {}, { as_of })).message).toContain(words);
});

it('has every command but a question name an operation of the registry, which takes its options', () => {
  expect(new Set(OPERATIONS.map(({ name }) => name)).size).toBe(OPERATIONS.length);
  for (const { name, actions } of COMMANDS.filter((command) => command.name !== 'ask')) {
    for (const { operation, options, instead } of actions) {
      expect(OPERATIONS, name).toContain(operation);
      // A price card hands the options that only a grade has to the operation of that name.
      const inputs = [operation, ...(instead ? [score] : [])].flatMap(({ input }) => Object.keys(input.shape));
      expect(['details', ...inputs]).toEqual(expect.arrayContaining(options.map((each) => each.name)));
    }
  }
});
