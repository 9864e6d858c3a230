import { randomUUID } from 'node:crypto';
import { EventEmitter, setMaxListeners } from 'node:events';
import type { Analyst } from './agent/analyst.ts';
import type { Config, ProviderName, VendorName } from './config.ts';
import { VENDOR_NAMES } from './config.ts';
import type { Services } from './core/services.ts';
import { unique } from './lib/collections.ts';
import type { IsoDate } from './lib/dates.ts';
import { OfflineDetector } from './market/http/offline-detector.ts';
import type { ProviderDeps } from './market/http/transport.ts';
import { Market } from './market/market.ts';
import type { Provider } from './market/provider.ts';
import { createLog, type Log } from './runtime/log.ts';
import type { Telemetry } from './runtime/telemetry.ts';
import { Discovery } from './screening/discovery.ts';
import type { Clock } from './store/database.ts';
import { isPostgres } from './store/engine.ts';
import { openStore } from './store/store.ts';
import { Vault } from './store/vault.ts';
import type { Adapter, SpaceEvents } from './surfaces/chat/adapter.ts';
import { Chat } from './surfaces/chat/chat.ts';
import { CHAT_COMMANDS } from './surfaces/chat/invocation.ts';

/** What the outside world supplies, and tests replace. */
export interface Outside {
  now?: Clock;
  log?: Log;
  fetch?: typeof fetch;
  /** Scales the vendors' waits and rate limits. */
  pace?: number;
  providers?: Provider[];
  /** Runs every command as of this date. */
  asOf?: IsoDate;
}

type OpenProvider = (config: Config, deps: ProviderDeps) => Promise<Provider>;

const isVendor = (name: ProviderName): name is VendorName => VENDOR_NAMES.some((vendor) => vendor === name);

/** Each is loaded only if it is listed. */
const PROVIDERS: Readonly<Record<Exclude<ProviderName, VendorName> | 'live', OpenProvider>> = {
  files: async (config, { store, now }) =>
    new (await import('./market/providers/files/files.ts')).FilesProvider(config.DISCOVERY_DATA_DIR ?? '', store, now),
  live: async (config, deps) =>
    new (await import('./market/providers/live/live.ts')).LiveProvider(config.providers.filter(isVendor), config, deps),
  starter: async () => new (await import('./market/providers/starter.ts')).StarterProvider(),
};

/** The vendors work as one provider, which stands where the first of them is listed. */
function openProviders(config: Config, deps: ProviderDeps): Promise<Provider[]> {
  const names = unique(config.providers.map((name) => (isVendor(name) ? 'live' : name)));
  return Promise.all(names.map((name) => PROVIDERS[name](config, deps)));
}

function openVault({ PORTFOLIO_ENCRYPTION_KEY: secret, database, keyFile }: Config): Vault {
  // An in-memory database needs no key file, since its data ends with the process.
  if (database === ':memory:') return new Vault(secret ?? randomUUID(), keyFile, false);
  // A key made on one replica would be unknown to the others, and lost with its container.
  return new Vault(secret, keyFile, !isPostgres(database));
}

export async function openServices(config: Config, outside: Outside = {}): Promise<Services> {
  const { now = Date.now, log = createLog(config.DISCOVERY_LOG_LEVEL ?? 'warn', config.secrets), pace = 1 } = outside;
  const store = await openStore(config.database, now);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const close = (): Promise<void> => {
    closing.abort();
    return store.db.destroy();
  };
  const telemetry: Telemetry = new EventEmitter();
  const deps: ProviderDeps = {
    store,
    now,
    log,
    pace,
    fetch: outside.fetch ?? ((...request) => fetch(...request)),
    offline: new OfflineDetector(config.providers.includes('starter')),
    closed: closing.signal,
    telemetry,
  };
  const market = new Market(outside.providers ?? (await openProviders(config, deps)), log);
  return {
    config,
    now,
    log,
    store,
    market,
    discovery: new Discovery(market, log, telemetry, config.DISCOVERY_TIMEOUT_SECONDS * 1000),
    telemetry,
    vault: openVault(config),
    deps,
    commands: CHAT_COMMANDS,
    close,
  };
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
  if (config.DISCORD_TOKEN) adapters.push((await import('./surfaces/discord/adapter.ts')).discordAdapter(chat, events));
  if (config.SLACK_BOT_TOKEN || config.SLACK_APP_TOKEN)
    adapters.push((await import('./surfaces/slack/adapter.ts')).slackAdapter(chat, events));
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
    close: services.close,
  };
}
