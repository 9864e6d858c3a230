import { expect, it } from 'vitest';
import { readMessage } from '../../fakes/discord/reader.ts';
import { APPLICATION } from '../../fakes/discord/world.ts';
import { openFake } from './set-up.ts';

const COMMAND = { name: 'ping', description: 'Ping', options: [{ type: 4, name: 'n', description: 'N' }] };
const x = (length) => 'x'.repeat(length);
const row = (...buttons) => ({ type: 1, components: buttons.map((id) => ({ type: 2, label: 'B', custom_id: id })) });

async function caller() {
  const discord = await openFake();
  async function call(method, path, body) {
    const response = await fetch(`${discord.env.DISCORD_API_URL}/v10${path}`, {
      method,
      headers: { authorization: `Bot ${discord.env.DISCORD_TOKEN}` },
      body: JSON.stringify(body),
    });
    return response.ok ? 'ok' : (await response.json()).code;
  }
  const register = (command) => call('PUT', `/applications/${APPLICATION}/commands`, [command]);
  const acknowledge = ({ id }) => call('POST', `/interactions/${id}/token-${id}/callback`, { type: 5 });
  await register(COMMAND);
  return { discord, call, register, acknowledge };
}

it('refuses each message that Discord would', async () => {
  const { discord, call } = await caller();
  const path = `/channels/${discord.channelId().split(':')[1]}/messages`;
  const send = (body) => call('POST', path, { content: 'hi', allowed_mentions: { parse: [] }, ...body });
  expect(await send({ content: x(2000), embeds: [{ description: x(4096) }, { description: x(1904) }] })).toBe('ok');
  const bad = [
    { allowed_mentions: undefined },
    { content: '' },
    { content: x(2001) },
    { content: '\ud83d' },
    { nonce: x(26) },
    { embeds: [{ title: x(257) }] },
    { embeds: [{ description: x(4097) }] },
    { embeds: [{ footer: { text: x(2049) } }] },
    { embeds: [{ description: x(4096) }, { description: x(1905) }] },
    { embeds: [{ image: { url: 'attachment://missing.png' } }] },
    { components: [row(x(101))] },
    { components: [row('a', 'a')] },
    { components: [row(...'abcdef')] },
    { components: [...'abcdef'].map((id) => row(id)) },
  ];
  for (const body of bad) expect(await send(body), JSON.stringify(body).slice(0, 80)).toBe(50035);
  expect([discord.violations.length, discord.posts().length]).toEqual([bad.length, 1]);
});

it('refuses a second acknowledgement, a late one, and an edit without allowed_mentions', async () => {
  const { discord, call, acknowledge } = await caller();
  const [first, second] = [await discord.command('ping'), await discord.command('ping')];
  expect([await acknowledge(first), await acknowledge(first)]).toEqual(['ok', 40060]);
  discord.skip(3001);
  expect(await acknowledge(second)).toBe(10062);
  const edit = (body) => call('PATCH', `/webhooks/${APPLICATION}/token-${first.id}/messages/%40original`, body);
  expect([await edit({ content: 'a', allowed_mentions: {} }), await edit({ content: 'b' })]).toEqual(['ok', 50035]);
  expect(discord.violations.join()).toMatch(/already been acknowledged.*too late.*allowed_mentions/);
});

it('shows an ephemeral follow-up to everyone while a public placeholder stands', async () => {
  const { discord, call, acknowledge } = await caller();
  const exchange = await discord.command('ping');
  await acknowledge(exchange);
  await call('POST', `/webhooks/${APPLICATION}/token-${exchange.id}`, {
    content: 'a',
    flags: 64,
    allowed_mentions: {},
  });
  expect(exchange.messages()).toMatchObject([{ private: false }]);
});

it('refuses bad registrations, and input that was not registered', async () => {
  const { discord, register } = await caller();
  const required = { type: 3, name: 'r', description: 'R', required: true };
  for (const fault of [{ name: 'Ping' }, { description: x(101) }, { options: [...COMMAND.options, required] }])
    expect(await register({ ...COMMAND, ...fault })).toBe(50035);
  await expect(discord.command('pong')).rejects.toThrow('not registered');
  await expect(discord.command('ping', { m: 1 })).rejects.toThrow('no registered option');
  await expect(discord.command('ping', { n: 'one' })).rejects.toThrow('does not take');
});

it('sees the pings, links and markup of text that was not escaped', () => {
  expect(readMessage({ content: '@everyone [a](https://a.invalid) https://b.invalid ||c|| \\*' })).toEqual({
    text: '@everyone a https://b.invalid c *',
    pings: ['@everyone'],
    links: ['https://a.invalid', 'https://b.invalid'],
    markup: ['link', 'link', '||'],
  });
});
