import { expect, it } from 'vitest';
import { checkTriggers } from '../../../src/features/alerts/check.ts';
import { answer, PLATFORMS } from '../../support/platforms.ts';
import { watchingBot } from './watching-bot.ts';

const MANAGER = { manager: true };
const DAY = 86_400_000;

it.each(PLATFORMS)('on %s, no digests pile up for a channel that the bot may not post in', async (_, make) => {
  const bot = await watchingBot(make);
  const { fake } = bot;
  const digests = () => fake.posts().filter(({ text }) => /daily digest/i.test(text));
  async function nextDay() {
    bot.time += DAY;
    await checkTriggers(bot.services, 'digests');
    await bot.deliver();
  }
  await answer(fake.command('alerts set', { digest: 'daily' }, MANAGER), 'daily at 08:00');
  fake.forbid('general');
  // The first digest is refused, which closes the channel. It waits there, and no other should join it.
  for (let day = 0; day < 3; day++) await nextDay();

  fake.forbid('general', false);
  await answer(fake.command('alerts resume', {}, MANAGER), 'Alerts are on');
  await bot.deliver();
  expect(digests()).toHaveLength(1);
  await nextDay();
  expect(digests()).toHaveLength(2);
});
