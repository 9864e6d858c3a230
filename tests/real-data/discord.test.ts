import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { expect, it } from 'vitest';
import { definitionsOf } from '../../src/surfaces/discord/commands.ts';
import { answerOf, PAGE, PICTURE, runningBot, until } from '../surfaces/discord/set-up.ts';
import { describeWithRealData, shared } from './shared.ts';

const REGISTER = 'PUT /applications/{application_id}/commands';

/** Returns what is wrong with a request's body, by Discord's own description of its API. */
function openDescription() {
  const description = JSON.parse(readFileSync(shared('openapi/discord-openapi.json'), 'utf8'));
  const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(description, 'discord');
  return ({ route, body }) => {
    const [method, path] = route.split(' ');
    const operation = description.paths[path]?.[method.toLowerCase()];
    if (!operation) return [`${route} is not described`];
    if (body === undefined) return [];
    const parts = ['paths', path, method.toLowerCase(), 'requestBody', 'content', 'application/json', 'schema'];
    const validate = ajv.getSchema(
      `discord#/${parts.map((part) => encodeURIComponent(part.replaceAll('/', '~1'))).join('/')}`,
    );
    return validate(JSON.parse(JSON.stringify(body))) ? [] : [`${route}: ${ajv.errorsText(validate.errors)}`];
  };
}

describeWithRealData("Discord's OpenAPI description", () => {
  it('accepts every kind of request that the bot makes', async () => {
    const { discord, adapter } = await runningBot();
    const score = await answerOf(discord.command('score', { symbol: 'AAPL' }));
    await answerOf(discord.press(score, score.buttons[0]));
    await answerOf(discord.press(await answerOf(discord.command('discover', { limit: 200 })), 'Next ▶'));
    await answerOf(discord.command('score', { symbol: 'NOSUCHTHING' }));
    await answerOf(discord.command('help', { private: true }));
    await answerOf(discord.mention('/compare AAPL MSFT'));
    await answerOf(discord.mention('/score NOSUCHTHING'));
    await answerOf(discord.messageCommand('Grade tickers', '$AAPL'));
    await answerOf(discord.command('portfolio add', { symbol: 'MCD', quantity: '1' }));
    await answerOf(discord.command('portfolio export'));
    await answerOf(discord.press(await answerOf(discord.command('portfolio delete')), 'Delete it'));
    const typing = await discord.autocomplete('score', { symbol: 'a' });
    await until(() => expect(typing.acknowledged()).toBe(true));
    const page = {
      ...PAGE,
      picture: PICTURE,
      table: { columns: [{ title: 'Name' }], rows: [[{ text: 'A' }]] },
      menu: { placeholder: 'More', options: [{ label: 'Help', description: 'Words', id: 'c:/help' }] },
    };
    await adapter.post({ channel: discord.channelId(), page, nonce: 'n', mention: discord.group.option });
    await adapter.check();
    await adapter.stop();

    expect(new Set(discord.requests.map(({ route }) => route)).size).toBeGreaterThanOrEqual(11);
    expect(discord.requests.flatMap(openDescription())).toEqual([]);
  });

  it('accepts subcommands with every kind of option, and refuses a description that is too long', () => {
    const kinds = ['text', 'symbol', 'symbols', 'criteria', 'integer', 'flag', 'date', 'mention'];
    const options = kinds.map((kind) => ({ name: kind, description: kind, kind }));
    const actions = [{ name: 'on', description: 'On', options, examples: [] }];
    const faultsOf = openDescription();
    const faults = (description) =>
      faultsOf({ route: REGISTER, body: definitionsOf([{ name: 'bell', description, actions }], true) });
    expect(faults('A bell')).toEqual([]);
    expect(faults('x'.repeat(101))).toHaveLength(1);
  });
});
