import { COMMANDS } from '../../../commands/index.ts';
import type { Action, Args, Command, Commands, Invocation, Option } from '../../core/command.ts';
import { optionsOf, usage } from '../../core/command.ts';
import { isPrivate } from '../../core/perform.ts';
import { inputOf } from '../../core/perform-command.ts';
import { isPreference, ownersOf, unknownCriterion } from '../../input/criteria.ts';
import { keyOf, parseChoice, parseDate, parseFlag, reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { count, quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { strayWord, unknownAction, unknownCommand, unknownOption } from './mistakes.ts';
import { commandMeantBy } from './synonyms.ts';

/** Words and `name=value` pairs, as typed. */
interface Word {
  name?: string;
  value: string;
  quoted: boolean;
}

// Phones turn straight quotes into curly ones, and two hyphens into a dash.
const WORD = /(?:(?:--|—|–)([a-z][\w-]*)(?:=|(?=\s|$))|([a-z][\w-]*) ?= ?(?![\w-]+=))?(?:["“„]([^"“”]*)["”“]|(\S*))/giy;

function splitWords(text: string): Word[] {
  const words: Word[] = [];
  const line = text.replace(/\s+/g, ' ').trim();
  for (let at = 0; at < line.length; at = Math.max(at + 1, WORD.lastIndex)) {
    if (line[at] === ' ') at++;
    WORD.lastIndex = at;
    const [, dashed, name = dashed, inQuotes, bare = ''] = WORD.exec(line) ?? [];
    words.push({ name, value: inQuotes ?? bare, quoted: inQuotes !== undefined });
  }
  return words;
}

/** A command as a platform with typed options delivers it. */
export interface Structured {
  command: string;
  action?: string;
  values: Readonly<Record<string, string>>;
}

export const findCommand = (name: string): Command | undefined =>
  COMMANDS.find((command) => command.name === name.toLowerCase().replace(/^\//, ''));

function commandNamed(name: string): Command {
  const command = findCommand(name);
  if (command) return command;
  throw unknownCommand(name);
}

function checkValue(option: Option, text: string): string {
  if (option.choices) return option.alias?.(text) ?? parseChoice(text, option.choices);
  if (option.kind === 'date') return parseDate(text);
  if (option.kind === 'flag') return String(parseFlag(text));
  if (option.kind === 'integer' && !/^\d{1,9}$/.test(text))
    throw new UserError(`${quoted(text)} is not a whole number`);
  return text;
}

function criteriaOf(text: string): Record<string, string> {
  const pairs = splitWords(text.replace(/[,;]\s*(?=[a-z][\w-]* ?=)/gi, ' ')).map(({ name, value }) => {
    if (!name) throw new UserError(`${quoted(value)} is not written name=value, as in min_roe=25%.`);
    return [keyOf(name.toLowerCase()), value] as const;
  });
  const twice = pairs.find(([name], i) => pairs.findIndex(([other]) => other === name) !== i);
  if (twice) throw new UserError(`${twice[0].slice(0, 60)} is given twice.`);
  return Object.fromEntries(pairs);
}

function bind(command: Command, action: Action, given: Readonly<Record<string, string>>): Invocation {
  const values = new Map<string, string>();
  let criteria: Record<string, string> = {};
  for (const option of optionsOf(action)) {
    const text = given[option.name]?.trim();
    if (text && option.kind === 'criteria') criteria = criteriaOf(text);
    else if (text)
      values.set(
        option.name,
        reading(option.name, () => checkValue(option, text)),
      );
    else if (option.required)
      throw new UserError(`${usage(command, action)} needs its ${option.name}. Try ${action.examples[0]}`);
  }
  const args: Args = {
    text: (name) => values.get(name),
    integer: (name) => (values.has(name) ? Number(values.get(name)) : undefined),
    flag: (name) => (values.has(name) ? values.get(name) === 'true' : undefined),
    criteria,
  };
  return { command, action, args };
}

const requote = ({ value, quoted }: Word): string => (quoted ? `"${value}"` : value);

/** Gives each word to its option: by name, else by position, else as more of the text just before it. */
function assign(
  command: Command,
  action: Action,
  words: readonly Word[],
  read: Readonly<Record<string, string>> = {},
): Record<string, string> {
  const options = optionsOf(action);
  const values: Record<string, string> = { ...read };
  const append = (name: string, text: string): void => {
    values[name] = values[name] ? `${values[name]} ${text}` : text;
  };
  const rest = options.find((option) => option.position === 'rest');
  const takesCriteria = options.some((option) => option.kind === 'criteria');
  const loose: string[] = [];
  let open: Option | undefined;

  const positional = (word: Word): void => {
    const next = options.find((option) => option.position === 'word' && values[option.name] === undefined);
    const isChoice = next?.choices?.includes(next.alias?.(word.value) ?? word.value.toLowerCase());
    if (open && !isChoice && (!values[open.name] || (open.kind === 'text' && !open.choices && !rest)))
      append(open.name, word.value);
    else if (action.readWords) loose.push(word.value);
    else if (next && (isChoice || !next.choices || rest?.kind !== 'symbols')) values[next.name] = word.value;
    else if (rest) append(rest.name, rest.kind === 'symbols' ? requote(word) : word.value);
    else throw strayWord(command, action, word.value);
  };

  const unread = [...words];
  for (let word = unread.shift(); word; word = unread.shift()) {
    const name = keyOf(word.name?.toLowerCase() ?? '');
    const option = options.find((each) => each.name === name);
    if (!word.name) positional(word);
    else if (option) {
      if (values[name] !== undefined && option.kind !== 'criteria') throw new UserError(`${name} is given twice.`);
      append(name, word.value || (option.kind === 'flag' ? 'true' : ''));
      open = option;
    } else if (rest && /^[XF]$/i.test(word.value)) append(rest.name, `${word.name}=${word.value}`);
    else if (takesCriteria) {
      if (!isPreference(name) && ownersOf(name, ASSET_TYPES).length === 0)
        throw unknownCriterion(
          name,
          ASSET_TYPES,
          options.map((each) => each.name),
        );
      // After `--min-roe`, the value is the next word.
      const value = word.value || (unread[0]?.name ? '' : (unread.shift()?.value ?? ''));
      append('criteria', `${name}="${value.replace(/[,;]$/, '')}"`);
      open = undefined;
    } else throw unknownOption(command, action, name);
  }
  for (const [name, value] of Object.entries(action.readWords?.(loose) ?? {})) {
    if ((values[name] ?? value) !== value) throw new UserError(`${name} is given twice.`);
    values[name] = value;
  }
  const empty = Object.keys(values).find((name) => values[name] === '');
  if (empty) throw new UserError(`${empty} needs a value.`);
  return values;
}

const PRIVATE_WORD = /(?:^|\s)private ?= ?(\w+)(?=\s|$)/i;

/** A file's rows stay as they were typed. The other options stand beside it on the first line, or alone on the last. */
function withFile(command: Command, action: Action, file: Option, text: string): Record<string, string> {
  const names = optionsOf(action).flatMap(({ name }) => (name === file.name ? [] : name));
  const pair = new RegExp(`(?<=^|\\s)(?:--|—|–)?(?:${names.join('|')})=(?:["“„][^"“”]*["”“]|\\S*)`, 'gi');
  const pairs: string[] = [];
  const rows = text.trimEnd().split('\n');
  const rest = rows.map((row, at) => {
    const hasOptions = at === 0 || (at === rows.length - 1 && row.replace(pair, '').trim() === '');
    if (hasOptions) pairs.push(...(row.match(pair) ?? []));
    return hasOptions ? row.replace(pair, '') : row;
  });
  const options = pairs.length > 0 ? assign(command, action, splitWords(pairs.join(' '))) : {};
  return { ...options, [file.name]: rest.join('\n') };
}

function parseText(text: string): Invocation {
  const [, name = '', tail = ''] = /^\s*(\S*)\s*([\s\S]*)$/.exec(text) ?? [];
  const meant = findCommand(name) ? undefined : commandMeantBy(name);
  if (meant) return parseText(`/${meant} ${tail}`);
  const command = commandNamed(name);
  const [first] = command.actions;
  if (/^(--help|-h)$/i.test(tail.trim())) return parseText(`/help ${command.name}`);
  // A question is prose, where `=` and quotes mean nothing.
  if (!first.operation)
    return bind(command, first, {
      question: tail.replace(PRIVATE_WORD, ''),
      private: PRIVATE_WORD.exec(tail)?.[1] ?? '',
    });
  const { rest, values } = first.readText?.(tail) ?? { rest: tail };
  const words = splitWords(rest);
  if (!first.name || !words[0] || words[0].name) return bind(command, first, assign(command, first, words, values));
  const action = actionNamed(command, words[0].value);
  const file = action.options.find(({ kind }) => kind === 'file');
  const afterName = tail.replace(/^\S+/, '');
  if (file) return bind(command, action, withFile(command, action, file, afterName));
  const own = action.readText?.(afterName);
  return bind(command, action, assign(command, action, own ? splitWords(own.rest) : words.slice(1), own?.values));
}

function actionNamed(command: Command, name: string): Action {
  const action = command.actions.find((each) => each.name === name.toLowerCase());
  if (action) return action;
  throw unknownAction(command, name);
}

export const textOf = (input: string | Structured): string =>
  typeof input === 'string'
    ? input
    : [`/${input.command}`, input.action, ...Object.values(input.values)].filter(Boolean).join(' ');

export function parseInvocation(input: string | Structured): Invocation {
  if (textOf(input).length > LIMITS.commandCharacters) {
    throw new UserError(`A command can be at most ${count(LIMITS.commandCharacters)} characters long.`);
  }
  if (typeof input === 'string') return parseText(input);
  const command = commandNamed(input.command);
  return bind(command, input.action ? actionNamed(command, input.action) : command.actions[0], input.values);
}

export const CHAT_COMMANDS: Commands = { all: COMMANDS, parse: parseInvocation };

/** Whether the command's reply is private, even unasked. */
export function isPrivateCall(invocation: Invocation): boolean {
  const { private: always = false, operation } = invocation.action;
  const input = inputOf(invocation);
  return (
    always || (operation !== undefined && (isPrivate(operation, input) || operation.repliesPrivately?.(input) === true))
  );
}
