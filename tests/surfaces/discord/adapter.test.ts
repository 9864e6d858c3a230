import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { definitionsOf, inputOf } from '../../../src/surfaces/discord/commands.ts';
import { commandBreaches, commandData } from '../../fakes/discord/rules.ts';
import { APPLICATION, idOf } from '../../fakes/discord/world.ts';
import { answerOf, botOn, openFake, PAGE, PICTURE, runningBot, until } from './set-up.ts';

describe('starting and stopping', () => {
  it('registers the commands only when they differ from what Discord has', async () => {
    const { discord, adapter } = await runningBot();
    const registrations = () => discord.requests.filter(({ route }) => route.startsWith('PUT')).length;
    await adapter.stop();
    await adapter.start();
    expect(registrations()).toBe(1);
    await adapter.stop();
    discord.world.commands[0].options[0].description = 'An older wording';
    await adapter.start();
    expect(registrations()).toBe(2);
  });

  it('turns named actions into subcommands, with required options first and a role for a mention', () => {
    const options = [
      { name: 'ping', description: 'Whom', kind: 'mention' },
      { name: 'days', description: 'How long', kind: 'integer', required: true },
    ];
    const actions = ['on', 'off'].map((name) => ({ name, description: name, options, examples: [] }));
    const definitions = definitionsOf([{ name: 'bell', description: 'A bell', actions }]);
    expect(commandBreaches(definitions)).toEqual([]);
    expect(definitions[0].options[1].options.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'days 4',
      'ping 8',
      'private 5',
    ]);
    expect(inputOf(commandData(definitions, 'bell off', { days: 3, ping: '77', private: false }))).toEqual({
      command: 'bell',
      action: 'off',
      values: { days: '3', ping: '77', private: 'false' },
    });
  });

  it('gives an invite link with six permissions and no more', async () => {
    const { lines } = await runningBot();
    expect(Object.fromEntries(new URL(lines.join(' ').match(/https:\S+/)[0]).searchParams)).toEqual({
      client_id: APPLICATION,
      scope: 'bot applications.commands',
      permissions: String([10, 11, 14, 15, 16, 38].reduce((sum, bit) => sum + 2 ** bit, 0)),
    });
  });

  it('refuses a bad token after one call, and spends no login', async () => {
    const discord = await openFake();
    const { adapter } = await botOn(discord, { DISCORD_TOKEN: 'wrong' });
    await expect(adapter.start()).rejects.toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining('Reset Token'),
    });
    expect([discord.requests.length, discord.world.loginsLeft, adapter.connected()]).toEqual([1, 1000, false]);
  });

  it('reports servers that it is in, joins and leaves, but not an outage', async () => {
    const { discord, told } = await runningBot();
    const [main, other] = [idOf('space main'), idOf('space other')];
    expect(told).toEqual([['joined', `discord:${main}`]]);
    discord.dispatch('GUILD_DELETE', { id: main, unavailable: true }, main);
    discord.channelId('general', 'other');
    await discord.removeBot('other');
    await until(() =>
      expect(told.slice(1)).toEqual([
        ['joined', `discord:${other}`],
        ['removed', `discord:${other}`],
      ]),
    );
  });

  it('stays down when it is stopped between two connections', async () => {
    const { discord, adapter } = await runningBot();
    discord.dropConnection();
    await until(() => expect(adapter.connected()).toBe(false));
    await adapter.stop();
    // The SDK tries again after half a second.
    await sleep(1000);
    expect(discord.connections()).toBe(0);
  });

  it('answers in every server when Discord asks for two shards', async () => {
    const discord = await openFake();
    discord.world.shards = 2;
    await (await botOn(discord)).adapter.start();
    expect(discord.connections()).toBe(2);
    for (const space of 'abcdef')
      expect((await answerOf(discord.command('help', {}, { space }))).text).toMatch('/score');
  });

  it('answers once when two bots are sent the same command', async () => {
    const { discord, adapter, logged } = await runningBot();
    const second = await botOn(discord);
    await second.adapter.start();
    const exchange = await discord.command('help');
    await until(() => expect(discord.requests.filter(({ route }) => route.endsWith('callback'))).toHaveLength(2));
    await Promise.all([adapter.stop(), second.adapter.stop()]);
    expect(exchange.messages().map(({ history }) => history.length)).toEqual([1]);
    expect([...logged, ...second.logged]).toEqual([]);
  });
});

describe('autocomplete', () => {
  it('completes a symbol, or the last of several, and offers nothing for text that is too long', async () => {
    const { discord } = await runningBot();
    async function offered(name, options) {
      const exchange = await discord.autocomplete(name, options);
      await until(() => expect(exchange.acknowledged()).toBe(true));
      return exchange.choices();
    }
    expect((await offered('score', { symbol: 'aap' }))[0]).toMatchObject({
      name: expect.stringContaining('Apple'),
      value: 'AAPL',
    });
    expect((await offered('compare', { symbols: 'AAPL msf' }))[0]).toEqual({ name: 'AAPL MSFT', value: 'AAPL MSFT' });
    expect((await offered('compare', { symbols: 'nike, home dep' }))[0].value).toBe('nike, HD');
    const coins = await offered('score', { symbol: '', type: 'crypto' });
    expect(new Set(coins.map(({ name }) => name.split(' ').at(-1)))).toEqual(new Set(['(crypto)']));
    expect(await offered('compare', { symbols: 'AAPL '.repeat(1000) })).toEqual([]);
  });
});

describe('posting', () => {
  async function poster(env = {}) {
    const discord = await openFake();
    const { adapter } = await botOn(discord, env);
    const channel = discord.channelId();
    return { discord, post: (more = {}) => adapter.post({ channel, page: PAGE, nonce: 'one', ...more }) };
  }

  it('pings only the chosen role, and posts once when a lost reply is tried again', async () => {
    const { discord, post } = await poster();
    discord.failNext('lost-reply');
    expect((await post({ mention: discord.group.option })).kind).toBe('retry');
    expect(await post({ mention: discord.group.option })).toEqual({ kind: 'sent' });
    expect(discord.posts().map(({ pings }) => pings)).toEqual([[discord.group.ping]]);
  });

  it.each([10003, 10004, 50001, 50013, 50007, 50278, 50083, 160005])('takes error %i as closed', async (code) => {
    const { discord, post } = await poster();
    discord.refuseNext(403, code);
    expect((await post()).kind).toBe('closed');
    expect(discord.requests).toHaveLength(1);
  });

  it.each([500, 'garbage', 429])('makes one attempt and asks for another after %s', async (how) => {
    const { discord, post } = await poster();
    discord.failNext(how);
    const { kind, afterMs } = await post();
    expect([kind, afterMs >= 1000, discord.requests.length]).toEqual(['retry', how === 429, 1]);
  });

  it('does not close a channel over a bad token', async () => {
    expect((await (await poster({ DISCORD_TOKEN: 'wrong' })).post()).kind).toBe('retry');
  });

  it('posts without the picture where files are not allowed', async () => {
    const { discord, post } = await poster();
    discord.world.noUploads.add('general');
    expect(await post({ page: { ...PAGE, picture: PICTURE } })).toEqual({ kind: 'sent' });
    expect(discord.posts()).toMatchObject([{ picture: undefined }]);
  });
});

describe('the check', () => {
  it('finds nothing wrong with a bot that has started', async () => {
    const { adapter } = await runningBot();
    expect((await adapter.check()).map(({ status }) => status)).toEqual(['ok', 'ok', 'ok']);
  });

  it('names each fault with its fix, and changes nothing', async () => {
    const discord = await openFake();
    const { world } = discord;
    Object.assign(world.application, { interactions_endpoint_url: 'https://x.invalid', bot_require_code_grant: true });
    world.loginsLeft = 7;
    world.guilds.get(idOf('space main')).permissions = String(BigInt(world.botPermissions()) & ~(1n << 15n));
    const diagnostics = await (await botOn(discord)).adapter.check();
    expect(diagnostics.slice(1).map(({ status, text, fix }) => `${status} ${text} ${fix}`)).toEqual(
      [
        /^fail .*Interactions Endpoint URL.*Clear/,
        /^fail .*code grant.*Turn that off/,
        /^warn Only 7 .*restarting/,
        /^warn .*slash commands.*Run aplus/,
        /^warn .*main.* lacks Attach Files\..*oauth2/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(discord.requests.filter(({ route }) => !route.startsWith('GET'))).toEqual([]);
  });

  it('tells a bad token from a service that cannot be reached', async () => {
    const discord = await openFake();
    const [wrong, right] = [await botOn(discord, { DISCORD_TOKEN: 'wrong' }), await botOn(discord)];
    expect(await wrong.adapter.check()).toMatchObject([{ status: 'fail', text: 'Discord refused DISCORD_TOKEN.' }]);
    await discord.close();
    expect((await right.adapter.check())[0].text).toMatch('could not be reached');
  });
});
