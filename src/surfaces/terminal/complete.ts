import { COMMANDS } from '../../../commands/index.ts';
import { optionsOf } from '../../core/command.ts';
import { TOPICS } from '../../features/help/help.ts';
import type { Market } from '../../market/market.ts';
import { ASSET_TYPES } from '../../scoring/registry.ts';
import { PREFERENCES } from '../../scoring/settings.ts';
import { findCommand } from '../chat/invocation.ts';

const CRITERIA: readonly string[] = [
  ...new Set(ASSET_TYPES.flatMap((type) => Object.keys(type.criteria))),
  ...PREFERENCES,
];

async function candidates(market: Market, earlier: readonly string[], word: string): Promise<string[]> {
  const [name, second = ''] = earlier;
  if (name === undefined)
    return COMMANDS.map((command) => `${word === '' || word.startsWith('/') ? '/' : ''}${command.name} `);
  const command = findCommand(name);
  if (!command) return [];
  if (command.name === 'help')
    return earlier.length > 1 ? [] : [...COMMANDS.map((each) => each.name), ...TOPICS].map((topic) => `${topic} `);
  const action = command.actions.find((each) => each.name === '' || each.name === second.toLowerCase());
  if (!action) return command.actions.map((each) => `${each.name} `);
  // Every reply in the terminal is private already.
  const options = optionsOf(action).filter((option) => option.name !== 'private');
  const named = options.flatMap(({ name, kind, choices, position, complete: goOn }) => {
    if (goOn && word.startsWith(`${name}=`))
      return goOn(word.slice(name.length + 1), second).map((each) => `${name}=${each}`);
    // A condition needs no `where=` before it.
    if (goOn && name === 'where' && word !== '') return goOn(word, second);
    if (kind === 'criteria') return CRITERIA.map((criterion) => `${criterion}=`);
    if (position) return choices?.map((choice) => `${choice} `) ?? [];
    const values = word.includes('=') ? (choices ?? (kind === 'flag' ? ['true', 'false'] : [])) : [];
    return values.length > 0 ? values.map((value) => `${name}=${value} `) : [`${name}=`];
  });
  const isFirst = earlier.length === (action.name ? 2 : 1);
  const takesSymbol = options.some(({ kind }) => kind === 'symbols' || (kind === 'symbol' && isFirst));
  if (!takesSymbol || word.includes('=')) return named;
  return [...(await market.suggest(word)).map(({ symbol }) => `${symbol} `), ...(isFirst ? [] : named)];
}

/** What could finish the last word of `line`, and that word, as readline wants them. */
export async function complete(market: Market, line: string): Promise<[string[], string]> {
  const words = line.trimStart().split(/\s+/);
  const word = words.pop() ?? '';
  // readline replaces the word only with what starts as it does, so the typed letters keep their case.
  const found = (await candidates(market, words, word))
    .filter((each) => each.toLowerCase().startsWith(word.toLowerCase()))
    .map((each) => word + (/[a-z]$/.test(word) ? each.toLowerCase() : each).slice(word.length));
  return [[...new Set(found)], word];
}
