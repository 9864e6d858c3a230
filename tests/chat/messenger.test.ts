import { expect, it } from 'vitest';
import { requestOf } from '../../src/chat/chat.ts';
import { Messenger } from '../../src/chat/messenger.ts';
import { TERMINAL } from '../../src/lib/scope.ts';
import { testApp } from '../support/chat.ts';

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

// No public card has such a button today, so the platforms' fakes have none to press.
it('refuses a button with a private answer on a public message, and answers it on a private one', async () => {
  const messenger = new Messenger((await testApp()).chat, () => true);
  const added = await repliesTo((target) => messenger.command('1', requestOf('/portfolio add MCD 10', PUBLIC), target));
  const { id } = added.shown.at(-1).buttons.find(({ label }) => label === 'Show');

  const inPublic = await repliesTo((target) => messenger.press('2', id, PUBLIC, target));
  expect(inPublic).toEqual({ shown: [], errors: [expect.stringContaining('That answer is private')] });

  const inPrivate = await repliesTo((target) => messenger.press('3', id, { ...PUBLIC, private: true }, target));
  expect(inPrivate.errors).toEqual([]);
  expect(JSON.stringify(inPrivate.shown)).toContain('MCD');
});
