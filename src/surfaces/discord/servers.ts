import {
  ChannelType,
  type Client,
  RESTJSONErrorCodes as Code,
  type Guild,
  type REST,
  Routes,
  ShardClientUtil,
} from 'discord.js';
import type { Config } from '../../config.ts';
import type { Services } from '../../core/services.ts';
import { DAY_MS } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import type { Admit } from '../chat/messenger.ts';
import { Pager } from '../chat/pager.ts';
import { welcomeCard } from '../chat/welcome.ts';
import { deliver } from './post.ts';
import { fits } from './render.ts';
import { codeOf } from './rest.ts';
import { idOf, nameOf, rightsOf } from './scope.ts';

const MEMBERSHIP_MS = 10 * 60_000;
const ABSENT: ReadonlySet<number | undefined> = new Set([
  Code.UnknownMember,
  Code.UnknownUser,
  Code.UnknownGuild,
  Code.MissingAccess,
]);

/** The server that a space stands for. A user's own spaces stand for none. */
const serverOf = (space: string): string | undefined => /^discord:(\d+)$/.exec(space)?.[1];

const isAllowed = ({ DISCORD_ALLOWED_SERVERS: allowed }: Config, server: string): boolean =>
  allowed?.includes(server) ?? true;

/** With a list of servers, their members may also use the bot in direct messages and through their own accounts. */
export function admission({ config, store }: Services, rest: REST): Admit {
  async function isMember(user: string): Promise<boolean> {
    const key = `member:${user}`;
    const known = (await store.cache.get<string | false>(key))?.value;
    if (known !== undefined) return known !== false && isAllowed(config, known);
    for (const server of config.DISCORD_ALLOWED_SERVERS ?? []) {
      try {
        await rest.get(Routes.guildMember(server, idOf(user)));
      } catch (error) {
        if (ABSENT.has(codeOf(error))) continue;
        throw new UserError('Discord did not say whether you may use this bot. Try again.', 'unavailable');
      }
      await store.cache.set(key, server, MEMBERSHIP_MS);
      return true;
    }
    await store.cache.set(key, false, MEMBERSHIP_MS);
    return false;
  }

  return async ({ space, user }) => {
    if (!config.DISCORD_ALLOWED_SERVERS) return;
    const server = serverOf(space);
    if (server ? isAllowed(config, server) : await isMember(user)) return;
    throw new UserError('Whoever runs this bot has limited it to certain servers and their members.', 'forbidden');
  };
}

/**
 * The stored spaces whose servers removed the bot while it was offline. Discord sends no event for those: they are
 * only missing from READY. A server in an outage is still listed, and one on another replica's shard is left to it.
 */
export async function spacesLeft({ store }: Services, client: Client): Promise<string[]> {
  const total = client.options.shardCount ?? 1;
  return (await store.channels.spacesOn('discord')).filter((space) => {
    const server = serverOf(space);
    if (!server || client.guilds.cache.has(server)) return false;
    return client.ws.shards.has(ShardClientUtil.shardIdForGuildId(server, total));
  });
}

/** The server's channel for system messages, or else the topmost that the bot may post in. */
function welcomeChannel({ channels, members: { me }, systemChannelId }: Guild): string | undefined {
  const open = [...channels.cache.values()]
    .filter((channel) => channel.type === ChannelType.GuildText)
    .filter((channel) => me && rightsOf(channel.permissionsFor(me).bitfield, channel.type).post)
    .sort((a, b) => a.rawPosition - b.rawPosition);
  return (open.find(({ id }) => id === systemChannelId) ?? open[0])?.id;
}

/** Every server arrives again at each start, so only one that added the bot in the last day is greeted, and once. */
export async function welcome(services: Services, rest: REST, guild: Guild): Promise<void> {
  const { config, store, log } = services;
  if (!(Date.now() - guild.joinedTimestamp < DAY_MS) || !isAllowed(config, guild.id)) return;
  const id = welcomeChannel(guild);
  if (!id || !(await store.counters.take(`welcome:${nameOf(guild.id)}:${guild.joinedTimestamp}`, 1, 2 * DAY_MS)))
    return;
  const channel = nameOf(id);
  const page = await new Pager(services, fits).firstPage(welcomeCard(), channel);
  const posted = await deliver(rest, log, { channel, page, nonce: `w${guild.id}` });
  if (posted.kind !== 'sent') log.warn({ channel, reason: posted.reason }, 'a welcome card could not be posted');
}
