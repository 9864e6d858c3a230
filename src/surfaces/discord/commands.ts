import {
  type APIApplication,
  type APIApplicationCommandInteractionDataOption,
  ApplicationCommandType,
  ApplicationIntegrationType,
  InteractionContextType,
  ApplicationCommandOptionType as OptionType,
  type REST,
  Routes,
} from 'discord.js';
import { COMMANDS } from '../../../commands/index.ts';
import type { Action, Command, Option } from '../../core/command.ts';
import { optionsOf } from '../../core/command.ts';
import type { Structured } from '../chat/invocation.ts';

/** A command, subcommand or option, as Discord registers it. */
export interface Definition {
  type: number;
  name: string;
  /** An item of a message's menu has none. */
  description?: string;
  required?: boolean;
  autocomplete?: boolean;
  choices?: { name: string; value: string }[];
  options?: Definition[];
  contexts?: number[] | null;
  integration_types?: number[];
}

export const MOST_CHOICES = 25;

const TYPES: Readonly<Record<Option['kind'], OptionType>> = {
  text: OptionType.String,
  symbol: OptionType.String,
  symbols: OptionType.String,
  criteria: OptionType.String,
  date: OptionType.String,
  integer: OptionType.Integer,
  flag: OptionType.Boolean,
  mention: OptionType.Role,
  file: OptionType.Attachment,
};

function defineOption({ name, description, kind, choices, required, complete }: Option): Definition {
  // A longer list is left to the parser, which checks every choice anyway.
  const listed = choices && choices.length <= MOST_CHOICES && TYPES[kind] === OptionType.String;
  return {
    type: TYPES[kind],
    name,
    description,
    required,
    autocomplete: kind === 'symbol' || kind === 'symbols' || complete !== undefined || undefined,
    choices: listed ? choices.map((value) => ({ name: value, value })) : undefined,
  };
}

/** Discord wants the required options first. */
const defineOptions = (action: Action): Definition[] =>
  optionsOf(action)
    .toSorted((a, b) => Number(b.required ?? false) - Number(a.required ?? false))
    .map(defineOption);

const GRADE_TICKERS = 'Grade tickers';

/** Discord refuses commands for users' accounts unless the application has User Install turned on. */
export const usersMayInstall = (application: APIApplication): boolean =>
  application.integration_types_config?.[ApplicationIntegrationType.UserInstall] !== undefined;

function reachOf(forUsers: boolean): Pick<Definition, 'contexts' | 'integration_types'> {
  const { Guild, BotDM, PrivateChannel } = InteractionContextType;
  const { GuildInstall, UserInstall } = ApplicationIntegrationType;
  return forUsers
    ? { contexts: [Guild, BotDM, PrivateChannel], integration_types: [GuildInstall, UserInstall] }
    : { contexts: [Guild, BotDM], integration_types: [GuildInstall] };
}

export function definitionsOf(commands: readonly Command[], forUsers: boolean = false): Definition[] {
  const reach = reachOf(forUsers);
  const slashCommands = commands.map(({ name, description, actions }) => ({
    type: ApplicationCommandType.ChatInput,
    name,
    description,
    ...reach,
    options: actions[0].name
      ? actions.map((action) => ({
          type: OptionType.Subcommand,
          name: action.name,
          description: action.description,
          options: defineOptions(action),
        }))
      : defineOptions(actions[0]),
  }));
  return [...slashCommands, { type: ApplicationCommandType.Message, name: GRADE_TICKERS, ...reach }];
}

/** Discord adds fields of its own, and leaves out those that are false or empty. */
const essence = (each: Definition): unknown[] => [
  each.name,
  each.type,
  each.description ?? '',
  each.required ?? false,
  each.autocomplete ?? false,
  (each.choices ?? []).map(({ name, value }) => [name, value]),
  (each.options ?? []).map(essence),
  each.contexts ?? [],
  each.integration_types ?? [],
];

const fingerprint = (definitions: readonly Definition[]): string =>
  definitions
    .map((each) => JSON.stringify(essence(each)))
    .sort()
    .join();

export type Registered = Definition & { id: string };

export const fetchCommands = (rest: REST, application: string): Promise<Registered[]> =>
  rest.get(Routes.applicationCommands(application)) as Promise<Registered[]>;

export const areCurrent = (registered: readonly Definition[], application: APIApplication): boolean =>
  fingerprint(registered) === fingerprint(definitionsOf(COMMANDS, usersMayInstall(application)));

export function registerCommands(rest: REST, application: APIApplication): Promise<Registered[]> {
  const body = definitionsOf(COMMANDS, usersMayInstall(application));
  return rest.put(Routes.applicationCommands(application.id), { body }) as Promise<Registered[]>;
}

/** A command that has subcommands cannot be run, or tapped, without one. */
export function commandId(registered: readonly Registered[], path: string): string | undefined {
  const [name, action] = path.split(' ');
  const command = registered.find((each) => each.name === name);
  const actions = command?.options?.filter(({ type }) => type === OptionType.Subcommand) ?? [];
  return (action ? actions.some((each) => each.name === action) : actions.length === 0) ? command?.id : undefined;
}

/** What the user filled in, and in which option they are still typing. */
export function inputOf(data: {
  name: string;
  options?: APIApplicationCommandInteractionDataOption[];
}): Structured & { focused?: string } {
  const [first] = data.options ?? [];
  const action = first?.type === OptionType.Subcommand ? first : undefined;
  // The value of an attachment is its id. The file itself travels beside the options.
  const options = ((action ?? data).options ?? []).filter(({ type }) => type !== OptionType.Attachment);
  return {
    command: data.name,
    action: action?.name,
    values: Object.fromEntries(options.flatMap((each) => ('value' in each ? [[each.name, String(each.value)]] : []))),
    focused: options.find((each) => 'focused' in each && each.focused)?.name,
  };
}
