import { expect, it } from 'vitest';

it('uploads a picture when Bolt was loaded before discord.js', async () => {
  await import('@slack/bolt');
  const { botOn, openFake, PAGE, PICTURE } = await import('./set-up.ts');
  const discord = await openFake();
  const { adapter } = await botOn(discord);
  await adapter.post({ channel: discord.channelId(), page: { ...PAGE, picture: PICTURE }, nonce: 'n' });
  expect(discord.posts().map(({ picture }) => picture)).toEqual([PICTURE.png]);
});
