import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Driver, Exchange, From, Seen } from '../driver.ts';
import { fakeGateway } from './gateway.ts';
import { httpHandler } from './http.ts';
import { buttonsOf, filesShown, menuOf, readMessage } from './reader.ts';
import { routesOf } from './routes.ts';
import { commandData } from './rules.ts';
import {
  APPLICATION,
  BOT,
  BOT_ROLE,
  idOf,
  memberOf,
  ROLE,
  SILENT_ROLE,
  TOKEN,
  userOf,
  World,
  wireMessage,
} from './world.ts';

interface RawRequest {
  /** The method, and the path as in Discord's OpenAPI description. */
  route: string;
  /** The method, and the path as it was called. */
  call: string;
  /** From `performance.now()`. */
  at: number;
  body?: unknown;
  files: { name: string; data: Buffer }[];
}

/** `id` is the event's, and is part of the path of every call that answers an interaction. */
type Traced = Exchange & { id: string; choices(): { name: string; value: string }[] | undefined };

interface DiscordFrom extends From {
  /** Through the user's own install: in a server that the bot is not in, or in a conversation with a friend. */
  visiting?: 'server' | 'friend';
}

export interface DiscordDriver extends Driver {
  world: World;
  requests: RawRequest[];
  /** With `false`, no request is logged and only the latest events and messages are remembered. */
  record(on: boolean): void;
  /** Hears each request that succeeded, recorded or not. */
  onRequest(listener: (request: RawRequest) => void): void;
  command(name: string, options?: Record<string, string | number | boolean>, from?: DiscordFrom): Promise<Traced>;
  /** Picks the first completion and then edits the command, after which Discord sends the label and not the value. */
  completeAndEdit(name: string, options: Record<string, string>, from?: From): Promise<Traced>;
  /** Chooses an item from the menu of someone's message. */
  messageCommand(name: string, content: string, from?: DiscordFrom): Promise<Traced>;
  /** Replies to a message of the bot's. */
  reply(content: string, ping?: boolean): Promise<Exchange>;
  mentionRole(text: string, fields?: object): Promise<Exchange>;
  /** A message as release 0.1.0 posted it, with an embed and a row of buttons. */
  oldMessage(buttons: Record<string, string>): Seen;
  /** The user is typing in the first of `options`. */
  autocomplete(name: string, options: Record<string, string>, from?: From): Promise<Traced>;
  /** A message in a channel, as it is given; `fields` go into the event. */
  say(content: string, from?: From, fields?: object): Promise<Exchange>;
  dispatch(type: string, data: object, guild?: string): void;
  /** As in `Scope.channel`. */
  channelId(channel?: string, space?: string): string;
  /** Answers the next call that sends or edits a message with this error. */
  refuseNext(status: number, code: number): void;
  /** Moves the fake's clock on. */
  skip(ms: number): void;
  connections(): number;
}

const REMEMBERED = 10_000;

const isPicture = ({ name }) => name.endsWith('.png');
const isTable = ({ name }) => name === 'table.png';

export async function fakeDiscord(): Promise<DiscordDriver> {
  const world = new World();
  const violations: string[] = [];
  let skipped = 0;
  const state = {
    events: new Map(),
    messages: new Map(),
    posts: new Map(),
    nonces: new Map(),
    requests: [],
    failures: [],
    recording: true,
    failAcknowledgement: false,
    onRequest: undefined,
    // Only waiting counts, so that a busy machine or a cold module cannot make a bot late. Speed is for the benchmarks.
    now: () => performance.nodeTiming.idleTime + skipped,
    keep(map, key, value) {
      map.set(key, value);
      if (!state.recording && map.size > REMEMBERED) map.delete(map.keys().next().value);
    },
  };
  const server = createServer({ keepAliveTimeout: 60_000 }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const api = httpHandler(routesOf(world, state, `ws://${host}`), state, violations);
  const hosted = new Map();
  const downloads: string[] = [];
  server.on('request', (request, response) => {
    const file = hosted.get(request.url);
    if (!file) return api(request, response);
    if (request.headers.authorization) violations.push('a token was sent to the CDN');
    downloads.push(file.name);
    response.end(file.data);
  });

  function attach(file) {
    const id = world.nextId();
    const path = `/attachments/${id}/${encodeURIComponent(file.name)}?ex=1`;
    hosted.set(path, file);
    const url = file.url ?? `http://${host}${path}`;
    return { id, filename: file.name, size: file.size ?? Buffer.byteLength(file.data), url, proxy_url: url };
  }
  const gateway = fakeGateway(server, world, `ws://${host}`, violations);

  /** Servers and channels come to be when they are first named. */
  function channelOf({ channel: name = 'general', space = 'main', visiting }: DiscordFrom = {}, joined?: string) {
    if (visiting) {
      const guild_id = visiting === 'server' ? idOf('space elsewhere') : undefined;
      return { id: idOf(`visit ${visiting}`), type: guild_id ? 0 : 1, name: visiting, guild_id, visiting };
    }
    const guild = { id: idOf(`space ${space}`), name: space, joined };
    const id = idOf(`channel ${space} ${name}`);
    const isNew = !world.channels.has(id);
    if (isNew) world.channels.set(id, { id, type: 0, name, guild_id: guild.id });
    if (!world.guilds.has(guild.id)) {
      world.guilds.set(guild.id, guild);
      gateway.dispatch('GUILD_CREATE', world.wireGuild(guild), guild.id);
    } else if (isNew) gateway.dispatch('CHANNEL_CREATE', world.wireChannel(world.channels.get(id)), guild.id);
    return world.channels.get(id);
  }
  channelOf();

  const sources = new WeakMap();
  function seenOf(message): Seen {
    message.read ??= [];
    message.read.push(...message.versions.slice(message.read.length).map(readMessage));
    // A role pings only if it may be mentioned, and the one that has the server's id never does.
    const silent = [SILENT_ROLE, message.channel.guild_id].map((id) => `<@&${id}>`);
    const shown = message.files.filter(({ name }) => filesShown(message.body).includes(name));
    const seen = {
      text: message.read.at(-1).text,
      // It shows the first version's content, and nothing of embeds or components.
      notification: readMessage({ content: message.versions[0].content }).text,
      private: message.ephemeral || message.channel.recipient !== undefined,
      buttons: buttonsOf(message.body).map(({ label }) => label),
      options: menuOf(message.body)?.options.map(({ label }) => label) ?? [],
      table: shown.some(isTable),
      picture: shown.findLast((file) => isPicture(file) && !isTable(file))?.data,
      pings: [...new Set<string>(message.read.flatMap(({ pings }) => pings))].filter((ping) => !silent.includes(ping)),
      links: message.read.at(-1).links,
      history: message.read.map(({ text }) => text),
    };
    sources.set(seen, message);
    return seen;
  }
  const standing = (messages) => messages.filter(({ body, deleted }) => body && !deleted).map(seenOf);

  function emit(type, channel, from: From, more, wire): Traced {
    const user = userOf(from.user ?? 'ann');
    const { guild_id } = channel;
    const member = guild_id && memberOf(user, from.manager);
    if (member) state.keep(world.members, `${guild_id} ${user.id}`, member);
    const id = world.nextId();
    const event = { id, token: `token-${id}`, at: state.now(), channel, user, messages: [], attempts: 0, ...more };
    state.keep(state.events, id, event);
    const data = { id, guild_id, channel_id: channel.id, member, ...wire(event) };
    for (let i = 0; i < (from.times ?? 1); i++) event.receivers = gateway.dispatch(type, data, guild_id);
    return {
      id,
      acknowledged: () => event.acknowledged === true,
      messages: () => standing(event.messages),
      choices: () => event.choices,
    };
  }

  const interact = (type, data, channel, from, pressed?) =>
    emit('INTERACTION_CREATE', channel, from, { type, pressed }, ({ token, user }) => ({
      type,
      token,
      data,
      version: 1,
      application_id: APPLICATION,
      channel: world.wireChannel(channel),
      user: channel.guild_id ? undefined : user,
      message: pressed && wireMessage(pressed),
      app_permissions: world.botPermissions(channel),
      locale: 'en-US',
      context: channel.guild_id ? 0 : channel.visiting ? 2 : 1,
      entitlements: [],
      authorizing_integration_owners: channel.visiting ? { 1: user.id } : { 0: channel.guild_id ?? '0' },
    }));

  // A message needs no acknowledgement. Without the privileged intent, only DMs and mentions have their content.
  function say(content, channel, from, fields = {}, pinged = false) {
    const mentioned = pinged || content.includes(`<@${BOT.id}>`);
    return emit('MESSAGE_CREATE', channel, from, { acknowledged: true }, ({ user }) => ({
      type: 0,
      author: user,
      channel_type: channel.type,
      content: mentioned || !channel.guild_id ? content : '',
      attachments: mentioned || !channel.guild_id ? (from.files ?? []).map(attach) : [],
      mentions: mentioned ? [BOT] : [],
      mention_roles: [...content.matchAll(/<@&(\d+)>/g)].map(([, id]) => id),
      timestamp: new Date().toISOString(),
      ...fields,
    }));
  }

  /** Discord's client offers a command only where it is registered for. */
  function offered(name, { visiting }: DiscordFrom) {
    const command = world.commands.find((each) => each.name === name);
    if (!command) throw new Error(`${name} is not registered.`);
    if (
      visiting &&
      !(command.integration_types.includes(1) && command.contexts.includes(visiting === 'server' ? 0 : 2))
    )
      throw new Error(`${name} is not offered there.`);
    return command;
  }

  const driver: DiscordDriver = {
    env: { DISCORD_TOKEN: TOKEN, DISCORD_API_URL: `http://${host}/api` },
    group: { option: ROLE, ping: `<@&${ROLE}>` },
    silentGroup: SILENT_ROLE,
    addBot: async (from) => void channelOf(from, new Date().toISOString()),
    async completeAndEdit(name, options, from) {
      const typing = await driver.autocomplete(name, options, from);
      while (!typing.acknowledged()) await sleep(10);
      return driver.command(name, { ...options, [Object.keys(options)[0]]: typing.choices()[0].name }, from);
    },
    async messageCommand(name, content, from = {}) {
      const target_id = world.nextId();
      const messages = { [target_id]: { id: target_id, author: userOf('bob'), content, embeds: [], components: [] } };
      const data = { id: offered(name, from).id, name, type: 3, target_id, resolved: { messages } };
      return interact(2, data, channelOf(from), from);
    },
    reply: async (content, ping = true) =>
      say(content, channelOf(), {}, { type: 19, referenced_message: { author: BOT } }, ping),
    mentionRole: async (text, fields) => say(`<@&${BOT_ROLE}> ${text}`, channelOf(), {}, fields),
    oldMessage(buttons) {
      const row = Object.entries(buttons).map(([label, custom_id]) => ({ type: 2, style: 2, label, custom_id }));
      const embed = { title: 'An old card', image: { url: 'attachment://score.png' } };
      const body = { content: 'Old data', embeds: [embed], components: [{ type: 1, components: row }] };
      const files = [{ id: world.nextId(), name: 'score.png', data: Buffer.from('an old chart') }];
      return seenOf({ id: world.nextId(), channel: channelOf(), body, files, versions: [body] });
    },
    violations,
    world,
    requests: state.requests,
    ready: gateway.ready,
    dispatch: gateway.dispatch,
    connections: gateway.connections,
    dropConnection: gateway.drop,
    async command(name, options = {}, from = {}) {
      if (from.visiting) offered(name.split(' ')[0], from);
      const [file] = (from.files ?? []).map(attach);
      const data = commandData(world.commands, name, file ? { ...options, file: file.id } : options);
      return interact(2, { ...data, resolved: file && { attachments: { [file.id]: file } } }, channelOf(from), from);
    },
    downloads,
    documents: () =>
      [...state.messages.values()].flatMap(({ body, files, ephemeral, channel, user }) =>
        files
          .filter((file) => !isPicture(file) && filesShown(body).includes(file.name))
          .map(({ name, data }) => ({
            name,
            text: String(data),
            onlyFor: ephemeral || (user && channel.recipient === user.id) ? user.username : undefined,
          })),
      ),
    autocomplete: async (name, options, from = {}) =>
      interact(4, commandData(world.commands, name, options, Object.keys(options)[0]), channelOf(from), from),
    async press(seen, label, from = {}) {
      const message = sources.get(seen);
      const button = buttonsOf(message.body).find((each) => each.label === label);
      const menu = menuOf(message.body);
      const option = menu?.options.find((each) => each.label === label);
      if (!button && !option) throw new Error(`The message has no control "${label}".`);
      const user = from.user ?? (seen.private ? message.user?.username : undefined);
      const data = button
        ? { component_type: 2, custom_id: button.custom_id }
        : { component_type: 3, custom_id: menu.custom_id, values: [option.value] };
      return interact(3, data, message.channel, { ...from, user }, message);
    },
    say: async (content, from = {}, fields = {}) => say(content, channelOf(from), from, fields),
    mention: async (text, from = {}) => say(`<@${BOT.id}> ${text}`, channelOf(from), from),
    direct: async (text, from = {}) => say(text, world.dmChannel(userOf(from.user ?? 'ann').id), from),
    posts: (name = 'general') => standing([...state.posts.values()].filter(({ channel }) => channel.name === name)),
    directPosts: (user = 'ann') =>
      standing([...state.posts.values()].filter(({ channel }) => channel.recipient === userOf(user).id)),
    shutDirect: (user, shut = true) => void world.closedDms[shut ? 'add' : 'delete'](userOf(user).id),
    channelId: (channel, space) => `discord:${channelOf({ channel, space }).id}`,
    forbid(name, forbidden = true) {
      world.forbidden[forbidden ? 'add' : 'delete'](name);
      for (const channel of world.channels.values())
        if (channel.name === name) gateway.dispatch('CHANNEL_UPDATE', world.wireChannel(channel), channel.guild_id);
    },
    async removeBot(space = 'main') {
      const id = idOf(`space ${space}`);
      world.guilds.delete(id);
      gateway.dispatch('GUILD_DELETE', { id }, id);
    },
    failNext: (how, count = 1) => void state.failures.push(...Array(count).fill(how)),
    failNextWith: (status, count = 1) => void state.failures.push(...Array(count).fill({ status })),
    recover: () => void state.failures.splice(0),
    refuseNext: (status, code) => void state.failures.push({ status, code }),
    failNextAcknowledgement() {
      state.failAcknowledgement = true;
    },
    record(on) {
      state.recording = on;
    },
    onRequest(listener) {
      state.onRequest = listener;
    },
    skip(ms) {
      skipped += ms;
    },
    async close() {
      gateway.close();
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return driver;
}
