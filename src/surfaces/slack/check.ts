import type { Config } from '../../config.ts';
import type { Services } from '../../core/services.ts';
import type { Diagnostic } from '../chat/adapter.ts';
import { clientOf, isBadToken, reasonOf } from './api.ts';
import { SCOPES } from './manifest.ts';

const TOKENS = {
  SLACK_BOT_TOKEN: {
    prefix: 'xoxb-',
    fix: "Copy the Bot User OAuth Token from the app's Install App page into SLACK_BOT_TOKEN.",
  },
  SLACK_APP_TOKEN: {
    prefix: 'xapp-',
    fix: 'Under Basic Information, generate an app-level token with connections:write, and put it in SLACK_APP_TOKEN.',
  },
} as const;
export type TokenName = keyof typeof TOKENS;
const NAMES = Object.keys(TOKENS) as TokenName[];

function shapeFindings(config: Config, name: TokenName): Diagnostic[] {
  const { prefix, fix } = TOKENS[name];
  const token = config[name];
  if (token?.startsWith(prefix)) return [];
  return [{ status: 'fail', text: token ? `${name} does not start with ${prefix}.` : `${name} is not set.`, fix }];
}

/** The faults in the tokens that can be seen without calling Slack. */
export function tokenFindings(config: Config): Diagnostic[] {
  if (config.SLACK_BOT_TOKEN?.startsWith('xapp-') && config.SLACK_APP_TOKEN?.startsWith('xoxb-')) {
    const fix = 'Put the xoxb- token in SLACK_BOT_TOKEN, and the xapp- token in SLACK_APP_TOKEN.';
    return [{ status: 'fail', text: 'The two Slack tokens are swapped.', fix }];
  }
  return NAMES.flatMap((name) => shapeFindings(config, name));
}

export function failureFinding(name: TokenName, error: unknown): Diagnostic {
  return isBadToken(error)
    ? { status: 'fail', text: `Slack refused ${name} (${reasonOf(error)}).`, fix: TOKENS[name].fix }
    : {
        status: 'fail',
        text: `Slack could not be reached to check ${name} (${reasonOf(error)}).`,
        fix: 'Check the network, and SLACK_API_URL if it is set, then try again.',
      };
}

export function scopeFindings(granted: readonly string[] | undefined): Diagnostic[] {
  const missing = Object.entries(SCOPES).filter(([scope]) => granted && !granted.includes(scope));
  if (missing.length === 0) return [];
  return [
    {
      status: missing.some(([scope]) => scope === 'commands' || scope === 'chat:write') ? 'fail' : 'warn',
      text: `The Slack app lacks ${missing.map(([scope, use]) => `${scope} (for ${use})`).join(', ')}.`,
      fix: "Paste deploy/slack-manifest.json into the app's App Manifest page, then reinstall the app.",
    },
  ];
}

export async function checkSlack(services: Services): Promise<Diagnostic[]> {
  const { config } = services;
  const wrong = tokenFindings(config);
  if (wrong.length > 0) return wrong;
  const diagnostics = await Promise.all([
    clientOf(services, config.SLACK_BOT_TOKEN)
      .auth.test()
      .then(
        ({ user, team, response_metadata }): Diagnostic[] => [
          { status: 'ok', text: `Slack knows the bot as @${user} in ${team}.` },
          ...scopeFindings(response_metadata?.scopes),
        ],
        (error: unknown) => [failureFinding('SLACK_BOT_TOKEN', error)],
      ),
    // This only asks for an address. A running bot loses no events to it.
    clientOf(services, config.SLACK_APP_TOKEN)
      .apps.connections.open()
      .then(
        (): Diagnostic[] => [{ status: 'ok', text: 'Slack accepts the app token for Socket Mode.' }],
        (error: unknown) => [failureFinding('SLACK_APP_TOKEN', error)],
      ),
  ]);
  return diagnostics.flat();
}
