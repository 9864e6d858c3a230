/** What an exchange lists beside a company's common shares. Vendors serve these with the company's statements. */
export type SecurityKind = 'preferred' | 'warrant' | 'unit' | 'right' | 'note';

type Rules = readonly (readonly [SecurityKind, RegExp])[];

const firstMatch = (rules: Rules, text: string): SecurityKind | undefined =>
  rules.find(([, form]) => form.test(text))?.[0];

// `-UN.TO` is left out, because a Canadian trust's units are its common equity.
const SUFFIXES: Rules = [
  ['preferred', /^[A-Z]+(-P[A-Z]?|\.P)$|-P[A-Z]{0,2}\.(TO|V|NE|CN)$|-PREF[A-Z]?\.[A-Z]+$/],
  ['warrant', /^[A-Z]+(-W[ST][A-Z]?|\.W)$|-WT[A-Z]?\.[A-Z]+$/],
  ['unit', /^[A-Z]+(-UN|\.U)$/],
  ['right', /^[A-Z]+(-R[IT]|\.R)$|-RT\.[A-Z]+$/],
];

/** Receipts for a foreign company's shares, whose description often speaks of rights, units or preferred shares. */
const RECEIPT = /american deposit[ao]ry|\bad[rs]s?\b(?!-)/;
/** A partnership's or a trust's units are its common equity. */
const PARTNERSHIP = /\bl\.?p\b|\bl\.?l\.?c\b|partner|\btrust\b|\bfund\b|\breit\b|common units?|stapled|beneficial/;
const COUPON = /(^|[^\d.])1?\d(\.\d+)? ?%/;
// A word at the very start belongs to the company's name, as in Preferred Bank or Unit Corporation.
const UNIT = /.\bunits?\b/;
/** A corporation has no common units, even with "Partners" in its name. */
const CORPORATION_UNIT = /\b(inc|corp|corporation)\.?( -)? units?\b/;
const PREFERRED =
  /.\b(preferred|preference|pfd|pref)\.? (stock|shares?|shs|units?|ser|series|class)\b|\b(pfd|trust preferred securities)$/;
const DESCRIPTIONS: Rules = [
  ['warrant', /.\b(warrants?|wts?)\b/],
  ['right', /.\brights?($|,| \(| to | expir| each)/],
  ['note', /.\b(notes|debentures|bonds) due\b|\b(senior|subordinated) (notes|debentures)\b/],
];

function kindByName(name: string, isUs: boolean): SecurityKind | undefined {
  if (COUPON.test(name))
    return /\b(notes?|nts?|debentures?|bonds?|senior|subordinated)\b/.test(name) ? 'note' : 'preferred';
  if (RECEIPT.test(name)) return undefined;
  // Elsewhere, preference shares and units with no fixed dividend share in the profits, as Volkswagen's do.
  if (isUs && PREFERRED.test(name)) return 'preferred';
  if (isUs && UNIT.test(name) && (CORPORATION_UNIT.test(name) || !PARTNERSHIP.test(name))) return 'unit';
  return firstMatch(DESCRIPTIONS, name);
}

/** What a listing's symbol, in Yahoo's spelling or ours, and its names prove it to be. Nothing for common shares. */
export function securityKind(symbol: string, names: readonly (string | undefined)[]): SecurityKind | undefined {
  const isUs = !/\.([A-Z]{2,}|[FLTV])$/.test(symbol);
  return (
    firstMatch(SUFFIXES, symbol) ??
    names.map((name) => kindByName(name?.trim().toLowerCase() ?? '', isUs)).find((kind) => kind !== undefined)
  );
}

const FIFTH_LETTERS: Rules = [
  ['warrant', /W$/],
  ['unit', /U$/],
  ['right', /R$/],
  // Nasdaq gives G, H, I, L and Z to notes and warrants as well as to preferred shares. The reason shown covers them.
  ['preferred', /[GHILMNOPZ]$/],
];

/** What the fifth letter of a US symbol suggests. It needs other evidence too, since GOOGL is a common share. */
export const kindByFifthLetter = (symbol: string): SecurityKind | undefined =>
  /^[A-Z]{5}$/.test(symbol) && symbol !== 'GOOGL' ? firstMatch(FIFTH_LETTERS, symbol) : undefined;

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^([A-Z]{1,4})(?:[-./ ]PR[-./ ]?|[$^]|[/ ]P)([A-Z])$/, '$1-P$2'],
  [/^([A-Z]{1,4})[./ ]W[ST]?$/, '$1-WT'],
  [/^([A-Z]{1,4})[./ ]UN?$/, '$1-UN'],
  [/^([A-Z]{1,4})[./ ]RT?$/, '$1-RI'],
];

/** Brokers write one preferred share as `BAC.PRL`, `BAC PR L` or `BAC^L`. Yahoo and the SEC write `BAC-PL`. */
export function vendorSpelling(symbol: string): string {
  const [form, spelling] = SPELLINGS.find(([each]) => each.test(symbol)) ?? [];
  return form && spelling ? symbol.replace(form, spelling) : symbol;
}
