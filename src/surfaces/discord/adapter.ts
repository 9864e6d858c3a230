import {
  type APIInteraction,
  type APIUnavailableGuild,
  type Client,
  GatewayDispatchEvents as Dispatch,
  type GatewayMessageCreateDispatchData,
  RateLimitError,
} from 'discord.js';
import { LRUCache } from 'lru-cache';
import type { Adapter, SpaceEvents } from '../chat/adapter.ts';
import type { Chat } from '../chat/chat.ts';
import { Messenger } from '../chat/messenger.ts';
import {
  areCurrent,
  commandId,
  fetchCommands,
  type Registered,
  registerCommands,
  usersMayInstall,
} from './commands.ts';
import { addressedText, type Bot, onInteraction, onMessage } from './events.ts';
import { createGateway, type Gateway } from './gateway.ts';
import { deliver } from './post.ts';
import { fits } from './render.ts';
import { isBadToken, openApi } from './rest.ts';
import { idOf, nameOf } from './scope.ts';
import { admission, spacesLeft, welcome } from './servers.ts';
import { badToken, checkSetUp, fetchApplication, installLink, inviteLink } from './set-up.ts';

/** How many interaction ids are kept so that a repeat is not acknowledged twice. The messenger catches older ones. */
const RECENT_INTERACTIONS = 2000;

export function discordAdapter(chat: Chat, events: SpaceEvents): Adapter {
  const { services } = chat;
  const { log } = services;
  const api = openApi(services.config);
  let commands: Registered[] = [];
  const bot: Bot = {
    services,
    api,
    messenger: new Messenger(chat, fits, admission(services, api.bot)),
    commandIds: (path) => commandId(commands, path),
  };
  const recent = new LRUCache<string, true>({ max: RECENT_INTERACTIONS });
  const working = new Set<Promise<void>>();
  let spaceChanges: Promise<void> = Promise.resolve();
  let gateway: Gateway | undefined;
  let stopping = false;

  function handle(work: () => Promise<void>): void {
    if (stopping) return;
    const running: Promise<void> = Promise.resolve()
      .then(work)
      .catch((err: unknown) => log.error({ err }, 'a Discord event could not be handled'))
      .finally(() => working.delete(running));
    working.add(running);
  }

  /** Records a server being joined or left. Changes run one at a time, so that they are stored in order. */
  function changeSpace(change: keyof SpaceEvents, { id, unavailable }: { id: string; unavailable?: boolean }): void {
    // A server that is unavailable in a Discord outage has been neither joined nor left.
    if (unavailable || stopping) return;
    spaceChanges = spaceChanges
      .then(() => events[change](nameOf(id)))
      .catch((err: unknown) => log.error({ err, change }, 'a change of server could not be recorded'));
  }

  function listen(client: Client): void {
    client.ws.on(Dispatch.InteractionCreate, (interaction: APIInteraction) => {
      if (recent.get(interaction.id)) return;
      recent.set(interaction.id, true);
      handle(() => onInteraction(bot, client, interaction));
    });
    client.ws.on(Dispatch.MessageCreate, (message: GatewayMessageCreateDispatchData) => {
      const text = addressedText(message, client);
      if (text !== undefined) handle(() => onMessage(bot, client, message, text));
    });
    // This also comes for each server that the bot is in when it connects.
    client.ws.on(Dispatch.GuildCreate, (guild: APIUnavailableGuild) => {
      changeSpace('joined', guild);
      // The SDK caches the server only after this listener has returned.
      handle(async () => {
        const cached = client.guilds.cache.get(guild.id);
        if (cached?.available) await welcome(services, api.bot, cached);
      });
    });
    client.ws.on(Dispatch.GuildDelete, (guild: APIUnavailableGuild) => changeSpace('removed', guild));
  }

  async function connect(): Promise<string[]> {
    const application = await fetchApplication(api.bot);
    const { id, name } = application;
    const lines = [`Discord: connected as ${name}.`, `Invite it to a server: ${inviteLink(id)}`];
    if (usersMayInstall(application)) lines.push(`Or add it to your own account: ${installLink(id)}`);
    try {
      commands = await fetchCommands(api.bot, id);
      // Discord allows 200 creations a day, so the commands are sent only when they have changed.
      if (!areCurrent(commands, application)) commands = await registerCommands(api.bot, application);
    } catch (error) {
      if (!(error instanceof RateLimitError)) throw error;
      lines.push('Discord takes no changes to the commands for now. The old ones stay until the next start.');
    }
    if (stopping) throw new Error('The bot was stopped before it connected to Discord.');
    gateway = createGateway(services);
    listen(gateway.client);
    await gateway.open();
    for (const space of await spacesLeft(services, gateway.client)) changeSpace('removed', { id: idOf(space) });
    await spaceChanges;
    return lines;
  }

  return {
    platform: 'discord',
    async start() {
      stopping = false;
      try {
        return await connect();
      } catch (error) {
        await gateway?.close();
        throw isBadToken(error) ? badToken() : error;
      }
    },
    async stop() {
      stopping = true;
      await Promise.all([...working, spaceChanges]);
      await gateway?.close();
    },
    connected: () => gateway?.connected() ?? false,
    post: (post) => deliver(api.posts, log, post),
    check: () => checkSetUp(api.bot, services.config),
    fits,
  };
}
