import { COMMANDS } from '../../../commands/index.ts';
import type { Action, Command } from '../../core/command.ts';
import { optionsOf, usage } from '../../core/command.ts';
import { isPreference, ownersOf } from '../../input/criteria.ts';
import { didYouMean } from '../../input/spelling.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, quoted } from '../../lib/format.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';

/** Words that people use for a subcommand. They are only suggested, since a guess could change what is stored. */
const OTHER_WORDS: Readonly<Record<string, readonly string[]>> = {
  remove: ['delete', 'del', 'rm', 'drop', 'sell'],
  add: ['buy', 'new'],
  show: ['list', 'view', 'status'],
  list: ['show', 'view', 'ls'],
  pause: ['off', 'stop', 'mute'],
  resume: ['on', 'start', 'unmute'],
  reset: ['clear', 'default'],
};

export function unknownCommand(name: string): UserError {
  const typed = name.toLowerCase().replace(/^\//, '');
  const names = COMMANDS.map((each) => each.name);
  const within = names.find((each) => each.length > 4 && typed.includes(each));
  const hint = didYouMean(typed, names, '/') || (within ? ` Did you mean /${within}?` : ' /help lists them.');
  return new UserError(`${quoted(name)} is not a command.${hint}`);
}

export function unknownAction({ name, actions }: Command, word: string): UserError {
  const typed = word.toLowerCase();
  const names = actions.map((each) => each.name);
  const meant = names.find((each) => OTHER_WORDS[each]?.includes(typed));
  const adding = names.includes('add') && /^[A-Z][A-Z.-]{0,7}$/.test(word) ? ` Did you mean /${name} add ${word}?` : '';
  const hint = meant ? ` Did you mean /${name} ${meant}?` : didYouMean(typed, names, `/${name} `) || adding;
  return new UserError(`/${name} takes ${listed(names, 'or')}, not ${quoted(word)}.${hint}`);
}

export function unknownOption(command: Command, action: Action, name: string): UserError {
  const isCriterion = isPreference(name) || ownersOf(name, ASSET_TYPES).length > 0;
  const owner = command.actions.find(({ options }) =>
    options.some((each) => each.name === name || (isCriterion && each.kind === 'criteria')),
  );
  if (owner) return new UserError(`${name} goes with /${command.name} ${owner.name}. Try ${owner.examples[0]}`);
  const names = optionsOf(action).map((each) => each.name);
  return new UserError(
    `/${command.name} has no option ${quoted(name)}.${didYouMean(name, names) || ` It takes ${listed(names)}.`}`,
  );
}

export function strayWord(command: Command, action: Action, word: string): UserError {
  const inQuotes = action.options.some(({ kind, position }) => kind === 'symbol' && position === 'word');
  const names = inQuotes ? ', and a name of several words goes in quotes' : '';
  return new UserError(
    `${usage(command, action)} has no place for ${quoted(word)}. Options are written name=value${names}; see /help ${command.name}.`,
  );
}
