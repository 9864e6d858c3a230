import { optionsOf } from '../../core/command.ts';
import type { Market } from '../../market/market.ts';
import { withTimeout } from '../../runtime/event-loop.ts';
import { findCommand, type Structured } from '../chat/invocation.ts';
import { MOST_CHOICES } from './commands.ts';

const CHOICE_CHARACTERS = 100;
/** Autocomplete cannot be deferred, and Discord waits 3 s. */
const PATIENCE_MS = 2000;

export async function choicesFor(
  market: Market,
  { command, action = '', values, focused = '' }: Structured & { focused?: string },
): Promise<{ name: string; value: string }[]> {
  const chosen = findCommand(command)?.actions.find(({ name }) => name === action);
  const option = chosen && optionsOf(chosen).find(({ name }) => name === focused);
  const several = option?.kind === 'symbols';
  const typed = values[focused] ?? '';
  if (typed.length > CHOICE_CHARACTERS) return [];
  if (option?.complete) {
    const fitting = option.complete(typed, values.type).filter((value) => value.length <= CHOICE_CHARACTERS);
    return fitting.slice(0, MOST_CHOICES).map((value) => ({ name: value, value }));
  }
  // With commas, the last entry may be a name of several words.
  const earlier = several ? ((/^.*[,;]\s*/.exec(typed) ?? /^.*\s/.exec(typed))?.[0] ?? '') : '';
  const assets = await withTimeout(market.suggest(typed.slice(earlier.length), values.type), PATIENCE_MS, []);
  return assets
    .map(({ symbol, name, type }) => {
      const shared = assets.some((other) => other.symbol === symbol && other.type !== type);
      const value = `${earlier}${shared ? `${type}:` : ''}${symbol}`;
      // Discord puts the chosen label in the input box, so for a list the label must be the text to go on typing from.
      const label = several ? value : `${symbol} · ${name} (${type})`;
      return { name: label.slice(0, CHOICE_CHARACTERS).replace(/\p{Cs}/gu, ''), value };
    })
    .filter(({ value }) => value.length <= CHOICE_CHARACTERS)
    .slice(0, MOST_CHOICES);
}
