import { editDistance } from '../../../input/spelling.ts';
import { largestFirst, plainName } from '../../../market/directory.ts';
import { builtInDirectory, type Lexicon } from '../../../market/lexicon.ts';
import type { Market } from '../../../market/market.ts';
import { mentionsIn } from '../../../market/mentions.ts';
import type { Asset } from '../../../market/provider.ts';
import { isIndex } from '../../../market/ungraded.ts';
import { isQuestionWord, standardWord } from './words.ts';

/** Words of a question that name an asset, or stand where one would. */
export interface Subject {
  at: number;
  length: number;
  text: string;
  /** Set where the words leave no doubt. */
  asset?: Asset;
  /** Otherwise, what they may mean. There are none for a name that is unknown here. */
  candidates: Asset[];
}

/** Each of these can cost a vendor's request. */
const MOST_LOOKUPS = 4;
const MOST_CANDIDATES = 3;
/** An asset this large, in USD, is meant by its ticker in lower case, where the sentence needs an asset. */
const KNOWN_SIZE = 2e9;

const JOINS = /^(vs|or|and|,|\/|&|than|against|over|between|compare)$/;
const LEADS =
  /^(|is|was|are|about|on|of|for|does|did|do|has|will|would|buy|buying|sell|hold|holding|own|add|watch|track|remove|unwatch|drop|grade|score|rate|check|in|into|to|with|if|when|why|like|from|[.?!:]|.*%|.* is)$/;
/** What follows an asset that is the subject of a question, and seldom follows the same word as plain English. */
const FOLLOWS =
  /^(|'s|[.?!,]|vs|or|a|an|any|stock|shares|still|good|worth|doing|do|done|to|from|overvalued|undervalued|safe|up|down|pays?|price|trading|returns?|performance|holdings|dividends?|earnings)$/;
const DETERMINERS = /^(a|an|any|its|their|no|some|wide|big|real|good|strong)$/;
/** Even in capitals these are jargon or emphasis far more often than tickers. */
const NEVER_TICKERS =
  /^(a|i|ai|am|are|be|by|can|ceo|dd|do|eps|etf|eu|ev|for|go|good|has|he|imo|ipo|ir|ira|is|me|my|news|or|pe|peg|roe|rsi|so|the|to|uk|up|us|usa|usd|you|ytd|ter|aum|vix)$/;
/** In lower case, only these of the everyday words are worth asking about as tickers. */
const WORD_TICKERS = /^(cost|cat|low|key|fast|ball|pm|gm|ice|hood|coin|link|dot|near|dash|yum|tap|net|ups|ms)$/;

/** A metal is not graded, but its largest fund may be what is meant. */
const METAL_FUNDS: ReadonlyMap<string, string> = new Map([
  ['gold', 'etf:GLD'],
  ['silver', 'etf:SLV'],
]);

/** The words around one word of a question. */
interface Place {
  word: string;
  before: string;
  after: string;
  /** It stands in a list with an asset, as in "COST or WMT". */
  listed: boolean;
  /** It is one side of "vs". */
  opposed: boolean;
}

type Meaning = Pick<Subject, 'asset' | 'candidates'>;

const sure = (asset: Asset): Meaning => ({ asset, candidates: [] });
const isCapitals = (word: string): boolean => /^[A-Z][A-Z.-]*$/.test(word);
const isKnown = (asset: Asset): boolean =>
  (asset.size ?? 0) >= KNOWN_SIZE ||
  builtInDirectory()
    .withCode(asset.symbol)
    .some(({ id }) => id === asset.id);

/** "Why is Tesla a D?" is not about Dominion, but "is F a buy?" is about Ford. */
function isGradeLetter({ word, before, after, listed, opposed }: Place, alone: boolean): boolean {
  if (!/^[A-F]$/i.test(word)) return false;
  const isMarked =
    /^(an?|only|just|rated|graded|grade|class|plan|series)$/.test(before) ||
    /^(grades?|rated|graded|ratings?|tier|stocks|means?)$/.test(after);
  return isMarked || word === word.toLowerCase() || !(alone || listed || opposed);
}

/** An everyday word is an asset in capitals or opposite another asset. In lower case it is at most worth asking about. */
async function everydayMeaning(
  place: Place,
  alone: boolean,
  lexicon: Lexicon,
  market: Market,
): Promise<Meaning | undefined> {
  const { word, before, after, listed, opposed } = place;
  const lower = word.toLowerCase();
  const named = lower.length > 3 ? lexicon.withName(word) : undefined;
  const coded = isCapitals(word) || WORD_TICKERS.test(lower) ? lexicon.withSymbol(word) : undefined;
  const fund = METAL_FUNDS.get(lower);
  if (fund && (listed || opposed || (alone && FOLLOWS.test(after))))
    return { candidates: [await market.lookUp(fund)].filter((each) => each !== undefined) };
  const known = isCapitals(word) ? (coded ?? named) : (named ?? coded);
  const isFramed = LEADS.test(before) && (FOLLOWS.test(after) || isCapitals(word));
  if (NEVER_TICKERS.test(lower) || !known || !isKnown(known)) return undefined;
  if (!(listed || opposed || (alone && isFramed))) return undefined;
  const asset = await market.lookUp(known.id);
  if (!asset) return undefined;
  // "Is IT good?" and "buy NOW?" may be emphasis.
  const isEmphasis = /^(it|now|all|on|well)$/.test(lower) && !listed && !/^(a|'s|stock|vs)$/.test(after);
  const isPlain =
    opposed || (isCapitals(word) && !isEmphasis) || (known === named && (listed || /^('s|stock)$/.test(after)));
  return isPlain ? sure(asset) : { candidates: [asset] };
}

/** The assets whose ticker or name is a slip away from the word, or whose name starts with it. */
async function resembling(word: string, market: Market): Promise<Asset[]> {
  const lower = word.toLowerCase();
  const slips = lower.length > 6 ? 2 : 1;
  const isNear = ({ symbol, name }: Asset): boolean => {
    const [first = ''] = plainName(name).split(' ');
    return (
      (lower.length > 3 && editDistance(lower, symbol.toLowerCase()) <= 1) ||
      first === lower ||
      (lower.length > 3 && first[0] === lower[0] && editDistance(lower, first) <= slips)
    );
  };
  const suggested = await market.suggest(word);
  const near = [...suggested, ...builtInDirectory().assets].filter((asset) => isNear(asset) && isKnown(asset));
  return near
    .filter((asset, i) => near.findIndex(({ id }) => id === asset.id) === i)
    .sort(largestFirst)
    .slice(0, MOST_CANDIDATES);
}

/** People leave the apostrophe out of "nvdas" and "teslas". */
async function possessor(word: string, market: Market): Promise<Asset | undefined> {
  const stem = /^(.{3,})s$/.exec(word)?.[1];
  return stem && !isQuestionWord(stem) ? market.lookUp(stem) : undefined;
}

async function strangerMeaning({ word }: Place, market: Market): Promise<Meaning> {
  const asset = (await market.lookUp(word)) ?? (await possessor(word, market));
  if (!asset) return { candidates: await resembling(word, market) };
  const spelled = [word.toLowerCase(), word.toLowerCase().replace(/s$/, '')];
  const isTicker = spelled.includes(asset.symbol.toLowerCase().replace(/\..*/, ''));
  const isName = spelled.includes(plainName(asset.name).replace(/ .*/, ''));
  const isPlain = (isKnown(asset) && (isTicker || isName)) || (isTicker && !/[aeiou]/.test(word));
  return isPlain || plainName(asset.name) === plainName(word) ? sure(asset) : { candidates: [asset] };
}

const SHOUTED_SLANG = /^(RN|TLDR|ASAP|DIV)$/;

/** "Apple Hospitality" and "apple pie" are not Apple. `others` is how many words the question has beside the name. */
function continuesName(next: string | undefined, others: number, lexicon: Lexicon): boolean {
  if (!next || !/^[A-Za-z][a-z]{2,}$/.test(next) || standardWord(next).split(' ').every(isQuestionWord)) return false;
  return (
    (others === 1 || /^[A-Z]/.test(next)) && !lexicon.withName(next) && (others === 1 || !lexicon.withSymbol(next))
  );
}

async function plainSubjects(tokens: readonly string[], lexicon: Lexicon, market: Market): Promise<Subject[]> {
  const found: Subject[] = [];
  for (const { asset, text } of await mentionsIn(tokens.join(' ').replaceAll(" 's", ' ;'), market)) {
    const { length } = text.split(' ');
    tokens.forEach((_, at) => {
      if (tokens.slice(at, at + length).join(' ') !== text) return;
      // What an asset has, as in "Apple's PEG" or "its MA", is not another asset.
      if (isCapitals(text) && /^('s|its|their)$/i.test(tokens[at - 1] ?? '')) return;
      const isLoose = /^[a-z]+$/.test(text);
      // "A moat" and "any upside" are words, although funds have those tickers.
      const isWord = isQuestionWord(text) || (!lexicon.withName(text) && DETERMINERS.test(tokens[at - 1] ?? ''));
      if ((isLoose && isWord) || SHOUTED_SLANG.test(text)) return;
      const isPart = !isCapitals(text) && continuesName(tokens[at + length], tokens.length - length, lexicon);
      found.push({ at, length, text, ...(isPart ? { candidates: [asset] } : sure(asset)) });
    });
  }
  return found;
}

const INDEX_WORDS = 3;

function indexPlaces(tokens: readonly string[]): Set<number> {
  const places = new Set<number>();
  tokens.forEach((_, at) => {
    for (let length = 1; length <= INDEX_WORDS; length++) {
      const words = tokens.slice(at, at + length);
      if (words.every((word) => /\w/.test(word)) && isIndex(words.join(' ')))
        words.forEach((_word, i) => void places.add(at + i));
    }
  });
  return places;
}

/** What a question is about, in order: the assets that it plainly names, and the words that stand where an asset would. */
export async function subjectsOf(tokens: readonly string[], lexicon: Lexicon, market: Market): Promise<Subject[]> {
  const subjects = await plainSubjects(tokens, lexicon, market);
  const words = tokens.map(standardWord);
  const indices = indexPlaces(tokens);
  const covering = (at: number): Subject | undefined =>
    subjects.find((each) => at >= each.at && at < each.at + each.length);
  let lookups = 0;
  // Unusual words go first, since an everyday word counts only beside an asset or where there is none.
  for (const everyday of [false, true]) {
    for (const [at, word] of tokens.entries()) {
      const isPlainWord = (words[at] ?? '').split(' ').every(isQuestionWord);
      if (covering(at) || indices.has(at) || !/^\$?\p{L}[\p{L}.&'-]*$/u.test(word) || isPlainWord !== everyday)
        continue;
      const [before = '', after = ''] = [words[at - 1], words[at + 1]];
      const listed = [-1, 1].some(
        (side) =>
          (JOINS.test(words[at + side] ?? '') && covering(at + 2 * side)?.asset) ||
          (word.length > 1 && word.length < 6 && !everyday && covering(at + side)?.asset && lexicon.withSymbol(word)),
      );
      const place = { word, before, after, listed, opposed: before === 'vs' || after === 'vs' };
      const alone = !subjects.some(({ asset }) => asset);
      if (isGradeLetter(place, alone) || /^('s|its|their)$/.test(before)) continue;
      const isNamed = /^[$A-Z]/.test(word) && (at > 0 || isCapitals(word));
      const isOpen = subjects.length === 0 && (LEADS.test(before) || after === "'s");
      const isTicker = !/[aeiouy]/.test(word) && lexicon.withSymbol(word) !== undefined;
      const isWanted =
        listed || place.opposed || isNamed || isOpen || isTicker || (subjects.length === 0 && after === 'or');
      const meaning = everyday
        ? await everydayMeaning(place, alone, lexicon, market)
        : isWanted && lookups++ < MOST_LOOKUPS && (await strangerMeaning(place, market));
      if (!meaning) continue;
      const isPart = !isCapitals(word) && continuesName(tokens[at + 1], tokens.length - 1, lexicon);
      subjects.push({
        at,
        length: 1,
        text: word,
        ...(meaning.asset && isPart ? { candidates: [meaning.asset] } : meaning),
      });
    }
  }
  return subjects.sort((a, b) => a.at - b.at);
}
