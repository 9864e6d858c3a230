// The servers, channels and users of the fake, and how Discord writes them on the wire. All of it is synthetic.
import { createHash } from 'node:crypto';

export const TOKEN = 'synthetic.discord.token';
const BIT = { manageChannels: 4n, view: 10n, send: 11n, embed: 14n, attach: 15n, history: 16n, threads: 38n };
const bits = (...names) => names.reduce((all, name) => all | (1n << BIT[name]), 0n);
const MEMBER = bits('view', 'send', 'embed', 'attach', 'history', 'threads');
const DENIED = bits('send', 'embed', 'attach', 'threads');
const JOINED = '2026-01-01T00:00:00.000Z';

/** The same name always gives the same snowflake. */
export const idOf = (name) => String(10n ** 18n + (createHash('sha1').update(name).digest().readBigUInt64BE() >> 6n));

export const APPLICATION = idOf('application');
export const ROLE = idOf('role');
/** No one may mention this role. */
export const SILENT_ROLE = idOf('silent role');
/** Discord makes this role for the bot. */
export const BOT_ROLE = idOf('bot role');
const MANAGERS = idOf('managers');
export const BOT = { id: APPLICATION, username: 'Aplus', discriminator: '0', avatar: null, bot: true };

export const userOf = (name) => ({ id: idOf(`user ${name}`), username: name, discriminator: '0', avatar: null });

export function memberOf(user, manager = false) {
  const permissions = String(MEMBER | (manager ? bits('manageChannels') : 0n));
  return { user, roles: manager ? [MANAGERS] : [], joined_at: JOINED, deaf: false, mute: false, flags: 0, permissions };
}

export class World {
  application = {
    id: APPLICATION,
    name: 'Aplus',
    flags: 0,
    bot_require_code_grant: false,
    bot_public: false,
    integration_types_config: { 0: {} },
  };
  loginsLeft = 1000;
  shards = 1;
  commands = [];
  guilds = new Map();
  channels = new Map();
  /** Each user as they last spoke, by server and id. */
  members = new Map();
  /** Channel names. */
  forbidden = new Set();
  noUploads = new Set();
  /** User ids. */
  closedDms = new Set();
  /** Discord has two errors for them: this and 50278. */
  closedDmCode = 50007;
  #serial = 0n;

  nextId() {
    return String(((BigInt(Date.now()) - 1_420_070_400_000n) << 22n) + (this.#serial++ % 4_194_304n));
  }

  dmChannel(userId) {
    const id = idOf(`dm ${userId}`);
    if (!this.channels.has(id)) this.channels.set(id, { id, type: 1, recipient: userId });
    return this.channels.get(id);
  }

  #denied({ name }) {
    return this.forbidden.has(name) ? DENIED : this.noUploads.has(name) ? bits('attach') : 0n;
  }

  botPermissions(channel = {}) {
    return String(MEMBER & ~this.#denied(channel));
  }

  wireChannel(channel) {
    if (channel.recipient)
      return { id: channel.id, type: 1, recipients: [{ id: channel.recipient, username: 'user' }] };
    const overwrite = { id: BOT.id, type: 1, allow: '0', deny: String(this.#denied(channel)) };
    return { ...channel, permission_overwrites: [overwrite] };
  }

  wireGuild({ id, name, joined = JOINED }) {
    const role = (roleId, permissions) => ({ id: roleId, name: 'role', permissions: String(permissions), position: 0 });
    return {
      id,
      name,
      unavailable: false,
      owner_id: idOf('owner'),
      joined_at: joined,
      roles: [
        role(id, MEMBER),
        role(MANAGERS, bits('manageChannels')),
        { ...role(ROLE, 0n), name: 'analysts', mentionable: true },
        { ...role(SILENT_ROLE, 0n), name: 'quiet', mentionable: false },
        { ...role(BOT_ROLE, 0n), name: 'Aplus', managed: true, tags: { bot_id: BOT.id } },
      ],
      members: [memberOf(BOT)],
      channels: [...this.channels.values()].filter((each) => each.guild_id === id).map((c) => this.wireChannel(c)),
    };
  }
}

/** A message of the bot's. An image that was uploaded comes back as an address on Discord's CDN. */
export function wireMessage({ id, channel, ephemeral, body, files }) {
  const hosted = (url) =>
    `${url.replace('attachment://', `https://cdn.invalid/attachments/${channel.id}/${id}/`)}?ex=1`;
  const media = ({ url }) => ({
    url: hosted(url),
    attachment_id: files.find(({ name }) => url === `attachment://${name}`)?.id,
  });
  const component = (each) => ({
    ...each,
    components: each.components?.map(component),
    items: each.items?.map((item) => ({ ...item, media: media(item.media) })),
  });
  return {
    id,
    type: 0,
    channel_id: channel.id,
    author: BOT,
    timestamp: JOINED,
    flags: (ephemeral ? 64 : 0) | (body?.flags ?? 0),
    content: body?.content ?? '',
    embeds: (body?.embeds ?? []).map((each) => ({ ...each, image: each.image && { url: hosted(each.image.url) } })),
    components: (body?.components ?? []).map(component),
    attachments: [],
  };
}
