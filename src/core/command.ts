import type { UserError } from '../lib/errors.ts';
import type { Context, Operation } from './operation.ts';
import type { Performed } from './perform.ts';

export interface Option {
  name: string;
  /** At most 100 characters, which is Discord's limit. */
  description: string;
  /** `symbol` and `symbols` are completed as the user types. `criteria` takes every other `name=value` pair.
   * A `mention` is a role or group, and arrives as its id. A `file` is an upload, or in text all the rest, as typed. */
  kind: 'text' | 'symbol' | 'symbols' | 'criteria' | 'integer' | 'flag' | 'date' | 'mention' | 'file';
  choices?: readonly string[];
  /** Maps a synonym to the choice that it stands for. */
  alias?(word: string): string | undefined;
  /** Whole values that go on from what is typed so far. `type` is the asset type chosen, if any. */
  complete?(typed: string, type?: string): string[];
  required?: boolean;
  /** In text it needs no name: it is the next `word`, or the `rest` of the words. */
  position?: 'word' | 'rest';
}

/** Options that have been checked against their kinds. */
export interface Args {
  text(name: string): string | undefined;
  integer(name: string): number | undefined;
  flag(name: string): boolean | undefined;
  criteria: Readonly<Record<string, string>>;
}

/** A command, or one of its subcommands. */
export interface Action {
  /** Empty for a command that has no subcommands. */
  name: string;
  description: string;
  options: readonly Option[];
  examples: readonly string[];
  /** Rewrites typed text before it is split into words, where it has a syntax of its own. */
  readText?(text: string): { rest: string; values: Record<string, string> };
  /** Reads the words that have no option's name, as values by option. Without it, they are taken by position. */
  readWords?(words: readonly string[]): Record<string, string>;
  /** What it runs. A question has none: the model or the rules choose. */
  operation?: Operation;
  /** Another operation to run, where the options call for one. */
  instead?(args: Args, context: Context): Promise<Operation | undefined>;
  /** Each option goes to the operation's input under its own name. This gives the fields that differ from that. */
  input?(args: Args, context: Context): object | Promise<object>;
  /** Puts a better message on a failure of the operation, where the words that were typed explain it. */
  explain?(error: UserError, args: Args, context: Context): Promise<UserError | undefined>;
  /** The reply is private, though the operation does not demand that. */
  private?: boolean;
  /** The prompt that analyses a short card. Without one, the model is not called. */
  agent?(performed: Performed): string | undefined;
}

export interface Command {
  name: string;
  description: string;
  /** The first action is the default, which runs when no subcommand is given. */
  actions: readonly [Action, ...Action[]];
}

export function simpleCommand(name: string, action: Omit<Action, 'name'>): Command {
  return { name, description: action.description, actions: [{ ...action, name: '' }] };
}

export interface Invocation {
  command: Command;
  action: Action;
  args: Args;
}

/** The commands of a surface, for an operation that describes them. */
export interface Commands {
  all: readonly Command[];
  parse(text: string): Invocation;
}

const PRIVATE: Option = { name: 'private', description: 'Show the reply to you alone', kind: 'flag' };

/** An action's own options, and those that every action takes. */
export const optionsOf = (action: Action): Option[] => [...action.options, PRIVATE];

export function usage(command: Command, action: Action): string {
  const words = action.options.flatMap(({ name, position, required, choices }) => {
    const shown = choices && choices.length <= 5 ? choices.join('|') : name.toUpperCase();
    return position ? [required ? shown : `[${shown}]`] : [];
  });
  return [`/${command.name}`, action.name, ...words].filter(Boolean).join(' ');
}
