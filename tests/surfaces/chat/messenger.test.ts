import { expect, it } from 'vitest';
import { TERMINAL } from '../../../src/core/scope.ts';
import { requestOf } from '../../../src/surfaces/chat/chat.ts';
import { Messenger } from '../../../src/surfaces/chat/messenger.ts';
import { testApp } from '../../support/chat.ts';

const PUBLIC = { ...TERMINAL, platform: 'discord', user: 'discord:ann', private: false };

/** Runs `act` with a reply target, and returns the pages that it showed and the errors that it gave the caller. */
async function repliesTo(act) {
  const [shown, errors] = [[], []];
  await act({
    progress: async () => {},
    show: async (page) => void shown.push(page),
    fail: async (page) => void errors.push(JSON.stringify(page)),
  });
  return { shown, errors };
}

it("keeps a private answer out of a public message that a control would change, and out of another user's hands", async () => {
  const messenger = new Messenger((await testApp()).chat, () => true);
  await repliesTo((target) => messenger.command('1', requestOf('/portfolio add MCD 10', PUBLIC), target));
  const press = (event, scope) => repliesTo((target) => messenger.press(event, 'i:/portfolio show', scope, target));

  expect(await press('2', PUBLIC)).toEqual({ shown: [], errors: [expect.stringContaining('MCD')] });
  expect(JSON.stringify(await press('3', { ...PUBLIC, user: 'discord:bob' }))).not.toContain('MCD');
  const inPrivate = await press('4', { ...PUBLIC, private: true });
  expect(inPrivate.errors).toEqual([]);
  expect(JSON.stringify(inPrivate.shown)).toContain('MCD');
});
