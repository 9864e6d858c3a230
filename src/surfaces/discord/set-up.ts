import {
  type APIApplication,
  type APIGatewayBotInfo,
  PermissionFlagsBits as Permission,
  type REST,
  type RESTAPIPartialCurrentUserGuild,
  Routes,
} from 'discord.js';
import type { Config } from '../../config.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import type { Diagnostic } from '../chat/adapter.ts';
import { areCurrent, fetchCommands, usersMayInstall } from './commands.ts';
import { isBadToken, reasonOf } from './rest.ts';
import { has } from './scope.ts';

const NEEDED: readonly (readonly [string, bigint])[] = [
  ['View Channels', Permission.ViewChannel],
  ['Send Messages', Permission.SendMessages],
  ['Send Messages in Threads', Permission.SendMessagesInThreads],
  ['Embed Links', Permission.EmbedLinks],
  ['Attach Files', Permission.AttachFiles],
  ['Read Message History', Permission.ReadMessageHistory],
];
/** A warning is due when this few logins remain of the 1,000 a day, after which Discord resets the token. */
const FEW_LOGINS = 100;
const SERVERS_NAMED = 10;
/** Discord lists this many of the bot's servers in one reply. */
const SERVERS_LISTED = 200;

const REFUSED = 'Discord refused DISCORD_TOKEN.';
const NEW_TOKEN = 'In the Developer Portal open Bot, press Reset Token, and set DISCORD_TOKEN to the new one.';

export const badToken = (): UserError => new UserError(`${REFUSED} ${NEW_TOKEN}`, 'forbidden');

export function inviteLink(application: string): string {
  const permissions = NEEDED.reduce((all, [, bit]) => all | bit, 0n);
  return `https://discord.com/oauth2/authorize?client_id=${application}&scope=bot+applications.commands&permissions=${permissions}`;
}

export const installLink = (application: string): string =>
  `https://discord.com/oauth2/authorize?client_id=${application}&scope=applications.commands&integration_type=1`;

export const fetchApplication = (rest: REST): Promise<APIApplication> =>
  rest.get(Routes.currentApplication()) as Promise<APIApplication>;

function serverFindings(servers: readonly RESTAPIPartialCurrentUserGuild[], invite: string): Diagnostic[] {
  if (servers.length === 0) return [{ status: 'warn', text: 'The bot is in no server.', fix: `Open ${invite}` }];
  const diagnostics = servers.flatMap(({ name, permissions }): Diagnostic[] => {
    const lacking = NEEDED.filter(([, bit]) => !has(permissions, bit)).map(([label]) => label);
    if (lacking.length === 0) return [];
    const text = `In ${quoted(name)} the bot lacks ${listed(lacking)}.`;
    return [{ status: 'warn', text, fix: `Give its role these permissions, or invite it again: ${invite}` }];
  });
  if (diagnostics.length > 0) return diagnostics.slice(0, SERVERS_NAMED);
  return [{ status: 'ok', text: `The bot has its permissions in every server checked (${servers.length}).` }];
}

/** Who can reach the bot, and so spend what the operator pays for. */
function reachFindings(application: APIApplication, config: Config, servers: readonly string[]): Diagnostic[] {
  const allowed = config.DISCORD_ALLOWED_SERVERS;
  const diagnostics: Diagnostic[] = [];
  if (!allowed && (application.bot_public || usersMayInstall(application))) {
    const where = application.bot_public ? 'a server' : 'their account';
    const spent = config.hasModel ? 'spend your model key' : 'use up your data quotas';
    diagnostics.push({
      status: 'warn',
      text: `Anyone can add this bot to ${where}, and ${spent}.`,
      fix: 'Set DISCORD_ALLOWED_SERVERS to the ids of your servers, or turn off Public Bot and User Install in the Developer Portal. OPENAI_REQUESTS_PER_INSTALL caps the use of the model each day.',
    });
  }
  const absent = servers.length < SERVERS_LISTED ? (allowed ?? []).filter((id) => !servers.includes(id)) : [];
  if (absent.length > 0) {
    diagnostics.push({
      status: 'warn',
      text: `DISCORD_ALLOWED_SERVERS names ${listed(absent)}, where the bot is not a member.`,
      fix: `Check the ids, or invite it: ${inviteLink(application.id)}`,
    });
  }
  return diagnostics;
}

async function inspect(rest: REST, config: Config): Promise<Diagnostic[]> {
  const application = await fetchApplication(rest);
  const [current, servers, { session_start_limit: logins }] = await Promise.all([
    fetchCommands(rest, application.id).then((commands) => areCurrent(commands, application)),
    rest.get(Routes.userGuilds()) as Promise<RESTAPIPartialCurrentUserGuild[]>,
    rest.get(Routes.gatewayBot()) as Promise<APIGatewayBotInfo>,
  ]);
  const diagnostics: Diagnostic[] = [
    { status: 'ok', text: `Discord accepts the token of ${quoted(application.name)}.` },
  ];
  if (application.interactions_endpoint_url) {
    diagnostics.push({
      status: 'fail',
      text: 'Discord sends commands to an Interactions Endpoint URL, so they never reach this bot.',
      fix: 'Clear that field under General Information in the Developer Portal.',
    });
  }
  if (application.bot_require_code_grant) {
    diagnostics.push({
      status: 'fail',
      text: 'The invite link cannot work while the bot requires an OAuth2 code grant.',
      fix: 'Turn that off under Bot in the Developer Portal.',
    });
  }
  if (logins.remaining < FEW_LOGINS) {
    diagnostics.push({
      status: 'warn',
      text: `Only ${logins.remaining} of today's ${logins.total} logins are left, and Discord resets the token after the last.`,
      fix: 'Find what keeps restarting the bot.',
    });
  }
  diagnostics.push(
    current
      ? { status: 'ok', text: 'The slash commands are up to date.' }
      : { status: 'warn', text: 'The slash commands are missing or out of date.', fix: 'Run aplus to register them.' },
  );
  const reach = reachFindings(
    application,
    config,
    servers.map(({ id }) => id),
  );
  return [...diagnostics, ...serverFindings(servers, inviteLink(application.id)), ...reach];
}

export function checkSetUp(rest: REST, config: Config): Promise<Diagnostic[]> {
  return inspect(rest, config).catch((error: unknown) => [
    isBadToken(error)
      ? { status: 'fail', text: REFUSED, fix: NEW_TOKEN }
      : {
          status: 'fail',
          text: `Discord could not be reached. ${reasonOf(error)}`,
          fix: 'Check the network, and DISCORD_API_URL if it is set.',
        },
  ]);
}
