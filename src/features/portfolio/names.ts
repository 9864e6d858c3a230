import { plainName } from '../../market/directory.ts';
import type { Asset } from '../../market/provider.ts';
import { traitsOf } from '../../scoring/registry.ts';

/** Where a broker's description of the share starts, as in "Visa Inc USD0.0001 A *R" or "Tesco plc Ordinary 6p". */
const DECORATION =
  / (com(mon)?( stk| stock| shares?|$)|ord(inary)?\b|npv\b|(usd|eur|gbp|chf|dl|eo) ?[-.,]*\d|dl ?-|reg(istered|\.) ?sh|shs\b|cl(ass)? [a-c]\b|o\.n\.|\*).*$/i;
const FOREIGN_FORM = /\b(plc|ag|se|kgaa|s\.?a|n\.?v|s\.?p\.?a|ab|asa|oyj|a\/s|ltd|limited|ucits)\b/i;
/** A receipt or a preferred share has its company's name, and another price. */
const OTHER_SECURITY = /\b(CDR|BDR|CEDEAR|pfd|preferred|warrants?)\b/i;
const COMMON_WORDS =
  /^(fund|trust|index|shares|global|international|american|united|national|systems|technolog\w+|energy|financial|bank)$/;

/** Starts the name of a holding whose price showed that it is not the asset with its ticker. */
export const NAMESAKE = 'Another asset than';

export const undecorated = (name: string): string => name.replace(DECORATION, '');

export const hasForeignForm = (name: string): boolean => FOREIGN_FORM.test(name);

/** Whether the name is of another class of share than the asset, as "Berkshire Hathaway Class A" is than BRK.B. */
export function namesOtherClass(name: string, asset: Asset): boolean {
  const given =
    /\b(?:cl|class) ([A-C])\b/i.exec(name)?.[1] ?? / ([A-C])(?: |$)/.exec(DECORATION.exec(name)?.[0] ?? '')?.[1];
  const known = /\bclass ([A-C])\b/i.exec(asset.name)?.[1] ?? /\.([A-C])$/.exec(asset.symbol)?.[1];
  return Boolean(given && known && given.toUpperCase() !== known.toUpperCase());
}

/** Whether the name is marked as something that the asset is not, as "Prudential plc" is not Prudential Financial. */
export function contradicts(name: string, asset: Asset): boolean {
  const [given, known] = [plainName(undecorated(name)), plainName(asset.name)];
  const onlyIn = (form: RegExp): boolean => form.test(name) && !form.test(asset.name);
  if (onlyIn(/\b(kgaa|ucits)\b/i) || (traitsOf(asset.type).hasStatements && onlyIn(OTHER_SECURITY))) return true;
  return traitsOf(asset.type).hasStatements && onlyIn(FOREIGN_FORM) && !given.startsWith(known);
}

/** Brokers shorten names, so it is enough that one holds the start of the other, or that they share a rare word. */
export function couldName(name: string, asset: Asset): boolean {
  const [givenWords = [], knownWords = []] = [name, asset.name].map((each) => plainName(each).split(' '));
  const [given, known] = [givenWords.join(''), knownWords.join('')];
  return (
    [given, known].includes(asset.symbol.toLowerCase()) ||
    given.includes(known.slice(0, 4)) ||
    known.includes(given.slice(0, 4)) ||
    givenWords.some((word) => word.length > 4 && !COMMON_WORDS.test(word) && knownWords.includes(word))
  );
}
