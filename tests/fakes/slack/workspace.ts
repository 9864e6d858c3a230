import { readFileSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { Refusal, readMessage } from './blocks.ts';

export const MANIFEST = JSON.parse(
  readFileSync(new URL('../../../deploy/slack-manifest.json', import.meta.url), 'utf8'),
);
export const BOT = { user: 'U0APLUS', id: 'B0APLUS', token: 'xoxb-fake-bot', appToken: 'xapp-fake-app' };

/** Slack's id for a short name: `idOf('U', 'ann')`. */
export const idOf = (kind, name) => kind + Buffer.from(name).toString('hex').toUpperCase();
const nameOf = (id) => String(Buffer.from(id.slice(1), 'hex'));

export const GROUP = 'S0ANALYSTS';

const RESPONSE_USES = 5;
const RESPONSE_MS = 30 * 60_000;

/** What Slack knows: channels, messages and files, and the rules for changing them. */
export function workspace(record) {
  const memory = () => (record ? new Map() : new LRUCache({ max: 5000 }));
  let serial = 0;
  const state = {
    /** The bot's scopes. A test may take some away. */
    scopes: new Set(MANIFEST.oauth_config.scopes.bot),
    /** How many more times an image block is refused, as it is while Slack processes the file. */
    imageRefusals: 0,
    refusesTables: false,
    /** The names of the methods called, and `response_url`, in order. */
    calls: [],
    violations: [],
    channels: new Map(),
    admins: new Set(),
    /** Each user's workspace, and each user's Home tab. */
    teams: new Map(),
    homes: new Map(),
    /** The names of private channels, and of public ones, that the bot is not in. */
    forbidden: new Set(),
    uninvited: new Set(),
    /** The error for a post to a forbidden channel. */
    forbiddenAs: 'not_in_channel',
    /** The names of direct conversations in which the app's Messages tab is off. */
    closedDms: new Set(),
    removed: new Set(),
    posts: [],
    /** Users' files by id, the names of those that the bot asked for, and the files that it shared. */
    hosted: new Map(),
    downloads: [],
    documents: [],
    messages: memory(),
    files: memory(),
    exchanges: memory(),
    responseUrls: memory(),
    next: () => String(++serial).padStart(8, '0'),
    timestamp: () => `${1_700_000_000 + ++serial}.000100`,
    onWrite: undefined,
  };

  function channelOf(id) {
    const channel = state.channels.get(id);
    if (!channel || channel.foreign) throw new Refusal('channel_not_found');
    if (state.removed.has(channel.space)) throw new Refusal('account_inactive');
    return channel;
  }

  function joined(id, posting = false) {
    const channel = channelOf(id);
    if (state.forbidden.has(channel.name)) throw new Refusal(state.forbiddenAs);
    if (posting && state.closedDms.has(channel.name)) throw new Refusal('messages_tab_disabled');
    if (state.uninvited.has(channel.name) && !(posting && state.scopes.has('chat:write.public')))
      throw new Refusal('not_in_channel');
    return channel;
  }

  function contentOf(body, viewer?) {
    const content = { ...readMessage(body), blocks: body.blocks };
    if (content.table && state.refusesTables) throw new Refusal('invalid_blocks');
    if (!content.file) return content;
    if (viewer) throw new Refusal('invalid_blocks', 'an ephemeral message cannot share a file');
    const file = state.files.get(content.file);
    if (!file?.complete) throw new Refusal('invalid_blocks', 'an image block names a file that was not uploaded');
    if (state.imageRefusals-- > 0) throw new Refusal('invalid_blocks');
    return { ...content, picture: file.png };
  }

  function write(message, content) {
    // Slack reports no error for an image that an edit adds, and shows it as broken.
    const broken = message.content && content.file && content.file !== message.content.file;
    if (broken) state.violations.push('an edit added an image, which shows as broken');
    message.content = broken ? { ...content, picture: undefined } : content;
    if (record) message.history.push(content.text);
    state.onWrite?.(message.event, content.text);
    return message;
  }

  /** A reply names its event in its first block. */
  function create(channel, body, viewer, event = body.blocks?.[0]?.block_id?.replace(/^reply:/, '')) {
    const content = contentOf(body, viewer);
    const message = { ts: state.timestamp(), channel, viewer, event, thread: body.thread_ts, history: [] };
    message.notification = body.text?.replaceAll('\u200b', '');
    state.messages.set(message.ts, message);
    const exchange = state.exchanges.get(event);
    if (exchange) exchange.messages.add(message);
    else if (record) state.posts.push(message);
    return write(message, content);
  }

  function editable({ channel, ts }) {
    const message = state.messages.get(ts);
    if (message?.channel !== joined(channel, true) || message.deleted) throw new Refusal('message_not_found');
    if (message.viewer) throw new Refusal('message_not_found', 'an ephemeral message cannot be changed');
    return message;
  }

  /** Each method's scope, and what it does. */
  const methods = {
    'auth.test': [
      undefined,
      () => {
        if (state.removed.has('main')) throw new Refusal('account_inactive');
        return { team: 'main', team_id: idOf('T', 'main'), user: 'aplus', user_id: BOT.user, bot_id: BOT.id };
      },
    ],
    'users.info': [
      'users:read',
      ({ user }) => ({
        user: { id: user, team_id: state.teams.get(user), is_stranger: false, is_admin: state.admins.has(user) },
      }),
    ],
    'usergroups.list': ['usergroups:read', () => ({ usergroups: [{ id: GROUP, handle: 'analysts' }] })],
    'files.info': ['files:read', ({ file }) => ({ file: state.hosted.get(file).described })],
    'views.publish': [
      undefined,
      ({ user_id, view }) => {
        if (!MANIFEST.features.app_home.home_tab_enabled) throw new Refusal('not_enabled', 'the Home tab is off');
        const content = readMessage({ blocks: view.blocks }, true);
        if (content.table && state.refusesTables) throw new Refusal('invalid_arguments');
        state.homes.set(user_id, content);
        return {};
      },
    ],
    'conversations.info': [
      ({ channel }) => (channel.startsWith('D') ? 'im:read' : 'channels:read'),
      ({ channel: id }) => {
        const { direct, name } = channelOf(id);
        const is_private = state.forbidden.has(name);
        const is_member = !is_private && !state.uninvited.has(name);
        return { channel: direct ? { id, is_im: true } : { id, is_channel: true, is_private, is_member } };
      },
    ],
    'conversations.open': [
      'im:write',
      ({ users }) => {
        if (!state.teams.has(users)) throw new Refusal('user_not_found');
        const name = `bot/${nameOf(users)}`;
        const id = idOf('D', `main/${name}`);
        if (!state.channels.has(id)) state.channels.set(id, { id, name, space: 'main', direct: true });
        return { channel: { id } };
      },
    ],
    'chat.postMessage': ['chat:write', (body) => ({ ts: create(joined(body.channel, true), body).ts })],
    'chat.postEphemeral': [
      'chat:write',
      (body) => {
        if (!body.user) throw new Refusal('invalid_arguments', 'an ephemeral message needs a user');
        const message = create(joined(body.channel), body, body.user);
        return { message_ts: message.ts };
      },
    ],
    'chat.update': ['chat:write', (body) => ({ ts: write(editable(body), contentOf(body)).ts })],
    'chat.delete': ['chat:write', (body) => ({ ts: Object.assign(editable(body), { deleted: true }).ts })],
    'files.getUploadURLExternal': [
      'files:write',
      ({ filename, length }, base) => {
        if (!filename || !(length > 0)) throw new Refusal('invalid_arguments', 'an upload needs a name and a length');
        const id = `F${state.next()}`;
        state.files.set(id, { name: filename, length: Number(length) });
        return { file_id: id, upload_url: `${base}/upload/${id}` };
      },
    ],
    'files.completeUploadExternal': [
      'files:write',
      ({ files, channel_id }) => {
        const file = state.files.get(files[0].id);
        if (!file?.received || file.complete)
          throw new Refusal('file_not_found', 'an upload completes once, when sent');
        // Naming a channel shows the file to all who are in it.
        const channel = channel_id && joined(channel_id);
        if (channel && file.name.endsWith('.png'))
          create(channel, { text: files[0].title ?? 'file' }).content.picture = file.png;
        else if (channel) {
          const onlyFor = channel.direct ? channel.name.replace('bot/', '') : undefined;
          state.documents.push({ name: file.name, text: String(file.png), onlyFor });
        }
        file.complete = true;
        return { files };
      },
    ],
  };

  function call(method, body, base) {
    if (!Object.hasOwn(methods, method)) throw new Refusal('unknown_method', `${method} is not a method`);
    const [needs, work] = methods[method];
    const scope = typeof needs === 'function' ? needs(body) : needs;
    if (scope && !state.scopes.has(scope)) {
      const asked = MANIFEST.oauth_config.scopes.bot.includes(scope);
      throw new Refusal('missing_scope', asked ? undefined : `the manifest lacks ${scope}`);
    }
    return work(body, base);
  }

  function upload(id, bytes) {
    const file = state.files.get(id);
    if (file?.length !== bytes.length) throw new Refusal('bad_upload', 'an upload must have its stated length');
    Object.assign(file, { received: true, png: record ? bytes : undefined });
  }

  /** Only a button's address has an original to replace or delete, and a replacement keeps its audience. */
  function respond(event, body) {
    const url = state.responseUrls.get(event);
    if (!url || Date.now() - url.at > RESPONSE_MS) throw new Refusal('expired_url', 'a response_url has expired');
    if (++url.uses > RESPONSE_USES) throw new Refusal('used_url', 'a response_url was used a sixth time');
    const { source, channel, user } = url;
    if (body.delete_original) {
      if (source) source.deleted = true;
    } else if (source && body.replace_original !== false) {
      state.exchanges.get(event)?.messages.add(write(source, contentOf(body, source.viewer)));
    } else create(channel, body, body.response_type === 'in_channel' ? undefined : user, event);
  }

  return Object.assign(state, { call, upload, respond });
}
