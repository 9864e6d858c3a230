import { LIMITS } from '../../lib/limits.ts';
import { dateSupports, takeDates, type WrittenDate } from './dates.ts';
import { type Figure, figureSupports, takeFigures } from './figures.ts';
import { takeGrades, tickersIn, withoutTerms } from './names.ts';
import { withDigits } from './spelled.ts';

/** All that the model may quote. */
export interface Evidence {
  /** The user's words. */
  said: readonly string[];
  /** What tools returned. */
  results: readonly string[];
}

export interface Fault {
  /** For the model. */
  repair: string;
  /** For the user, and so without anything that the model wrote. */
  reason: string;
}

interface Claims {
  dates: WrittenDate[];
  figures: Figure[];
  grades: string[];
  tickers: string[];
}

const LINK = /\b[a-z]{2,10}:\/\/|\bwww\.|\]\(/i;
const DOMAIN = /\b[a-z0-9-]+\.(?:com|org|net|io|co|app|gg|xyz)\b/gi;
const MOST_NAMED = 8;

/** Takes off the Markdown that models add from habit, and characters that do not show. */
export function plainText(text: string): string {
  return text
    .replace(/[^\P{Cc}\n\t]|\p{Cf}/gu, '')
    .replace(/^ {0,8}#{1,6} +/gm, '')
    .replace(/^ {0,8}\* +/gm, '- ')
    .replace(/\*\*|__|~~|`/g, '')
    .replace(/(?<!\w)([*_])(?=\S)([^*_\n]{1,300})\1(?!\w)/g, '$2')
    .trim();
}

function claimsIn(text: string): Claims {
  const even = text
    .normalize('NFKC')
    .replace(/[\u2010-\u2012\u2212]|(?<=\b[ABC])\u2013(?!\w)|(?<=\s)\u2013(?=[$\d])/g, '-')
    .replace(/(?<=\d) ?(%?)\u2013(?=\d)/g, '$1-');
  const { dates, rest: undated } = takeDates(withoutTerms(withDigits(even)));
  const { figures, rest: words } = takeFigures(undated);
  const { grades, rest } = takeGrades(words);
  return { dates, figures, grades, tickers: tickersIn(rest) };
}

/** The dates, figures, grades and tickers in `text` that the evidence does not hold. */
export function unsupported(text: string, evidence: Evidence): string[] {
  const claims = claimsIn(text);
  const found = claimsIn(evidence.results.join('\n'));
  const words = evidence.said.join('\n');
  const said = claimsIn(words.replace(/\b[a-c][+-](?!\w)/g, (grade) => grade.toUpperCase()));
  const dates = [...found.dates, ...said.dates];
  const grades = new Set([...found.grades, ...said.grades]);
  // Users type tickers in any case, and a listing may be named without its exchange.
  const typed = tickersIn(words.toUpperCase());
  const tickers = new Set([...found.tickers, ...typed].flatMap((name) => [name, name.split('.')[0]]));
  const holds = (claim: Figure): boolean =>
    found.figures.some((known) => figureSupports(known, claim, false)) ||
    said.figures.some((known) => figureSupports(known, claim, true)) ||
    dates.some(({ year }) => String(year) === claim.text);
  return [
    ...new Set([
      ...claims.dates.filter((claim) => !dates.some((known) => dateSupports(known, claim))).map(({ text }) => text),
      ...claims.figures.filter((claim) => !holds(claim)).map(({ text }) => text),
      ...claims.grades.filter((grade) => !grades.has(grade)),
      ...claims.tickers.filter((ticker) => !tickers.has(ticker)),
    ]),
  ];
}

/** A company may be named for its domain, as Amazon.com is. */
function hasLink(text: string, { results }: Evidence): boolean {
  const known = results.join('\n').toLowerCase();
  return LINK.test(text) || (text.match(DOMAIN) ?? []).some((domain) => !known.includes(domain.toLowerCase()));
}

/** Why a text cannot be shown, if it cannot. */
export function findFault(text: string, evidence: Evidence): Fault | undefined {
  if (text.length > LIMITS.analysisCharacters) {
    return { repair: 'That is far too long. Use a few short sentences.', reason: "the model's text was too long" };
  }
  if (hasLink(text, evidence)) return { repair: 'Leave out all links.', reason: "the model's text held a link" };
  const missing = unsupported(text, evidence);
  if (missing.length === 0) return undefined;
  return {
    repair: `These are not in the data: ${missing.slice(0, MOST_NAMED).join(', ')}. Copy figures, grades and tickers from the data, or leave them out.`,
    reason: "the model's text had figures or tickers that are not in the data",
  };
}
