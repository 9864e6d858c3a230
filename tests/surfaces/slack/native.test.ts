import { describe, expect, it, vi } from 'vitest';
import { idOf } from '../../fakes/slack/workspace.ts';
import { answer } from '../../support/platforms.ts';
import { started, until } from './set-up.ts';

it('shows each user the help and their own portfolio at Home, and answers a button there', async () => {
  const { slack } = await started();
  await answer(slack.type('/portfolio add MCD 10'), 'MCD');
  const [ann, bob] = [await slack.openHome(), await slack.openHome({ user: 'bob' })];
  await until(() => expect(ann().text).toMatch(/MCD[\s\S]*\/score/));
  await until(() => expect(bob().text).toMatch(/\/portfolio add[\s\S]*\/score/));
  expect(bob().text).not.toContain('MCD');

  await slack.pressAtHome('Improve');
  await until(() => expect(ann().buttons[0].label).toBe('◀ Home'));
  expect(ann().text).toContain('no replacement: MCD');
  await slack.pressAtHome('◀ Home');
  await until(() => expect(ann().text).toMatch(/MCD[\s\S]*\/score/));
  expect(slack.posts()).toEqual([]);
});

it('shows who asked what only when the reply is public', async () => {
  const { slack } = await started();
  const lines = ['/score AAPL', '/score AAPL private=true', '/portfolio add MCD 10', '/aplus help', '/score AAPL x=1'];
  const exchanges = await Promise.all(lines.map((line) => slack.type(line)));
  await until(() => expect(exchanges.map((each) => each.echoed())).toEqual([true, false, false, false, false]));
});

it('posts in a public channel without an invitation, and warns when it lacks that scope', async () => {
  const { slack } = await started();
  slack.state.uninvited.add('general');
  await answer(slack.type('/score AAPL'), 'AAPL', { picture: true });
  expect((await answer(slack.type('/watch add AAPL'), 'AAPL')).text).not.toContain('cannot post');
  slack.state.scopes.delete('chat:write.public');
  await answer(slack.type('/watch add MSFT'), 'cannot post');
});

describe('in a channel shared with another organization', () => {
  const outsider = { user: 'olga', outsider: true };

  it("uses the bot's workspace, and takes no outside admin for a manager", async () => {
    const { slack, chat } = await started();
    const run = vi.spyOn(chat, 'run');
    await answer(slack.mention('/alerts pause', { ...outsider, manager: true }), 'Only a workspace admin');
    expect(run.mock.calls[0][0].scope.space).toBe(`slack:${idOf('T', 'main')}`);
  });

  it('reads a file that comes as an id alone', async () => {
    const { slack } = await started();
    const files = [{ name: 'positions.csv', data: 'Symbol,Quantity\nMCD,10\n' }];
    await answer(slack.mention('/portfolio import', { ...outsider, files }), 'Imported 1 holding');
  });
});

it('notices an uninstall that happened while it was offline, but not an outage', async () => {
  const { slack, adapter, spaces } = await started();
  await adapter.stop();
  slack.offline(true);
  await expect(adapter.start()).rejects.toMatchObject({ code: 'unavailable' });
  slack.offline(false);
  slack.state.removed.add('main');
  await expect(adapter.start()).rejects.toMatchObject({ code: 'forbidden' });
  expect(spaces).toEqual(['joined', 'removed'].map((change) => `${change} slack:${idOf('T', 'main')}`));
});
