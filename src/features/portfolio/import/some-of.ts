import { count, listed } from '../../../lib/format.ts';

const MOST_NAMED = 6;

/** A list that stays short, as in "KO, PEP and 40 more". */
export const someOf = (items: readonly string[]): string =>
  listed(
    items.length > MOST_NAMED ? [...items.slice(0, MOST_NAMED), `${count(items.length - MOST_NAMED)} more`] : items,
  );
