import { expect, it, onTestFinished } from 'vitest';
import { fakeDiscord } from '../../fakes/discord/driver.ts';
import { fakeOpenAi } from '../../fakes/openai.ts';
import { fakeSlack } from '../../fakes/slack/driver.ts';
import { aplus, startAplus } from '../../support/cli.ts';
import { answer, eventually, platformFake } from '../../support/platforms.ts';

async function serve(env = {}) {
  const [discord, slack] = [await platformFake(fakeDiscord), await platformFake(fakeSlack)];
  const bot = startAplus([], { env: { ...discord.env, ...slack.env, ...env } });
  onTestFinished(() => void bot.child.kill('SIGKILL'));
  return { discord, slack, bot };
}

it('serves both platforms from one process, and finishes its work on SIGTERM', async () => {
  const model = await fakeOpenAi();
  onTestFinished(() => model.close());
  model.always({ text: 'The checklist explains it.', delayMs: 1000 });
  const { discord, slack, bot } = await serve(model.env);
  await Promise.all([discord.ready(), slack.ready()]);
  const exchanges = await Promise.all([discord, slack].map((fake) => fake.command('score', { symbol: 'AAPL' })));
  await Promise.all(exchanges.map((exchange) => answer(exchange, 'AAPL: A-')));
  bot.child.kill('SIGTERM');
  const { code, stdout, stderr } = await bot.ended;
  expect([code, stdout]).toEqual([0, '']);
  expect(stderr).toContain('oauth2/authorize');
  for (const exchange of exchanges) expect(exchange.messages()[0].text).toContain('The checklist explains it.');
});

it.each([
  ['DISCORD_TOKEN', 'slack'],
  ['SLACK_BOT_TOKEN', 'discord'],
])('keeps the other platform up when %s is bad', async (setting, other) => {
  const started = await serve({ [setting]: 'xoxb-wrong' });
  await eventually(() => expect(started.bot.output.stderr).toContain(setting));
  await started[other].ready();
  await answer(started[other].command('regime'), 'bull market');
  expect(started.bot.output.stderr).not.toContain('xoxb-wrong');
});

it('ends with an error when no platform takes its token', async () => {
  const { bot } = await serve({ DISCORD_TOKEN: 'wrong', SLACK_BOT_TOKEN: 'xoxb-wrong' });
  expect(await bot.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('aplus doctor') });
});

it('has a doctor that passes a sound set-up, and names a fault with its fix', async () => {
  const [discord, slack] = [await platformFake(fakeDiscord), await platformFake(fakeSlack)];
  const env = { ...discord.env, ...slack.env };
  expect((await aplus('doctor', { env })).code).toBe(0);
  const { code, stdout } = await aplus('doctor --json', { env: { ...env, DISCORD_TOKEN: 'wrong' } });
  expect(code).toBe(1);
  expect(JSON.parse(stdout).filter(({ status }) => status === 'fail')).toEqual([
    expect.objectContaining({ text: expect.stringContaining('Discord'), fix: expect.any(String) }),
  ]);
});
