import { mapSideBySide, pause } from '../runtime/event-loop.ts';
import { traitsOf } from '../scoring/registry.ts';
import type { Lexicon } from './lexicon.ts';
import { isOutage, type Market } from './market.ts';
import { withoutLabels } from './symbols.ts';
import { isIndex } from './ungraded.ts';
import { isNameWord } from './vocabulary.ts';

type Finder = Pick<Market, 'lexicon' | 'lookUp'>;

/** A word of a list, or several that make up a known name. */
interface Item {
  text: string;
  /** `marked` has quotes, `$` or a prefix, and stands alone. A `ticker` is in capitals. */
  form: 'marked' | 'ticker' | 'name' | 'word';
}

const TOKEN = /["“„]([^"“”]*)["”“]|[,;\n]|[^\s,;]+/g;
const TICKER = /^(?:\^?[A-Z0-9]{1,5}|[A-Z0-9]+[-./=@]\S+|[A-Z0-9]+USD[TC]?|[A-Z]*\d[A-Z0-9]*)[.?!]?$/;
const CONNECTIVE = /^(?:vs\.?|v\.|v\/s|versus|and|against|[&+/|-])$/i;
const SMALL_CONNECTIVE = /^(?:or|with|to|plus)$/;
const COURTESY = /(?:\s(?:to|from) (?:(?:my|the|our) )?(?:watch ?)?list)?(?:\s(?:please|pls))?[.!?]?$/i;
/** The comma in "Nike, Inc." does not end a name. */
const LEGAL_COMMA = /,(?= (?:Inc|Ltd|Corp|inc|ltd|corp)\b)/g;
/** A list may have this many words more than assets before it is too long to be worth looking up. */
const SPARE_WORDS = 10;

/** "Apple stock" and "sol coin" are one asset each. After anything but a coin, COIN is a ticker. */
function isTypeOf({ text }: Item, word: string, lexicon: Lexicon): boolean {
  if (word !== 'coin') return /^(?:stock|shares|token|etf)$/i.test(word);
  const known = lexicon.withSymbol(text) ?? lexicon.withName(text);
  return !known || traitsOf(known.type).onChain;
}

function formOf(word: string): Item['form'] {
  if (/^\$|:/.test(word)) return 'marked';
  return TICKER.test(word) && !isNameWord(word) ? 'ticker' : 'word';
}

/** In lower case, a word such as "gold" is likelier to be a part of a name than the ticker that it spells. */
const isFragment = (word: string): boolean => isNameWord(word) && word !== word.toUpperCase();

async function itemsOf(words: readonly string[], lexicon: Lexicon): Promise<Item[]> {
  const items: Item[] = [];
  for (let at = 0; at < words.length; ) {
    await pause();
    const length = lexicon.nameLength(words, at);
    const text = words.slice(at, at + length).join(' ');
    const last = items.at(-1);
    if (last && isTypeOf(last, text, lexicon)) Object.assign(last, { text: `${last.text} ${text}`, form: 'word' });
    else if (length > 1) items.push({ text, form: 'name' });
    else items.push({ text, form: formOf(text) });
    at += length;
  }
  return items;
}

/** V and OR are tickers too, so they join two assets only where the list reads that way. */
function joins(items: readonly Item[], at: number, comparing: boolean): boolean {
  const text = items[at]?.text ?? '';
  if (items.length > 1 && (CONNECTIVE.test(text) || SMALL_CONNECTIVE.test(text))) return true;
  const alternates =
    at % 2 === 1 && items.length % 2 === 1 && items.every((item, i) => i % 2 === 0 || item.text === text);
  if (text === 'OR') return alternates;
  const sides = [items[at - 1], items[at + 1]];
  if (text !== 'v' || sides.includes(undefined)) return false;
  return (comparing && alternates) || sides.every((side) => side?.text !== side?.text.toLowerCase());
}

async function isAsset(text: string, market: Finder): Promise<boolean> {
  try {
    return (await market.lookUp(text)) !== undefined;
  } catch (error) {
    if (isOutage(error)) return false;
    throw error;
  }
}

/**
 * Reads items that only spaces separate. A word that is no asset by itself may be a part of a name, so it is kept with
 * the words around it. They are then reported as unknown together, and none is taken for another asset.
 */
async function namesOf(items: readonly Item[], market: Finder, lexicon: Lexicon): Promise<string[]> {
  const texts = items.map(({ text }) => text);
  if (items.length < 2 || items.every(({ form }) => form !== 'word')) return texts;
  const isKnown = ({ text, form }: Item): boolean =>
    form !== 'word' || (!isFragment(text) && (isIndex(text) || !!(lexicon.withSymbol(text) ?? lexicon.withName(text))));
  if (items.every(isKnown)) return texts;
  if (await isAsset(texts.join(' '), market)) return [texts.join(' ')];
  const alone = await mapSideBySide(
    items,
    async (item) => isKnown(item) || (!isFragment(item.text) && isAsset(item.text, market)),
  );

  const runs: { texts: string[]; isWhole: boolean }[] = [];
  items.forEach(({ text, form }, at) => {
    const previous = items[at - 1];
    // A name may start or end with capitals, as GE Vernova and Bitcoin SV do.
    const isJoined = previous && ((form !== 'ticker' && previous.form !== 'ticker') || !alone[at] || !alone[at - 1]);
    const run = (isJoined && runs.pop()) || { texts: [], isWhole: false };
    runs.push({ texts: [...run.texts, text], isWhole: run.isWhole || !alone[at] });
  });
  return runs.flatMap((run) => (run.isWhole ? [run.texts.join(' ')] : run.texts));
}

/**
 * Splits a typed list into one text for each asset: "bank of america vs JPM" is two. `most` is the caller's limit, past
 * which nothing is looked up.
 */
export async function splitAssets(
  text: string,
  market: Finder,
  { most, comparing = false }: { most: number; comparing?: boolean },
): Promise<string[]> {
  const tidied = withoutLabels(text).replace(LEGAL_COMMA, '').replace(COURTESY, '');
  const tokens = [...tidied.matchAll(TOKEN)];
  const lexicon = await market.lexicon();
  const groups: Item[][] = [];
  let words: string[] = [];
  const endPart = async (): Promise<void> => {
    const items = await itemsOf(words, lexicon);
    groups.push([]);
    items.forEach((item, at) => {
      if (joins(items, at, comparing) || (tokens.length > 1 && CONNECTIVE.test(item.text))) groups.push([]);
      else if (item.form === 'marked') groups.push([item], []);
      else groups.at(-1)?.push(item);
    });
    words = [];
  };
  for (const [token, inQuotes] of tokens) {
    if (inQuotes !== undefined || /^[,;\n]$/.test(token)) await endPart();
    else words.push(token);
    if (inQuotes?.trim()) groups.push([{ text: inQuotes.trim(), form: 'marked' }]);
  }
  await endPart();
  if (groups.flat().length > most + SPARE_WORDS) return groups.flat().map((item) => item.text);
  return (await mapSideBySide(groups, (group) => namesOf(group, market, lexicon))).flat();
}
