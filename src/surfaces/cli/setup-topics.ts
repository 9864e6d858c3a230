import { type App, openApp } from '../../app.ts';
import { type Config, DEFAULT_MODEL, type Environment } from '../../config.ts';
import type { Diagnostic } from '../../lib/diagnostic.ts';
import { packageFile } from '../../runtime/paths.ts';

export interface Question {
  setting: string;
  label: string;
  secret?: boolean;
  /** What an empty answer stands for. A question without this needs an answer, or its topic is skipped. */
  whenEmpty?: string;
}

export interface Checked {
  diagnostics: Diagnostic[];
  inviteLink?: string;
}

/** Settings that are asked for, checked and saved together. */
export interface Topic {
  name: string;
  guide: string;
  questions: readonly Question[];
  /** Matches the settings that its check reads. The others are left out, so a fault in them cannot stop it. */
  reads: RegExp;
  fixed?: Environment;
  check(config: Config): Promise<Checked>;
}

async function withApp(config: Config, check: (app: App) => Promise<Diagnostic[]> | undefined): Promise<Checked> {
  const app = await openApp(config);
  try {
    return { diagnostics: (await check(app)) ?? [] };
  } finally {
    await app.close();
  }
}

const checkPlatform = (config: Config): Promise<Checked> =>
  withApp(config, async (app) => (await Promise.all((await app.adapters()).map((each) => each.check()))).flat());

export const DISCORD: Topic = {
  name: 'Discord',
  guide: `1. At https://discord.com/developers/applications, press New Application.
2. Under Bot, press Reset Token and copy the token.`,
  questions: [{ setting: 'DISCORD_TOKEN', label: 'Bot token', secret: true }],
  reads: /^DISCORD_(TOKEN|API_URL|ALLOWED_SERVERS)$/,
  async check(config) {
    const { diagnostics } = await checkPlatform(config);
    if (!diagnostics.some(({ status }) => status === 'ok')) return { diagnostics };
    const { fetchApplication, inviteLink } = await import('../discord/set-up.ts');
    const { openApi } = await import('../discord/rest.ts');
    return { diagnostics, inviteLink: inviteLink((await fetchApplication(openApi(config).bot)).id) };
  },
};

export const SLACK: Topic = {
  name: 'Slack',
  guide: `1. At https://api.slack.com/apps, choose Create New App, then From a manifest, and paste this file:
   ${packageFile('deploy/slack-manifest.json')}
2. Under Install App, install it and copy the Bot User OAuth Token.
3. Under Basic Information, generate an app-level token with the scope connections:write.`,
  questions: [
    { setting: 'SLACK_BOT_TOKEN', label: 'Bot token, xoxb-...', secret: true },
    { setting: 'SLACK_APP_TOKEN', label: 'App-level token, xapp-...', secret: true },
  ],
  reads: /^SLACK_/,
  check: checkPlatform,
};

export const SEC: Topic = {
  name: 'SEC filings',
  guide: `The SEC's filings are the best data on US stocks: five years and more of
statements, and discovery over every US filer. Without them, grades rest on
Yahoo's four years. They are free and need no account, but the SEC asks for a
contact address with each request. Aplus sends it to the SEC alone.`,
  questions: [{ setting: 'DISCOVERY_CONTACT_EMAIL', label: 'Your email address' }],
  reads: /^DISCOVERY_(CONTACT_EMAIL|SEC_URL)$/,
  fixed: { DISCOVERY_DATA_PROVIDERS: 'sec' },
  check: (config) => withApp(config, ({ services }) => services.market.providers[0]?.check()),
};

export const MODEL: Topic = {
  name: 'Model',
  guide: `Use OpenAI, or a server with its API, such as Ollama at http://localhost:11434/v1.
The check makes two short calls to the model.`,
  questions: [
    { setting: 'OPENAI_BASE_URL', label: "Server's address", whenEmpty: 'OpenAI' },
    { setting: 'OPENAI_API_KEY', label: 'API key', secret: true, whenEmpty: 'none' },
    { setting: 'OPENAI_MODEL', label: "Model's name", whenEmpty: DEFAULT_MODEL },
  ],
  reads: /^OPENAI_/,
  async check(config) {
    if (!config.hasModel) return { diagnostics: [{ status: 'fail', text: 'OpenAI needs an API key.' }] };
    return { diagnostics: [await (await import('../../agent/probe.ts')).probeModel(config)] };
  },
};
