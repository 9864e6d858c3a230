import { keyOf, vocabulary } from '../../agent/rules/vocabulary.ts';
import type { Invocation } from '../../core/command.ts';
import { ignoreUserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { splitAssets } from '../../market/asset-list.ts';
import type { Lexicon } from '../../market/lexicon.ts';
import type { Market } from '../../market/market.ts';
import { isIsin, withoutLabels } from '../../market/symbols.ts';
import { isIndex } from '../../market/ungraded.ts';
import { isEveryday } from '../../market/vocabulary.ts';
import { traitsOf } from '../../scoring/registry.ts';
import { isSector } from '../../screening/sectors.ts';
import { findCommand, isPrivateCall, parseInvocation } from './invocation.ts';
import { commandMeantBy } from './synonyms.ts';

const MARKED = /^(?:\$[a-z][\w.-]{0,11}|[a-z]+:[\w.@-]+|[A-Z][A-Z0-9]{1,4}(?:[./-][A-Z]{1,4})?|[A-Z]{2,6}USD[TC]?)$/;
const CASHTAG = /^\$[a-z][\w.-]{0,11}$/i;
/** A fund this large, in USD, is known well enough that its ticker in lower case is no accident. */
const WELL_KNOWN = 1e10;
const FREE_TEXT = ['symbol', 'symbols', 'sector', 'name', 'question', 'file'];

function parsed(text: string): Invocation | undefined {
  try {
    return parseInvocation(text);
  } catch (error) {
    return ignoreUserError(error);
  }
}

/**
 * What a mention or a direct message asks for, as far as its form tells: a command with a slash, a command without one
 * that leaves no room for prose, such as "portfolio" or "alerts pause", or else a question.
 */
export function messageCommand(text: string): string {
  const said = text.trim();
  if (said === '' || /^help( me)?\W?$/i.test(said)) return '/help';
  if (said.startsWith('/')) return said;
  const call = said.endsWith('?') ? undefined : parsed(said);
  const hasProse = FREE_TEXT.some((name) => call?.args.text(name));
  const isTalk = call?.command.name === 'help' && said.split(/\s+/).length > 2;
  // An edit of the portfolio is not handed on as a question, since its reply must be private.
  const isEdit = call?.command.name === 'portfolio' && /^(add|remove)$/.test(call.action.name);
  const isCommand = call && !isTalk && (isEdit || !hasProse) && !/^(best|top|worst|find)$/i.test(said);
  return isCommand ? `/${said}` : `/ask ${said}`;
}

/** Whether a message of just this text is about an asset. "NVDA" and "apple" are, and "OK" and "thanks" are not. */
function isPlainAsset(text: string, lexicon: Lexicon): boolean {
  if (CASHTAG.test(text) || isIndex(text) || isIsin(text) || withoutLabels(text) !== text) return true;
  const listed = lexicon.withSymbol(text);
  if (isEveryday(text)) {
    // COST is a company, and WOW and HI are talk.
    const isTicker =
      text === text.toUpperCase() &&
      listed !== undefined &&
      (!traitsOf(listed.type).hasHoldings || (listed.size ?? 0) >= WELL_KNOWN);
    return (
      (isTicker && !/^(A|NOW|SO|ALL|IT|ON|WELL|GM)$/.test(text)) ||
      (/^[A-Z][a-z]+$/.test(text) && !!lexicon.withName(text))
    );
  }
  if (MARKED.test(text) || lexicon.withName(text)) return true;
  if (listed === undefined || (text.length === 1 && text !== text.toUpperCase())) return false;
  return !traitsOf(listed.type).hasHoldings || text === text.toUpperCase() || (listed.size ?? 0) >= WELL_KNOWN;
}

async function namesOnlyAssets({ command, args }: Invocation, market: Market, isScore: boolean): Promise<boolean> {
  const [one, several] = [args.text('symbol'), args.text('symbols')];
  const reading = { most: LIMITS.backtestSymbols, comparing: command.name === 'compare' };
  const names = one ? [one] : await splitAssets(several ?? '', market, reading);
  const lexicon = await market.lexicon();
  // After a command, one word is taken for an asset even if it is unknown here, so that a typo gets its suggestion.
  const isOneWord = (name: string): boolean =>
    /^\S+$/.test(name) &&
    (!(isEveryday(name) || vocabulary().has(keyOf(name))) || (isScore && !/^(it|me|this|that|them|all)$/i.test(name)));
  return names.every((name) => isOneWord(name) || isPlainAsset(name.replace(/ stock$/i, ''), lexicon));
}

/**
 * The command that a message plainly is, with no slash: "score AAPL", "apple" or "AAPL vs MSFT".
 * Anything that may be a sentence is left to be answered as a question.
 */
export async function commandInMessage(text: string, market: Market): Promise<Invocation | undefined> {
  const said = text.replace(/^please,? |(?:,? please)?[\s.!?]{0,9}$/gi, '').trim();
  const [first = '', ...rest] = said.split(/\s+/);
  const lexicon = await market.lexicon();
  // "Best Buy" starts like a command.
  if (vocabulary().get(keyOf(said))?.kind === 'talk') return undefined;
  if (isPlainAsset(said.replace(/ stock$/i, ''), lexicon)) return parsed(`/score ${said}`);
  // "vs AMD" leaves out the asset of the last card.
  if (/^vs\.?$/i.test(first) && rest.length === 1) return undefined;
  if (findCommand(first) ?? commandMeantBy(first)) {
    const object = rest.join(' ').replace(/^(of|for) /, '');
    const call = parsed(`${first} ${object}`);
    // A command with a private reply cannot start here, where the reply's place is already chosen.
    if (!call?.action.operation || isPrivateCall(call)) return undefined;
    const sector = call.args.text('sector') ?? call.args.text('name');
    if (sector) return isSector(sector) || said.includes('=') ? call : undefined;
    if (!(call.args.text('symbol') ?? call.args.text('symbols'))) return undefined;
    // A request to watch is read by the rules alone, unless it is the command word for word.
    if (call.command.name === 'watch' && !/^watch (add|remove) [^?]*$/i.test(text.trim())) return undefined;
    return (await namesOnlyAssets(call, market, /^(score|grade)$/i.test(first))) ? call : undefined;
  }
  const call = rest.length > 0 && rest.length < 20 ? parsed(`/compare ${said}`) : undefined;
  if (!call) return undefined;
  const names = await splitAssets(
    said,
    { lexicon: async () => lexicon, lookUp: async () => undefined },
    { most: LIMITS.comparedAssets, comparing: true },
  );
  const isShouted = (name: string): boolean =>
    !said.includes(' vs') && /^[A-Z]+$/.test(name) && !lexicon.withSymbol(name);
  return names.length > 1 && names.every((name) => isPlainAsset(name, lexicon) && !isShouted(name)) ? call : undefined;
}
