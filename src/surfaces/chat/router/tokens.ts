import { isEveryday } from '../../../market/vocabulary.ts';

const MARKUP = /https?:\/\/\S+|<[@#!:a][^\s<>]{1,200}>|:[a-z_]{2,64}:/g;
const TOKEN =
  /\$?\d[\d,]*(?:\.\d+)?(?:%|(?![\p{L}\p{N}-]))|\$?[\p{L}\p{N}]+(?:[.&'-][\p{L}\p{N}]+)*\+?|[<>]=?|[,;:.?!/&+]/gu;
const CONTRACTION = /^(what|how|why|who|it|let|that|there|here|he|where)'s$/i;

/** Phrases in which a company's name or a ticker is only a word. They are put in lower case before assets are sought. */
const IDIOMS =
  /\b(?:(?:price|analysts?'?s?) targets?|target price|news(?! corp)|(?:the|a) best buys?|[a-f][+-]? (?:grade|rated|graded)|cash flow|\d+[- ]?(?:day|d|week)? ?[SE]?MA|[SE]MA|MACD|ROIC|DCF|DRIP|HSA|TER|AUM|CAGR|VIX|FCF|EPS|PT)\b/gi;

/** The words and signs of a question. A possessive becomes a word of its own, unless `isName` says that it is part of a name. */
export function tokensOf(question: string, isName: (word: string) => boolean): string[] {
  const text = question
    .replace(MARKUP, ' ')
    .replace(/[’‘]/g, "'")
    .replace(/\bp\s?\/\s?e\b/gi, 'pe')
    .replace(/\bd\/e\b/gi, 'debt')
    .replace(/\bwatch list\b/gi, 'watchlist')
    .replace(/\b(year)-to-(date)\b|\b(long|short|all|52|\d+)-(term|time|week|month|year)/gi, (whole) =>
      whole.replaceAll('-', ' '),
    )
    .replace(IDIOMS, (idiom) => idiom.toLowerCase());
  const tokens: string[] = text.match(TOKEN) ?? [];
  // Where everything is in capitals, or every word starts with one, case does not tell a name from a word.
  const small = tokens.filter((token) => token.length > 1 && isEveryday(token));
  const isShouted =
    small.length > 1 &&
    !tokens.some((token) => /^[a-z]{3}/.test(token)) &&
    small.every((token) => /^[A-Z]/.test(token));
  return tokens
    .map((token) => (isShouted && (isEveryday(token) || !/[a-z]/.test(text)) ? token.toLowerCase() : token))
    .flatMap((token) =>
      /'s$/i.test(token) && !CONTRACTION.test(token) && !isName(token) ? [token.slice(0, -2), "'s"] : [token],
    );
}
