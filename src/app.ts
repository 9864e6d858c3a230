import type { Analyst } from './agent/analyst.ts';
import type { Adapter, SpaceEvents } from './chat/adapter.ts';
import { Chat } from './chat/chat.ts';
import type { Config, ProviderName } from './config.ts';
import { Discovery } from './discovery/discovery.ts';
import { createLog, type Log } from './log.ts';
import { Market } from './market/market.ts';
import type { Provider } from './market/provider.ts';
import type { IsoDate } from './scoring/dates.ts';
import type { Services } from './services.ts';
import type { Clock } from './store/database.ts';
import { openStore, type Store } from './store/store.ts';

/** What the outside world supplies, and tests replace. */
export interface Outside {
  now?: Clock;
  log?: Log;
  providers?: Provider[];
  /** Runs every command as of this date. */
  asOf?: IsoDate;
}

async function openProvider(name: ProviderName, config: Config, store: Store, now: Clock): Promise<Provider> {
  if (name === 'starter') return new (await import('./market/providers/starter.ts')).StarterProvider();
  return new (await import('./market/providers/files/files.ts')).FilesProvider(
    config.DISCOVERY_DATA_DIR ?? '',
    store,
    now,
  );
}

export async function openServices(config: Config, outside: Outside = {}): Promise<Services> {
  const { now = Date.now, log = createLog(config.DISCOVERY_LOG_LEVEL ?? 'warn', config.secrets) } = outside;
  const store = await openStore(config.database, now);
  const market = new Market(
    outside.providers ?? (await Promise.all(config.providers.map((name) => openProvider(name, config, store, now)))),
  );
  return { config, now, log, store, market, discovery: new Discovery(market, log) };
}

export interface App {
  services: Services;
  chat: Chat;
  /** The platforms that have a token, not yet connected. Their SDKs load on the first call. */
  adapters(): Promise<Adapter[]>;
  close(): Promise<void>;
}

async function openAnalyst(services: Services): Promise<Analyst | undefined> {
  const { config } = services;
  if (!config.hasModel) return undefined;
  const [{ createAnalyst }, { openAiModel }] = await Promise.all([
    import('./agent/agent.ts'),
    import('./agent/models/openai.ts'),
  ]);
  return createAnalyst(openAiModel(config), services);
}

async function openAdapters(chat: Chat): Promise<Adapter[]> {
  const { config, store } = chat.services;
  const events: SpaceEvents = {
    joined: (space) => store.channels.spaceJoined(space),
    removed: (space) => store.channels.spaceRemoved(space),
  };
  const adapters: Adapter[] = [];
  if (config.DISCORD_TOKEN) adapters.push((await import('./chat/discord/adapter.ts')).discordAdapter(chat, events));
  if (config.SLACK_BOT_TOKEN || config.SLACK_APP_TOKEN)
    adapters.push((await import('./chat/slack/adapter.ts')).slackAdapter(chat, events));
  return adapters;
}

export async function openApp(config: Config, outside: Outside = {}): Promise<App> {
  const services = await openServices(config, outside);
  const chat = new Chat(services, await openAnalyst(services), outside.asOf);
  let adapters: Promise<Adapter[]> | undefined;
  return {
    services,
    chat,
    adapters: () => (adapters ??= openAdapters(chat)),
    close: () => services.store.db.destroy(),
  };
}
