import {
  Client,
  Events,
  GatewayCloseCodes,
  GatewayIntentBits,
  type GuildMember,
  Options,
  SimpleShardingStrategy,
  Status,
} from 'discord.js';
import type { Services } from '../../core/services.ts';
import { restOptions, tokenOf } from './rest.ts';
import { badToken } from './set-up.ts';

/** One login's connection. It reconnects by itself, and cannot be opened again once closed. */
export interface Gateway {
  client: Client;
  /** Resolves when the servers have arrived. */
  open(): Promise<void>;
  connected(): boolean;
  close(): Promise<void>;
}

// Events are read raw. What stays cached is what a mention's permissions need: servers, roles, channels and the bot.
const makeCache = Options.cacheWithLimits({
  GuildMemberManager: { maxSize: 0, keepOverLimit: (member: GuildMember) => member.id === member.client.user.id },
  UserManager: { maxSize: 0, keepOverLimit: (user) => user.id === user.client.user?.id },
  MessageManager: 0,
  GuildMessageManager: 0,
  DMMessageManager: 0,
  EntitlementManager: 0,
  GuildEmojiManager: 0,
  GuildStickerManager: 0,
  GuildScheduledEventManager: 0,
  PresenceManager: 0,
  StageInstanceManager: 0,
  ThreadMemberManager: 0,
  VoiceStateManager: 0,
});

export function createGateway({ config, log }: Services): Gateway {
  let closed = false;
  let abandon: (reason: Error) => void = () => undefined;
  const client = new Client({
    intents: [GatewayIntentBits.Guilds, GatewayIntentBits.GuildMessages, GatewayIntentBits.DirectMessages],
    ...(config.DISCORD_SHARDS
      ? { shards: config.DISCORD_SHARDS.ids, shardCount: config.DISCORD_SHARDS.total }
      : { shards: 'auto' }),
    makeCache,
    rest: { ...restOptions(config), globalRequestsPerSecond: 5 },
    ws: {
      // A shard that is waiting to reconnect outlives `destroy`, and would connect again. Every attempt starts by
      // asking for its session, so that call is where a closed gateway stops it.
      buildStrategy: (manager) => {
        const retrieve = manager.options.retrieveSessionInfo;
        manager.options.retrieveSessionInfo = (shard) => (closed ? new Promise(() => undefined) : retrieve(shard));
        return new SimpleShardingStrategy(manager);
      },
    },
  });
  client.on(Events.Error, (err) => log.warn({ err }, 'the Discord client failed'));
  client.on(Events.ShardError, (err, shard) => log.warn({ err, shard }, 'the connection to Discord failed'));
  client.on(Events.ShardDisconnect, ({ code }, shard) => {
    log.error({ code, shard }, 'Discord closed the connection for good; run aplus doctor');
    if (code === GatewayCloseCodes.AuthenticationFailed) abandon(badToken());
  });

  return {
    client,
    open: () =>
      new Promise((resolve, reject) => {
        abandon = reject;
        client.once(Events.ClientReady, () => resolve());
        client.login(tokenOf(config)).catch(reject);
      }),
    connected: () => client.isReady() && client.ws.shards.every(({ status }) => status === Status.Ready),
    close: async () => {
      closed = true;
      abandon(new Error('The bot was stopped while it connected to Discord.'));
      await client.destroy();
    },
  };
}
