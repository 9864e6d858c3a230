import { COMMANDS } from '../../../commands/index.ts';
import type { Command } from '../../core/command.ts';
import { usage } from '../../core/command.ts';

/** Runs any command, also one whose own name Slack or another app has taken. */
export const UMBRELLA = '/aplus';

/** Slack's own commands. One of them in a manifest has the whole manifest refused. */
const RESERVED: ReadonlySet<string> = new Set(
  `active apps archive away call collapse dm dnd expand feed feedback help huddle invite join leave me msg mute open
  prefs pro remind remove rename search shortcuts shrug star status topic who`.split(/\s+/),
);

export const isReserved = (name: string): boolean => RESERVED.has(name);

/** Each scope, and what needs it. */
export const SCOPES: Readonly<Record<string, string>> = {
  'app_mentions:read': 'answering mentions',
  'channels:read': 'knowing whether it may post in a public channel',
  'chat:write': 'posting',
  'chat:write.public': 'posting in a public channel without an invitation',
  commands: 'slash commands',
  'files:read': 'reading a file that you send it',
  'files:write': 'charts and exports',
  'groups:read': 'knowing whether it may post in a private channel',
  'im:history': 'answering direct messages',
  'im:read': 'knowing whether it may post in a direct message',
  'im:write': 'sending you your own alerts and exports in a direct message',
  'usergroups:read': 'naming the group that alerts mention',
  'users:read': 'knowing who is an admin',
};

interface SlashCommand {
  command: string;
  description: string;
  usage_hint?: string;
  should_escape: boolean;
}

function slashCommand(name: string, description: string, hint: string): SlashCommand {
  // Only escaped text carries the id of a user group.
  return { command: name, description, ...(hint && { usage_hint: hint }), should_escape: true };
}

function hintOf(command: Command): string {
  const [first] = command.actions;
  return first.name
    ? command.actions.map(({ name }) => name).join('|')
    : usage(command, first).slice(command.name.length + 2);
}

export function manifestOf(commands: readonly Command[] = COMMANDS): Record<string, unknown> {
  return {
    display_information: { name: 'Aplus', description: 'Grades stocks, ETFs and crypto from A+ to F' },
    features: {
      app_home: { home_tab_enabled: true, messages_tab_enabled: true, messages_tab_read_only_enabled: false },
      bot_user: { display_name: 'Aplus', always_online: false },
      slash_commands: [
        slashCommand(UMBRELLA, 'See the commands, or run any of them', '[COMMAND]'),
        ...commands
          .filter(({ name }) => !isReserved(name))
          .map((command) => slashCommand(`/${command.name}`, command.description, hintOf(command))),
      ],
    },
    oauth_config: { scopes: { bot: Object.keys(SCOPES) } },
    settings: {
      event_subscriptions: {
        bot_events: [
          'app_home_opened',
          'app_mention',
          'app_uninstalled',
          'channel_id_changed',
          'member_joined_channel',
          'message.im',
          'tokens_revoked',
        ],
      },
      interactivity: { is_enabled: true },
      org_deploy_enabled: false,
      socket_mode_enabled: true,
      token_rotation_enabled: false,
    },
  };
}
