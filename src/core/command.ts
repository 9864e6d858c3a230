import type { Result } from '../tools/results.ts';
import type { Context, ToolOutput } from './operation.ts';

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
  list(name: string): string[];
  criteria: Readonly<Record<string, string>>;
}

export type Output = ToolOutput;

export interface Confirmation {
  question: string;
  consequence: string;
  /** The label of the button that goes ahead. */
  yes: string;
  /** The button that backs out. */
  no: { label: string; command: string };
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
  /** Whether the reply is private, even unasked. */
  private?(args: Args): boolean;
  /** What Discord and Slack ask before they run an action that has no options. It may throw, where there is nothing to ask about. */
  confirm?(context: Pick<Context, 'services' | 'scope'>): Promise<Confirmation>;
  /** The first tool call. A question has none: the model chooses. */
  run?(args: Args, context: Context): Promise<Output>;
  /** The prompt that analyses the result. Without one, the model is not called. */
  agent?(result: Result): string | undefined;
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
