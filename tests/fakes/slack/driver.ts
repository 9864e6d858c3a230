import { COMMANDS } from '../../../commands/index.ts';
import type { Driver, Exchange, From, Seen } from '../driver.ts';
import { ADDRESS, escaped } from './blocks.ts';
import { serve } from './server.ts';
import { BOT, GROUP, idOf, MANIFEST, workspace } from './workspace.ts';

interface SlackFrom extends From {
  thread?: string;
  /** For a slash command: in the DM with the bot, or in one between two people. */
  dm?: 'bot' | 'people';
  /** In a Slack Connect channel, as a member of the other organization. */
  outsider?: boolean;
  /** Rows pasted from a spreadsheet. A cell is its text, or a block of Slack's. */
  table?: unknown[][];
  /** More fields for a message event, such as `bot_id`. */
  fields?: Record<string, unknown>;
}

interface SlackExchange extends Exchange {
  /** As `onWrite` names it. */
  event: string;
  /** Whether Slack showed the slash command in the channel, under its caller's name. */
  echoed(): boolean;
  /** Of the user's message. */
  ts?: string;
  messages(): (Seen & { thread?: string; ephemeral: boolean })[];
}

export interface SlackDriver extends Driver {
  ready(bots?: number): Promise<void>;
  /** A slash command, as typed. */
  type(line: string, from?: SlackFrom): Promise<SlackExchange>;
  mention(text: string, from?: SlackFrom): Promise<SlackExchange>;
  direct(text: string, from?: SlackFrom): Promise<SlackExchange>;
  event(event: Record<string, unknown>, from?: From): Promise<SlackExchange>;
  /** Opens the Home tab, and returns a way to read it. */
  openHome(from?: From): Promise<() => { text: string; table: boolean } | undefined>;
  pressAtHome(label: string, from?: From): Promise<SlackExchange>;
  /** As in `Scope.channel`. */
  channel(name?: string, space?: string): string;
  /** Shares a channel, which gives it a new id. The old one is then unknown. `tell` sends the event that says so. */
  changeChannelId(name: string): { tell(): Promise<SlackExchange> };
  /** Asks the bots to reconnect, as Slack does every few hours. */
  refresh(): void;
  /** While offline, every HTTP call is cut off. */
  offline(offline: boolean): void;
  state: ReturnType<typeof workspace>;
}

export interface SlackOptions {
  /** False keeps no history, posts, calls or pictures, and forgets old messages. The rules still hold. */
  record?: boolean;
  /** Called at each post or edit. */
  onWrite?(event: string | undefined, text: string): void;
}

/** Slack escapes what a user types, and makes links of what looks like an address, a group or the whole channel. */
const asSent = (text) =>
  escaped(text)
    .replace(ADDRESS, (address) => (address.includes('://') ? `<${address}>` : `<http://${address}|${address}>`))
    .replace(/@(here|channel|everyone)\b/g, '<!$1>')
    .replaceAll('@analysts', `<!subteam^${GROUP}|@analysts>`)
    .replaceAll('@disbanded', '<!subteam^S0DISBANDED|@disbanded>');

/** Pasted rows are no part of a message's text. They come as a table block in an attachment. */
const pasted = (rows) => ({
  id: 1,
  fallback: '[no preview available]',
  blocks: [
    {
      type: 'table',
      rows: rows.map((row) => row.map((cell) => (typeof cell === 'string' ? { type: 'raw_text', text: cell } : cell))),
    },
  ],
});

const isRegistered = (name) => MANIFEST.features.slash_commands.some(({ command }) => command === name);

function lineOf(name, options) {
  const [command, action] = name.split(' ');
  const actions = COMMANDS.find((each) => each.name === command)?.actions ?? [];
  const known = (actions.find((each) => each.name === action) ?? actions[0])?.options ?? [];
  const positional = known.filter(({ name, position }) => position && name in options).map(({ name }) => name);
  const named = Object.entries(options)
    .filter(([key]) => !positional.includes(key))
    .map(([key, value]) => (key === 'criteria' ? value : `${key}=${/\s/.test(value) ? `"${value}"` : value}`));
  const start = isRegistered(`/${command}`) ? `/${name}` : `/aplus ${name}`;
  return [start, ...positional.map((key) => options[key]), ...named].join(' ');
}

export async function fakeSlack({ record = true, onWrite }: SlackOptions = {}): Promise<SlackDriver> {
  const state = Object.assign(workspace(record), { onWrite });
  const server = await serve(state, record);
  const originals = new WeakMap();
  const newIds = new Map();

  function channelOf({ user = 'ann', channel = 'general', space = 'main', dm }) {
    const name = dm ? `${dm}/${user}` : channel;
    const id = newIds.get(name) ?? idOf(dm ? 'D' : 'C', `${space}/${name}`);
    if (!state.channels.has(id))
      state.channels.set(id, { id, name, space, direct: dm === 'bot', foreign: dm === 'people' });
    return state.channels.get(id);
  }
  channelOf({});

  function caller(from, channel = channelOf(from)) {
    const user = idOf('U', from.user ?? 'ann');
    state.admins[from.manager ? 'add' : 'delete'](user);
    state.teams.set(user, idOf('T', from.outsider ? 'outside' : channel.space));
    state.removed.delete(channel.space);
    return { user, channel, team: idOf('T', channel.space) };
  }

  function seen(message) {
    const { text, buttons, options, table, picture, pings, links } = message.content;
    const ephemeral = message.viewer !== undefined;
    const view = {
      text,
      notification: message.notification,
      private: ephemeral || message.channel.direct,
      buttons: buttons.map(({ label }) => label),
      options: options.map(({ label }) => label),
      table,
      picture,
      pings,
      links,
      history: [...message.history],
      thread: message.thread,
      ephemeral,
    };
    originals.set(view, message);
    return view;
  }
  const standing = (messages) => [...messages].filter(({ deleted }) => !deleted).map(seen);

  async function send(event, type, payloads, { times = 1 }) {
    const exchange = { messages: new Set(), acknowledged: false };
    state.exchanges.set(event, exchange);
    const acknowledged = (reply) => {
      exchange.echoed = reply?.response_type === 'in_channel';
      exchange.acknowledged = true;
    };
    for (let attempt = 0; attempt < times; attempt++) {
      for (const payload of payloads) await server.deliver({ type, payload }, acknowledged, attempt);
    }
    return {
      event,
      echoed: () => exchange.echoed,
      acknowledged: () => exchange.acknowledged,
      messages: () => standing(exchange.messages),
    };
  }

  function interaction({ user, channel }, source) {
    const trigger_id = `trigger.${state.next()}`;
    state.responseUrls.set(trigger_id, { user, channel, source, uses: 0, at: Date.now() });
    return { trigger_id, response_url: `${server.base}/response_url/${trigger_id}` };
  }

  function sendEvents(key, events, from) {
    const payloads = events.map((event) => {
      const name = event.type === 'message' ? `message.${event.channel_type}` : event.type;
      if (!MANIFEST.settings.event_subscriptions.bot_events.includes(name))
        throw new Error(`The manifest does not subscribe to ${name}`);
      // In a shared channel, only `authorizations` is sure to name the bot's workspace.
      const ours = idOf('T', from.space ?? 'main');
      const team_id = from.outsider ? idOf('T', 'outside') : ours;
      const authorizations = [{ team_id: ours, user_id: BOT.user, is_bot: true }];
      return { type: 'event_callback', team_id, authorizations, event_id: `Ev${state.next()}`, event };
    });
    return send(key, 'events_api', payloads, from);
  }

  function share(file, { outsider }) {
    const id = `F${state.next()}`;
    const url = file.url ?? `${server.base}/files-pri/${id}`;
    const size = file.size ?? Buffer.byteLength(file.data);
    const described = { id, name: file.name, size, url_private: url, url_private_download: url };
    state.hosted.set(id, { ...file, described });
    return outsider ? { id, mode: 'file_access', file_access: 'check_file_info' } : described;
  }

  async function say(text, from, mentions) {
    const { user, channel } = caller(from);
    const ts = state.timestamp();
    const said = mentions ? `<@${BOT.user}> ${asSent(text)}` : asSent(text);
    const files = from.files?.map((file) => share(file, from));
    const event = { user, channel: channel.id, ts, thread_ts: from.thread, text: said, files, ...from.fields };
    if (from.table) event.attachments = [pasted(from.table)];
    const events = [
      ...(channel.direct ? [{ subtype: files && 'file_share', ...event, type: 'message', channel_type: 'im' }] : []),
      ...(mentions ? [{ ...event, type: 'app_mention' }] : []),
    ];
    return { ...(await sendEvents(`${channel.id}:${ts}`, events, from)), ts };
  }

  async function type(line, from = {}) {
    const [, command, text] = /^(\S+) ?([\s\S]*)$/.exec(line);
    if (!isRegistered(command)) throw new Error(`The manifest has no ${command}`);
    const who = caller(from);
    const ids = interaction(who);
    const place = { team_id: who.team, channel_id: who.channel.id, user_id: who.user };
    return send(ids.trigger_id, 'slash_commands', [{ ...ids, ...place, command, text: asSent(text) }], from);
  }

  async function press(view, label, from = {}) {
    const message = originals.get(view);
    const button = message.content.buttons.find((each) => each.label === label);
    const option = message.content.options.find((each) => each.label === label);
    if (!button && !option) throw new Error(`The message has no control "${label}"`);
    const who = caller(from, message.channel);
    if (message.viewer && message.viewer !== who.user) throw new Error('That user cannot see the message');
    const ids = interaction(who, message);
    const { ts, thread: thread_ts, channel } = message;
    const is_ephemeral = message.viewer !== undefined;
    const payload = {
      ...ids,
      type: 'block_actions',
      team: { id: who.team },
      user: { id: who.user, team_id: who.team },
      channel: { id: channel.id },
      container: { type: 'message', message_ts: ts, channel_id: channel.id, is_ephemeral, thread_ts },
      // Slack keeps no copy of an ephemeral message.
      message: is_ephemeral ? undefined : { ts, thread_ts, blocks: message.content.blocks },
      actions: [
        button
          ? { type: 'button', action_id: button.action_id, value: button.value }
          : { type: 'static_select', action_id: option.action_id, selected_option: { value: option.value } },
      ],
    };
    return send(ids.trigger_id, 'interactive', [payload], from);
  }

  const event = (body, from = {}) => sendEvents(state.next(), [body], from);

  async function openHome(from = {}) {
    const { user, channel } = caller({ ...from, dm: 'bot' });
    await event({ type: 'app_home_opened', tab: 'home', user, channel: channel.id, event_ts: state.timestamp() }, from);
    return () => state.homes.get(user);
  }

  /** A press in a view has no channel and no `response_url`. */
  function pressAtHome(label, from = {}) {
    const { user, team } = caller(from);
    const { action_id, value } = state.homes.get(user).buttons.find((each) => each.label === label);
    const trigger_id = `trigger.${state.next()}`;
    const place = { container: { type: 'view' }, view: { type: 'home' }, team: { id: team }, user: { id: user } };
    const actions = [{ type: 'button', action_id, value }];
    return send(trigger_id, 'interactive', [{ ...place, type: 'block_actions', trigger_id, actions }], from);
  }

  return {
    env: { SLACK_BOT_TOKEN: BOT.token, SLACK_APP_TOKEN: BOT.appToken, SLACK_API_URL: `${server.base}/api` },
    ready: server.ready,
    command: (name, options = {}, from = {}) => type(lineOf(name, options), from),
    type,
    press,
    event,
    openHome,
    pressAtHome,
    changeChannelId(name) {
      const channel = channelOf({ channel: name });
      const [old_channel_id, new_channel_id] = [channel.id, idOf('C', `shared/${name}`)];
      state.channels.delete(old_channel_id);
      state.channels.set(new_channel_id, Object.assign(channel, { id: new_channel_id }));
      newIds.set(name, new_channel_id);
      return { tell: () => event({ type: 'channel_id_changed', old_channel_id, new_channel_id }) };
    },
    silentGroup: '@disbanded',
    addBot: async (from) =>
      void (await event({ type: 'member_joined_channel', user: BOT.user, channel: channelOf(from).id }, from)),
    mention: (text, from = {}) => say(text, from, true),
    direct: (text, from = {}) => say(text, { ...from, dm: 'bot' }, false),
    posts: (name = 'general') => standing(state.posts.filter(({ channel }) => channel.name === name)),
    directPosts: (user = 'ann') => standing(state.posts.filter(({ channel }) => channel.name === `bot/${user}`)),
    shutDirect: (user, shut = true) => void state.closedDms[shut ? 'add' : 'delete'](`bot/${user}`),
    channel: (channel, space) => `slack:${channelOf({ channel, space }).id}`,
    downloads: state.downloads,
    documents: () => [...state.documents],
    group: { option: '@analysts', ping: GROUP },
    forbid: (name, forbidden = true) => void state.forbidden[forbidden ? 'add' : 'delete'](name),
    async removeBot(space = 'main') {
      state.removed.add(space);
      await event({ type: 'app_uninstalled' }, { space });
    },
    dropConnection: server.drop,
    refresh: server.refresh,
    offline: (offline) => void Object.assign(server.control, { offline }),
    failNext: (how, count = 1) => void server.control.faults.push(...Array(count).fill(how)),
    failNextWith: (status, count = 1) => void server.control.faults.push(...Array(count).fill({ status })),
    failNextAcknowledgement: () => void Object.assign(server.control, { loseAcknowledgement: true }),
    violations: state.violations,
    state,
    close: server.close,
  };
}
