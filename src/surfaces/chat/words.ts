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
