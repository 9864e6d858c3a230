import {
  type APIInteraction,
  ChannelType,
  type Client,
  type GatewayMessageCreateDispatchData,
  PermissionFlagsBits as Permission,
} from 'discord.js';
import type { Scope } from '../../lib/scope.ts';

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
}

const IN_DMS: Rights = { post: true, upload: true, reply: true };

function rightsOf(permissions: string | bigint | undefined, type: ChannelType | undefined): Rights {
  const send = THREADS.includes(type) ? Permission.SendMessagesInThreads : Permission.SendMessages;
  return {
    post: has(permissions, Permission.ViewChannel | send | Permission.EmbedLinks),
    upload: has(permissions, Permission.AttachFiles),
    reply: has(permissions, Permission.ReadMessageHistory),
  };
}

/** Where an event came from. */
export interface Origin {
  scope: Scope;
  rights: Rights;
  direct: boolean;
}

function originOf(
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
  };
  return { scope, rights, direct: !guild };
}

export function interactionOrigin({ guild_id, channel, member, user, app_permissions }: APIInteraction): Origin {
  return originOf(
    { guild: guild_id, channel: channel?.id ?? '', user: (member?.user ?? user)?.id ?? '' },
    rightsOf(app_permissions, channel?.type),
    async () => has(member?.permissions, Permission.ManageChannels),
  );
}

/** A message carries no permissions, so they are worked out from the server's roles. */
export function messageOrigin(message: GatewayMessageCreateDispatchData, client: Client): Origin {
  const known = client.channels.cache.get(message.channel_id);
  const channel = known && !known.isDMBased() ? known : undefined;
  const me = channel?.guild.members.me;
  return originOf(
    { guild: message.guild_id, channel: message.channel_id, user: message.author.id },
    rightsOf(me ? channel.permissionsFor(me)?.bitfield : undefined, channel?.type),
    async () => {
      const member = await channel?.guild.members.fetch({ user: message.author.id, cache: false });
      return has(member && channel?.permissionsFor(member)?.bitfield, Permission.ManageChannels);
    },
  );
}
