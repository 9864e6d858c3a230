import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { parseCountry, parseCurrency } from './input/countries.ts';
import { parseRegions } from './input/criteria.ts';
import { parseNumber } from './input/numbers.ts';
import { parseChoice, parseFlag } from './input/values.ts';
import { UserError } from './lib/errors.ts';
import { listed, quoted } from './lib/format.ts';
import { LIMITS } from './lib/limits.ts';
import { LOG_LEVELS } from './runtime/log.ts';
import { REGIONS, type Settings } from './scoring/settings.ts';
import { isPostgres } from './store/engine.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export const DEFAULT_MODEL = 'gpt-5.4-mini';

/** Those who publish the market indicators that FRED passes on. */
const PUBLISHERS = ['treasury', 'nyfed', 'cboe', 'bls'] as const;

/** In the default order. SEC comes before Yahoo, which has only four years of statements. */
export const VENDOR_NAMES = [
  'sec',
  'yahoo',
  'alpaca',
  'nasdaq',
  'coingecko',
  ...PUBLISHERS,
  'fred',
  'alpha_vantage',
] as const;
export type VendorName = (typeof VENDOR_NAMES)[number];

const PROVIDER_NAMES = ['files', ...VENDOR_NAMES, 'starter'] as const;
export type ProviderName = (typeof PROVIDER_NAMES)[number];

/** A setting read by one of the input parsers. Its value is shown in the complaint, so this is not for secrets. */
function parsed<T>(
  allowed: string,
  parse: (text: string) => T,
  fits: (value: T) => boolean = () => true,
): z.ZodType<T, string> {
  return z
    .string()
    .transform((text, context) => {
      try {
        const value = parse(text);
        if (fits(value)) return value;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
      context.addIssue({ code: 'custom', message: `must be ${allowed}, not ${quoted(text)}` });
      return z.NEVER;
    })
    .describe(allowed);
}

const number = (text: string): number => parseNumber(text, 'plain');
const fraction = (low: number, high: number): z.ZodType<number, string> =>
  parsed(`a number from ${low} to ${high}`, number, (value) => value >= low && value <= high);
const whole = (low: number, high: number): z.ZodType<number, string> =>
  parsed(
    `a whole number from ${low} to ${high}`,
    number,
    (value) => Number.isInteger(value) && value >= low && value <= high,
  );
const choice = <T extends string>(choices: readonly T[]): z.ZodType<T, string> =>
  parsed(listed(choices, 'or'), (text) => parseChoice(text, choices));
const url = z
  .url({ protocol: /^https?$/, error: 'must be an http:// or https:// address' })
  .transform((text) => text.replace(/(?<!\/)\/+$/, ''));
const secret = z.string().regex(/^[\x21-\x7e]+$/, 'must hold no spaces, curly quotes or other special characters');

/** Discord numbers shards from 0. */
function parseShards(text: string): { ids: number[]; total: number } {
  const [, first, last = first, total] = /^(\d{1,4})(?:-(\d{1,4}))?\/(\d{1,4})$/.exec(text.replaceAll(' ', '')) ?? [];
  if (!(Number(first) <= Number(last) && Number(last) < Number(total))) throw new UserError('no such shards');
  const ids = Array.from({ length: Number(last) - Number(first) + 1 }, (_, i) => Number(first) + i);
  return { ids, total: Number(total) };
}

type UrlSetting = `DISCOVERY_${Uppercase<VendorName>}_URL`;
const urlSetting = (name: VendorName): UrlSetting => `DISCOVERY_${name.toUpperCase()}_URL` as UrlSetting;

/** Each replaces every origin of its vendor. Where FRED is redirected, the publishers are off unless they are too. */
const vendorUrls = Object.fromEntries(VENDOR_NAMES.map((name) => [urlSetting(name), url.optional()])) as Record<
  UrlSetting,
  z.ZodOptional<typeof url>
>;

const schema = z.object({
  /** Turns on Discord. */
  DISCORD_TOKEN: secret.optional(),
  /** Replaces Discord's address, for a proxy or a test server. */
  DISCORD_API_URL: url.optional(),
  /** Splits Discord among replicas. Without it, one process serves every shard. */
  DISCORD_SHARDS: parsed("this replica's shards and their total, such as 0/2 or 0-3/8", parseShards).optional(),
  /** The only servers that may use the bot. Without it, any may. */
  DISCORD_ALLOWED_SERVERS: parsed(
    'a comma-separated list of server ids',
    (text) => text.split(/[\s,;]+/).filter(Boolean),
    (ids) => ids.length > 0 && ids.every((id) => /^\d{15,22}$/.test(id)),
  ).optional(),
  /** With `SLACK_APP_TOKEN`, turns on Slack. */
  SLACK_BOT_TOKEN: secret.optional(),
  /** The app-level token for Slack's Socket Mode. */
  SLACK_APP_TOKEN: secret.optional(),
  /** Replaces Slack's address, for a proxy or a test server. */
  SLACK_API_URL: url.optional(),

  /** Turns on the agent. */
  OPENAI_API_KEY: secret.optional(),
  /** Another server with the same API. It turns the agent on even without a key. */
  OPENAI_BASE_URL: url.optional(),
  /** The model, which must be able to call tools. */
  OPENAI_MODEL: z.string().default(DEFAULT_MODEL),
  /** Which API to speak. The default is `responses`, or `chat` with a base URL. */
  OPENAI_API: choice(['responses', 'chat'] as const).optional(),
  /** The time for all the model calls of one request, without the time in tools. */
  OPENAI_TIMEOUT_SECONDS: whole(1, 600).default(60),
  /** A cap on each reply. It counts reasoning tokens too. */
  OPENAI_MAX_OUTPUT_TOKENS: whole(16, 100_000).optional(),
  /** The size that each request is cut to fit. The default is 4,096 for an `http://` server, and otherwise 16,000. */
  OPENAI_CONTEXT_TOKENS: whole(2048, 10_000_000).optional(),
  /** Shows only the facts that the model cites, and none of its words. */
  OPENAI_FACTS_ONLY: parsed('true or false', parseFlag).default(false),
  /** One member's requests that may use the model, each UTC day. */
  OPENAI_REQUESTS_PER_USER: whole(1, 1_000_000).default(50),
  /** The same, for a whole server or workspace. */
  OPENAI_REQUESTS_PER_SPACE: whole(1, 1_000_000).default(500),
  /** The same, for everyone on every platform together. The default is ten times that of a space. */
  OPENAI_REQUESTS_PER_INSTALL: whole(1, 10_000_000).optional(),

  /** Turns on the REST API. */
  DISCOVERY_API_PORT: whole(1, 65_535).optional(),
  /** Serves health and metrics, with or without the API. The default is the API's port. */
  DISCOVERY_HEALTH_PORT: whole(1, 65_535).optional(),
  /** The address that both ports listen on. */
  DISCOVERY_API_HOST: z.string().default('127.0.0.1'),
  /** More host names, with commas, by which `/mcp` may be reached. */
  DISCOVERY_MCP_HOSTS: z
    .string()
    .regex(
      /^(?:[\s,]*(?:[\w.-]+|\[[\da-f:]+\])(?![^\s,]))*[\s,]*$/i,
      'give host names with commas, and no scheme or port',
    )
    .default('')
    .transform((names) => names.toLowerCase().match(/[^\s,]+/g) ?? []),
  /** Signs the API's tokens; 32 random characters or more. */
  DISCOVERY_JWT_SECRET: z.string().optional(),

  /**
   * A SQLite file, or a `postgres://` address for several replicas. The default is `aplus/aplus.db` in
   * `$XDG_DATA_HOME`, or else in `~/.local/share` on Linux, `~/Library/Application Support` on macOS and
   * `%LOCALAPPDATA%` on Windows.
   */
  DISCOVERY_DATABASE_URL: z
    .string()
    .refine((text) => isPostgres(text) || !text.includes('://'), 'must be a file path or a postgres:// address')
    .optional(),
  /**
   * The sources of market data, in order of preference. The default is `files` if `DISCOVERY_DATA_DIR` is set, and
   * otherwise every vendor whose required settings are given, then `starter`.
   */
  DISCOVERY_DATA_PROVIDERS: parsed(
    `a comma-separated list of ${listed(PROVIDER_NAMES)}`,
    (text) => [
      ...new Set(
        text
          .split(/[\s,;]+/)
          .filter(Boolean)
          .map((name) => parseChoice(name.replace(/^alphavantage$/i, 'alpha_vantage'), PROVIDER_NAMES)),
      ),
    ],
    (names) => names.length > 0,
  ).optional(),
  /** The folder that `files` reads. */
  DISCOVERY_DATA_DIR: z.string().optional(),
  /** A folder with your additions to the built-in lists. */
  DISCOVERY_LISTS_DIR: z.string().optional(),
  /** Turns on SEC EDGAR, which asks who is calling. */
  DISCOVERY_CONTACT_EMAIL: z.email('must be an email address').optional(),
  /** An optional demo key, which raises CoinGecko's rate limit. */
  COINGECKO_API_KEY: secret.optional(),
  /** An optional key for FRED. */
  FRED_API_KEY: secret.optional(),
  /** An optional key for the Bureau of Labor Statistics. */
  BLS_API_KEY: secret.optional(),
  /** With `ALPACA_API_SECRET`, turns on Alpaca, for US prices while Yahoo is down. */
  ALPACA_API_KEY: secret.optional(),
  /** The secret of Alpaca's key. */
  ALPACA_API_SECRET: secret.optional(),
  /** Turns on Alpha Vantage. */
  ALPHA_VANTAGE_API_KEY: secret.optional(),
  ...vendorUrls,
  /** The score from which a grade is A+. */
  DISCOVERY_A_PLUS_THRESHOLD: fraction(0.9, 1).default(0.95),
  /** The confidence under which a grade is provisional. */
  DISCOVERY_CONFIDENCE_THRESHOLD: fraction(0.5, 1).default(0.8),
  /** Results that a discovery lists for each type. */
  DISCOVERY_MAX_CANDIDATES_PER_TYPE: whole(10, LIMITS.discoveryResults).default(50),
  /** The longest that a discovery may fetch. */
  DISCOVERY_TIMEOUT_SECONDS: whole(60, 3600).default(600),
  /** How long fetched statements and profiles count as fresh. */
  DISCOVERY_CACHE_TTL_HOURS: whole(1, 168).default(24),
  /** Where discovery looks. */
  DISCOVERY_DEFAULT_REGIONS: parsed(`any of ${listed(REGIONS)}`, parseRegions, (regions) => regions.length > 0).default(
    [...REGIONS],
  ),
  /** Where your members live, which says what a bare ticker means. It sets the defaults of the next two. */
  DISCOVERY_COUNTRY: parsed("a country's code, such as US, UK or DE", parseCountry).optional(),
  /** With `EU` or `CH`, discovery keeps to UCITS funds. */
  DISCOVERY_HOME_REGION: choice(REGIONS).default('US'),
  /** The currency of amounts of money, which needs an exchange rate. */
  DISCOVERY_CURRENCY_PREFERENCE: parsed("a currency's code, such as USD or EUR", parseCurrency).default('USD'),
  /** Encrypts portfolios; 16 characters or more. Without it, `portfolio.key` is made beside a SQLite database. */
  PORTFOLIO_ENCRYPTION_KEY: z.string().min(16, 'must be at least 16 characters long').optional(),
  /** How often watchlists are checked. */
  DISCOVERY_MONITOR_MINUTES: whole(1, 1440).default(60),
  /** How much is logged. The default is `info` for a server, and otherwise `warn`. */
  DISCOVERY_LOG_LEVEL: choice(LOG_LEVELS).optional(),
});

export const SETTINGS: readonly (readonly [name: string, schema: z.ZodType])[] = Object.entries(schema.shape);
export const SETTING_NAMES: readonly string[] = Object.keys(schema.shape);

export const isSecret = (name: string): boolean => /_(KEY|TOKEN|SECRET)$/.test(name);

/** The settings under their documented names, checked, and the values that follow from them. */
export type Config = z.output<typeof schema> & {
  database: string;
  /** Holds the portfolio key where `PORTFOLIO_ENCRYPTION_KEY` is not set. */
  keyFile: string;
  providers: ProviderName[];
  settings: Settings;
  hasModel: boolean;
  modelContextTokens: number;
  /** Whether `aplus` alone runs as a server, and not as the terminal chat. */
  serves: boolean;
  /** Never to be logged. */
  secrets: string[];
};

function dataFolder(env: Environment): string {
  if (env.XDG_DATA_HOME) return join(env.XDG_DATA_HOME, 'aplus');
  if (process.platform === 'win32') return join(env.LOCALAPPDATA ?? homedir(), 'aplus');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Application Support' : '.local/share', 'aplus');
}

/** The settings that each of these providers and vendors cannot work without. */
const NEEDS: Partial<Record<ProviderName, readonly (keyof typeof schema.shape)[]>> = {
  files: ['DISCOVERY_DATA_DIR'],
  sec: ['DISCOVERY_CONTACT_EMAIL'],
  alpaca: ['ALPACA_API_KEY', 'ALPACA_API_SECRET'],
  alpha_vantage: ['ALPHA_VANTAGE_API_KEY'],
};

function providersOf(values: z.output<typeof schema>): ProviderName[] {
  const lacks = (name: ProviderName): string | undefined => NEEDS[name]?.find((setting) => !values[setting]);
  // Whoever sends FRED's requests to a proxy or a stand-in does not expect the same data to be fetched past it.
  const bypassesFred = (name: ProviderName): boolean =>
    values.DISCOVERY_FRED_URL !== undefined && PUBLISHERS.some((each) => each === name && !values[urlSetting(each)]);
  const providers =
    values.DISCOVERY_DATA_PROVIDERS ??
    (values.DISCOVERY_DATA_DIR ? ['files'] : PROVIDER_NAMES.filter((name) => !lacks(name) && !bypassesFred(name)));
  const unready = providers.find(lacks);
  if (unready) throw new UserError(`The ${unready} provider needs ${lacks(unready)}.`);
  // Nasdaq's symbol directory only supports Yahoo's quotes, so with Yahoo on, setting its address enables it.
  return providers.includes('yahoo') && values.DISCOVERY_NASDAQ_URL
    ? [...new Set<ProviderName>([...providers, 'nasdaq'])]
    : providers;
}

export function loadConfig(env: Environment): Config {
  const given = Object.fromEntries(SETTING_NAMES.map((name) => [name, env[name]?.trim() || undefined]));
  const result = schema.safeParse(given);
  if (!result.success) {
    throw new UserError(result.error.issues.map(({ path, message }) => `${String(path[0])} ${message}.`).join(' '));
  }
  const country = result.data.DISCOVERY_COUNTRY;
  const values = {
    ...result.data,
    DISCOVERY_HOME_REGION: (!given.DISCOVERY_HOME_REGION && country?.region) || result.data.DISCOVERY_HOME_REGION,
    DISCOVERY_CURRENCY_PREFERENCE:
      (!given.DISCOVERY_CURRENCY_PREFERENCE && country?.currency) || result.data.DISCOVERY_CURRENCY_PREFERENCE,
  };
  const database = values.DISCOVERY_DATABASE_URL ?? join(dataFolder(env), 'aplus.db');
  const { DISCORD_TOKEN, SLACK_BOT_TOKEN, SLACK_APP_TOKEN, DISCOVERY_API_PORT, DISCOVERY_HEALTH_PORT } = values;
  return {
    ...values,
    database,
    keyFile: join(isPostgres(database) ? dataFolder(env) : dirname(database), 'portfolio.key'),
    providers: providersOf(values),
    hasModel: Boolean(values.OPENAI_API_KEY ?? values.OPENAI_BASE_URL),
    // A server with no TLS is a local one, and Ollama's context is this small unless its operator widens it.
    modelContextTokens: values.OPENAI_CONTEXT_TOKENS ?? (values.OPENAI_BASE_URL?.startsWith('http:') ? 4096 : 16_000),
    serves: Boolean(DISCORD_TOKEN ?? SLACK_BOT_TOKEN ?? SLACK_APP_TOKEN ?? DISCOVERY_API_PORT ?? DISCOVERY_HEALTH_PORT),
    settings: {
      aPlusThreshold: values.DISCOVERY_A_PLUS_THRESHOLD,
      confidenceThreshold: values.DISCOVERY_CONFIDENCE_THRESHOLD,
      regions: values.DISCOVERY_DEFAULT_REGIONS,
      homeRegion: values.DISCOVERY_HOME_REGION,
      currency: values.DISCOVERY_CURRENCY_PREFERENCE,
      country: country?.code,
      overrides: {},
    },
    secrets: SETTING_NAMES.filter(isSecret).flatMap((name) => given[name] ?? []),
  };
}
