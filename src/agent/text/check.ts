// What code can know about a text without understanding it. Whether its words are true is left to the review.
import { unique } from '../../lib/collections.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { FactBook } from '../fact-book.ts';
import { looksLikeCall } from '../models/text-calls.ts';
import { CITATION, citationsIn, escaped, type Sentence } from './sentences.ts';
import { factsIn } from './write-out.ts';

export interface Fault {
  /** For the model. */
  repair: string;
  /** For the user, and so without anything that the model wrote. */
  reason: string;
}

const LINK = /\b[a-z]{2,10}:\/\/|\bwww\.|\]\(|\b[a-z0-9-]+\.(?:com|org|net|io|co|app|gg|xyz)\b/i;
const FIGURE = /\S*[\p{N}%‰]\S*/u;
// The hyphen in "B-rated" is no minus.
const SIGNED_GRADE =
  /(?<![A-Za-zÀ-ÿ\p{N}.&/$-])(?:[A-DFa-c] ?\+|[A-DF]-(?![A-Za-z])|[A-DFa-c][ -](?:[Pp]lus|[Mm]inus)\b)/u;
/** An "A" that opens a sentence or a clause, before another word, is the article. */
const LETTER_GRADE =
  /(?<![A-Za-zÀ-ÿ\p{N}.&/$'-])(?!(?<=(?:^|: )["'(¿]*)A \p{L})[A-DF](?![A-Za-zÀ-ÿ\p{N}&'+/]|\.\p{L}|-(?!rated|grade))/u;
const TICKER = /(?<![A-Za-zÀ-ÿ0-9])[A-Z][A-Z0-9]+(?:\.[A-Z]{1,3}\b|-[A-Z]\b)?(?![A-Za-zÀ-ÿ0-9])/g;

/** Names of indexes, forms and spans of time, whose digits or letters are no figure of any asset. */
const NAMES =
  /\bS&P ?500|\bNasdaq[ -]100\b|\bRussell [123]000\b|\bClass [A-C]\b|\b401\(?k\)?|\b(?:10-[KQ]|8-K)\b|(?<![\d.,])\b\d{1,3}-(?:day|week|month|year)\b(?!-)/g;

/** Capitals that analysts write and that are not meant as tickers. */
const ABBREVIATIONS: ReadonlySet<string> = new Set(
  `AI API APY AUM CAGR CEO CFO CH CHF CPI DCF DEFI DM EBIT EBITDA ECB EM EPS ESG ETF ETN ETP EU EUR EV FCF FED FOMC FX FY GAAP
   GBP GDP GPU IPO IRA ISIN IT KID KIID MACD NASDAQ NAV NFT NYSE OK PE PEG REIT ROA ROE ROI ROIC RSI SEC SMA TER TTM UCITS UK US
   USA USD UTC VIX YOY YTD FTSE MSCI BCE BIP BPA EE UU EEUU EUA EZB IA KBV KGV KI PER PIB UE`.split(/\s+/),
);

/** The model's own words, in one spelling, without its citations and without the names that could pass for figures. */
function ownWords({ text, mentions }: Sentence): string {
  const isName = (at: number): boolean => mentions.some(({ index, length }) => at >= index && at < index + length);
  return text
    .replace(/./gs, (character: string, at: number) => (isName(at) ? 'x' : character))
    .replace(CITATION, ' fact ')
    .replace(/ +/g, ' ')
    .normalize('NFKC')
    .replace(/[‘’]/g, "'")
    .replace(/[\u2010-\u2012\u2212]|(?<=\b[A-D])\u2013/g, '-')
    .replace(/(?<=(?:^| )\/[a-z]+ [^.\n]{0,60})\b[a-z_\d]+[=<>]+\S+/g, '')
    .replace(NAMES, 'name');
}

/** Words in capitals that neither a tool nor the user has named. A listing may be named without its exchange. */
function unknownTickers(words: string, book: FactBook, said: string): string[] {
  const tickersIn = (text: string): string[] => (text.match(TICKER) ?? []).map((word) => word.replace('-', '.'));
  const told = book.told.map(({ item }) => (typeof item === 'string' ? item : item.sentence));
  const known = [...told, ...book.assets.map(({ symbol }) => symbol), said.toUpperCase()].join(' ');
  const named = new Set(tickersIn(known).flatMap((word) => [word, ...word.split('.')]));
  return tickersIn(words.replace(/\$[a-z]+\b/g, (tag) => tag.toUpperCase())).filter(
    (word) => !named.has(word) && !ABBREVIATIONS.has(word),
  );
}

/** The symbols of assets that a sentence cites while it names only others. */
function misplaced({ text, mentions }: Sentence, book: FactBook): string[] {
  const named = book.assets.filter(({ id }) => mentions.some((mention) => mention.id === id));
  if (named.length === 0) return [];
  return factsIn(text, book).flatMap((fact) => {
    const owner = book.ownerOf(fact);
    // A fund's fact about one of its holdings is about both.
    const fits = named.some(
      ({ id, symbol }) =>
        id === owner?.id || (!fact.phrase && new RegExp(`\\b${escaped(symbol)}\\b`).test(fact.sentence)),
    );
    return owner && !fits ? [owner.symbol] : [];
  });
}

export const unknownCitations = (text: string, book: FactBook): string[] =>
  citationsIn(text)
    .filter((citation) => !book.factOf(citation))
    .map((citation) => `There is no fact ${citation} among those that a tool returned for this question.`);

/** What the model must mend before a sentence can be shown. `said` is the user's question, whose tickers it may repeat. */
export function faultsOfSentence(sentence: Sentence, book: FactBook, said: string): string[] {
  const words = ownWords(sentence);
  const typed = [FIGURE.exec(words)?.[0], (SIGNED_GRADE.exec(words) ?? LETTER_GRADE.exec(words))?.[0]];
  return [
    ...unknownCitations(sentence.text, book),
    ...typed.flatMap((found) => (found ? [`Do not type "${found}": cite a fact, or leave it out.`] : [])),
    ...unknownTickers(words, book, said).map((ticker) => `No tool gave the ticker "${ticker}".`),
    ...unique(misplaced(sentence, book)).map((symbol) => `A sentence that cites ${symbol} must name ${symbol}.`),
    ...(LINK.test(words) ? ['Leave out all links.'] : []),
    ...(/[{}]/.test(words) ? ['Close each citation, as in {AAPL.grade}.'] : []),
  ];
}

/** Why no part of a text can be used, if that is so. */
export function faultOfText(text: string): Fault | undefined {
  if (text.length > LIMITS.analysisCharacters)
    return { repair: 'That is far too long. Use a few short sentences.', reason: "the model's text was too long" };
  if (!looksLikeCall(text)) return undefined;
  return {
    repair: 'That is no valid tool call. Call a tool, or answer in words.',
    reason: "the model's tool call could not be read",
  };
}
