import { unique } from '../../lib/collections.ts';
import { LIMITS } from '../../lib/limits.ts';
import type { FactBook } from '../fact-book.ts';
import { looksLikeCall } from '../models/text-calls.ts';
import { CITATION, citationsIn } from './citations.ts';
import { ABBREVIATIONS, CLAIM_RULES, DISCLAIMER, TERMS } from './claims.ts';

export interface Fault {
  /** For the model. */
  repair: string;
  /** For the user, and so without anything that the model wrote. */
  reason: string;
}

const MOST_NAMED = 6;
const LINK = /\b[a-z]{2,10}:\/\/|\bwww\.|\]\(|\b[a-z0-9-]+\.(?:com|org|net|io|co|app|gg|xyz)\b/i;
/** A citation is a whole sentence. After one of these words, the model meant it as a bare value for a subject of its own. */
const AS_VALUE = new RegExp(
  `\\b(?:is|are|was|were|of|at|by|up|down|to|about|an?|the|has|have|its|scores|yields|charges|pays|gets) +${CITATION.source}`,
  'i',
);
const CLAUSE_END =
  /(?<=[.!?;:\n])\s+|\s[-–—]\s|—|,? \b(?:but|though|although|however|because|yet)\b|, (?=and |so |you |it |I )/i;
/** Stands for an asset's name or symbol in the text that is checked. */
const ASSET = 'it';
const SUBJECT = /\b(?:it|its|they|their|both|former|latter|shares|price|stock|fund|coin|company|market)\b/i;
const PROPER_NAME = /(?<=[a-z,] )\p{Lu}\p{L}|^\p{Lu}\p{L}+(?:'s| (?:has|is|was|pays|beats|rose|fell))/u;
const COMPANY_SUFFIX = /,? (?:Inc|Corp(?:oration)?|Co(?:mpany)?|Ltd|plc|N\.?V|S\.?A|AG|SE)\b.*$/i;

// The hyphen in "B-rated" is no minus.
const SIGNED_GRADE =
  /(?<![A-Za-zÀ-ÿ\p{N}.&/$-])(?:[A-DFa-c] ?\+|[A-DF]-(?![A-Za-z])|[A-DFa-c][ -](?:[Pp]lus|[Mm]inus)\b)/u;
const LETTER_GRADE = /(?<![A-Za-zÀ-ÿ\p{N}.&/$'-])[A-DF](?![A-Za-zÀ-ÿ\p{N}&'+]|\.\p{L}|-(?!rated|grade))/gu;
const TICKER = /(?<![A-Za-zÀ-ÿ0-9])[A-Z][A-Z0-9]+(?:\.[A-Z]{1,3}\b|-[A-Z]\b)?(?![A-Za-zÀ-ÿ0-9])/g;

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** The model's own words, in one spelling, without its citations and without the names that could pass for claims. */
function ownWords(text: string, book: FactBook): string {
  let words = text
    .replace(CITATION, '. ')
    .normalize('NFKC')
    .replace(/[‘’]/g, "'")
    .replace(/[\u2010-\u2012\u2212]|(?<=\b[A-D])\u2013/g, '-')
    .replace(/(?<=\/[a-z]+ [^.\n]{0,60})\b[a-z_\d]+[=<>]+\S+/g, '');
  for (const { symbol, name } of book.assets) {
    const names = [name, name.replace(COMPANY_SUFFIX, ''), symbol].filter(
      (each) => each.length > 1 && /\p{L}/u.test(each),
    );
    if (names.length > 0)
      words = words.replace(new RegExp(`(?<![\\w.])\\$?(?:${names.map(escaped).join('|')})(?![\\w+])`, 'g'), ASSET);
  }
  return TERMS.reduce((rest, term) => rest.replace(term, 'term'), words);
}

function gradeIn(words: string, book: FactBook): string | undefined {
  const isGrade = ({ 0: letter, index }: RegExpExecArray): boolean => {
    const [before, after] = [words.slice(Math.max(0, index - 12), index), words.slice(index + 1)];
    if (/\b(?:an?|grade[sd]?|rated|is|gets|earns):? $/i.test(before)) return true;
    const isArticle =
      letter === 'A' &&
      /(?:^|[.!?:\n])[\s"'(•¿-]*$/.test(before) &&
      /^ (?!grade for|rating for|for\b)[^(\s]/.test(after);
    return !isArticle && !book.assets.some(({ symbol }) => symbol === letter);
  };
  return (SIGNED_GRADE.exec(words) ?? [...words.matchAll(LETTER_GRADE)].find(isGrade))?.[0];
}

function claimsIn(words: string): string[] {
  const clauses = words.split(CLAUSE_END);
  const asserted = clauses
    .filter((clause) => !clause.trimEnd().endsWith('?'))
    .map((clause) => clause.slice(0, DISCLAIMER.exec(clause)?.index));
  const hasSubject = (clause: string): boolean => SUBJECT.test(clause) || PROPER_NAME.test(clause.trim());
  return CLAIM_RULES.flatMap(({ what, pattern, deniable, needsSubject }) =>
    (deniable ? asserted : clauses).flatMap((clause) => {
      const found = needsSubject && !hasSubject(clause) ? undefined : pattern.exec(clause)?.[0];
      return found ? [`${what} ("${found.replace(/[.,]$/, '')}")`] : [];
    }),
  );
}

/** Words in capitals that neither a tool nor the user has named. A listing may be named without its exchange. */
function unknownTickers(words: string, known: string): string[] {
  const tickersIn = (text: string): string[] => (text.match(TICKER) ?? []).map((word) => word.replace('-', '.'));
  const named = new Set(tickersIn(known).flatMap((word) => [word, ...word.split('.')]));
  return tickersIn(words.replace(/\$[a-z]+\b/g, (tag) => tag.toUpperCase())).filter(
    (word) => !named.has(word) && !ABBREVIATIONS.has(word),
  );
}

const isAmiss = (repair: string): Fault => ({
  repair,
  reason: "the model's text made claims of its own, and cited no facts",
});

export function unknownCitations(text: string, book: FactBook): Fault | undefined {
  const unknown = citationsIn(text).filter((citation) => !book.sentenceOf(citation));
  if (unknown.length === 0) return undefined;
  return isAmiss(
    `There is no fact ${unknown.slice(0, MOST_NAMED).join(', ')}. Cite only facts that a tool has returned for this question.`,
  );
}

/** Why a text cannot be shown, if it cannot. `said` is the user's question, whose tickers the model may repeat. */
export function findFault(text: string, book: FactBook, said: string): Fault | undefined {
  if (text.length > LIMITS.analysisCharacters)
    return { repair: 'That is far too long. Use a few short sentences.', reason: "the model's text was too long" };
  if (looksLikeCall(text))
    return {
      repair: 'That is no valid tool call. Call a tool, or answer in words.',
      reason: "the model's tool call could not be read",
    };
  const words = ownWords(text, book);
  if (LINK.test(words)) return { repair: 'Leave out all links.', reason: "the model's text held a link" };

  const grade = gradeIn(words, book);
  const claims = unique([
    ...(grade ? [`a grade ("${grade}")`] : []),
    ...claimsIn(words),
    ...unknownTickers(words, `${book.told} ${said.toUpperCase()}`).map(
      (ticker) => `a ticker that no tool gave ("${ticker}")`,
    ),
  ]);
  const misplaced = AS_VALUE.exec(text)?.[0];
  const repairs = [
    unknownCitations(text, book)?.repair,
    claims.length > 0 &&
      `Do not type ${claims.slice(0, MOST_NAMED).join('; ')}. Cite a fact in its place, or leave it out.`,
    misplaced && `A citation becomes a whole sentence, so "${misplaced}" does not read. Let it stand alone.`,
    /[{}]/.test(words) && 'Close each citation, as in {AAPL.grade}.',
  ].filter(Boolean);
  return repairs.length > 0 ? isAmiss(repairs.join(' ')) : undefined;
}
