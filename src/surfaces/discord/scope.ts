import {
  type APIInteraction,
  ApplicationIntegrationType,
  ChannelType,
  type Client,
  type GatewayMessageCreateDispatchData,
  InteractionContextType,
  PermissionFlagsBits as Permission,
} from 'discord.js';
import type { Mention, Scope } from '../../core/scope.ts';
import { sendDirect } from './direct.ts';

const THREADS: readonly (ChannelType | undefined)[] = [
  ChannelType.PublicThread,
  ChannelType.PrivateThread,
  ChannelType.AnnouncementThread,
];

export const nameOf = (id: string): string => `discord:${id}`;
export const idOf = (name: string): string => name.replace(/^discord:/, '');

export const has = (permissions: string | bigint | undefined, wanted: bigint): boolean => {
  const bits = BigInt(permissions ?? 0);
  return (bits & Permission.Administrator) !== 0n || (bits & wanted) === wanted;
};

/** What the bot may do in one channel. */
interface Rights {
  post: boolean;
  upload: boolean;
  /** Whether a message may point at the one that it answers. */
  reply: boolean;
  /** Whether it may ping a role that is not open to everyone. */
  pingAnyRole: boolean;
}

const IN_DMS: Rights = { post: true, upload: true, reply: true, pingAnyRole: false };

export function rightsOf(permissions: string | bigint | undefined, type: ChannelType | undefined): Rights {
  const send = THREADS.includes(type) ? Permission.SendMessagesInThreads : Permission.SendMessages;
  return {
    post: has(permissions, Permission.ViewChannel | send | Permission.EmbedLinks),
    upload: has(permissions, Permission.AttachFiles),
    reply: has(permissions, Permission.ReadMessageHistory),
    pingAnyRole: has(permissions, Permission.MentionEveryone),
  };
}

/** Where an event came from. */
export interface Origin {
  scope: Scope;
  rights: Rights;
  direct: boolean;
}

function roleOf(client: Client, guild: string | undefined, id: string, { pingAnyRole }: Rights): Mention {
  if (!guild) return { name: 'a role', problem: 'A direct message has no roles to ping.' };
  if (id === guild)
    return { name: '@everyone', problem: 'Aplus never pings @everyone. Choose a role that members can join.' };
  const server = client.guilds.cache.get(guild);
  if (!server?.available) return { name: 'a role' };
  const role = server.roles.cache.get(id);
  if (!role) return { name: 'a missing role', problem: 'This server has no such role, so no one would be pinged.' };
  const name = `@${role.name}`;
  if (role.mentionable || pingAnyRole) return { name };
  const fix = 'Under Server Settings, Roles, turn on "Allow anyone to @mention this role".';
  return { name, problem: `Aplus may not ping ${name}. ${fix}` };
}

function originOf(
  client: Client,
  { guild, channel, user }: { guild?: string; channel: string; user: string },
  inGuild: Rights,
  isManager: () => Promise<boolean>,
): Origin {
  const rights = guild ? inGuild : IN_DMS;
  const scope: Scope = {
    platform: 'discord',
    space: nameOf(guild ?? `dm:${user}`),
    channel: nameOf(channel),
    user: nameOf(user),
    private: !guild,
    isManager: async () => !guild || isManager(),
    canPost: async () => rights.post,
    mentionOf: async (id) => roleOf(client, guild, id, rights),
    sendDirect: (text) => sendDirect(client.rest, user, text),
  };
  return { scope, rights, direct: !guild };
}

/** Where only the user's own install brought the bot: another server, a group, or a conversation with a friend. */
function visitOf(client: Client, channel: string, user: string, rights: Rights): Origin {
  const scope: Scope = {
    platform: 'discord',
    space: nameOf(`visit:${user}`),
    channel: nameOf(channel),
    user: nameOf(user),
    private: false,
    visiting: true,
    isManager: async () => false,
    canPost: async () => false,
    sendDirect: (text) => sendDirect(client.rest, user, text),
  };
  return { scope, rights: { ...rights, post: false }, direct: false };
}

export function interactionOrigin(interaction: APIInteraction, client: Client): Origin {
  const { guild_id: guild, member, context, authorizing_integration_owners: owners } = interaction;
  const [channel, user] = [interaction.channel?.id ?? '', (member?.user ?? interaction.user)?.id ?? ''];
  const rights = rightsOf(interaction.app_permissions, interaction.channel?.type);
  const visiting = guild
    ? owners[ApplicationIntegrationType.GuildInstall] === undefined && !client.guilds.cache.has(guild)
    : context === InteractionContextType.PrivateChannel;
  if (visiting) return visitOf(client, channel, user, rights);
  return originOf(client, { guild, channel, user }, rights, async () =>
    has(member?.permissions, Permission.ManageChannels),
  );
}

/** A message carries no permissions, so they are worked out from the server's roles. */
export function messageOrigin(message: GatewayMessageCreateDispatchData, client: Client): Origin {
  const known = client.channels.cache.get(message.channel_id);
  const channel = known && !known.isDMBased() ? known : undefined;
  const me = channel?.guild.members.me;
  return originOf(
    client,
    { guild: message.guild_id, channel: message.channel_id, user: message.author.id },
    rightsOf(me ? channel.permissionsFor(me)?.bitfield : undefined, channel?.type),
    async () => {
      const member = await channel?.guild.members.fetch({ user: message.author.id, cache: false });
      return has(member && channel?.permissionsFor(member)?.bitfield, Permission.ManageChannels);
    },
  );
}
