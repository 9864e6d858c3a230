/** Words and `name=value` pairs, as typed. */
export interface Word {
  name?: string;
  value: string;
  quoted: boolean;
}

// Phones turn straight quotes into curly ones, and two hyphens into a dash.
const WORD = /(?:(?:--|—|–)([a-z][\w-]*)(?:=|(?=\s|$))|([a-z][\w-]*) ?= ?(?![\w-]+=))?(?:["“„]([^"“”]*)["”“]|(\S*))/giy;

export function splitWords(text: string): Word[] {
  const words: Word[] = [];
  const line = text.replace(/\s+/g, ' ').trim();
  for (let at = 0; at < line.length; at = Math.max(at + 1, WORD.lastIndex)) {
    if (line[at] === ' ') at++;
    WORD.lastIndex = at;
    const [, dashed, name = dashed, inQuotes, bare = ''] = WORD.exec(line) ?? [];
    words.push({ name, value: inQuotes ?? bare, quoted: inQuotes !== undefined });
  }
  return words;
}

/** Symbols or names, separated by spaces or commas. With commas, a name of several words needs no quotes. */
export function splitSymbols(text: string): string[] {
  const parts = text.split(/[,;\n]|\s(?:vs\.?|versus|and)\s/i);
  return parts.flatMap((part) => {
    const words = [...part.matchAll(/["“]([^"“”]*)["”]|\S+/g)].map(([whole, inQuotes]) => (inQuotes ?? whole).trim());
    const isName = parts.length > 1 && part !== part.toUpperCase() && words.length <= 4 && !/["“:]/.test(part);
    return (isName ? [part.trim()] : words).filter(Boolean);
  });
}
