import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Environment, SETTING_NAMES } from '../../config.ts';
import { readUserFile } from '../../input/files.ts';
import { didYouMean } from '../../input/spelling.ts';
import { decodeText, isCodePage } from '../../input/text.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';

const ASSIGNMENT = /^(?:export\s+|set\s+)?([\w.-]+)\s*=\s*(.*)$/is;
const QUOTED = /^(["'`])(.*?)\1\s*(?<comment>#.*)?$/s;
const PLAIN_COMMENT = /(?:^|\s)(?<comment>#.*)/s;
/** As other programs read a quoted value: it may run over several lines, and `\"` does not end it. */
const QUOTED_LINES = /^(["'`])(?:\\\1|(?!\1).)*\1[^\S\n]*(?:#[^\n]*)?(?=\n|$)/s;

/** One line of the file, or the several lines of one quoted value. */
interface Entry {
  /** The indexes of its first and last lines. */
  first: number;
  last: number;
  line: string;
  /** In capitals, and empty if nothing is set. */
  name: string;
  /** The value with its quotes, and then the comment from its `#` on. */
  written: string;
  comment: string;
}

/** The loader and `setup` both go by this, so they agree on what is a setting and what is inside another's value. */
export function* entriesOf(bytes: Uint8Array): Generator<Entry> {
  const text = decodeText(bytes, '.env');
  const lines = text.split('\n');
  for (let first = 0, offset = 0; first < lines.length; ) {
    const line = lines[first] ?? '';
    const [, word = '', start = ''] = ASSIGNMENT.exec(line.trim()) ?? [];
    const name = word.toUpperCase();
    const isWhole = !start || (SETTING_NAMES.includes(name) && QUOTED.test(start));
    const rest = text.slice(offset + line.trimEnd().length - start.length);
    const written = isWhole ? start : (QUOTED_LINES.exec(rest)?.[0] ?? start);
    const last = first + written.split('\n').length - 1;
    const comment = (QUOTED.exec(written) ?? PLAIN_COMMENT.exec(written))?.groups?.comment ?? '';
    yield { first, last, line: line.trim(), name, written: written.slice(0, written.length - comment.length), comment };
    while (first <= last) offset += (lines[first++] ?? '').length + 1;
  }
}

/**
 * Node's own parser reads `"C:\new"` with a line break in it, and cuts a key at a `#`. Here a backslash is a backslash,
 * and what could be read two ways is refused. No message shows a value, which may be a secret.
 */
function unquoted(written: string, where: string): string {
  if (written.includes('\n')) throw new UserError(`${where} has a value that runs over several lines. Put it on one.`);
  const inQuotes = QUOTED.exec(written)?.[2];
  if (inQuotes !== undefined) return inQuotes;
  if (/^["'`]/.test(written)) throw new UserError(`${where} opens a quote and does not close it.`);
  if (written.includes('#')) throw new UserError(`${where} has a # in its value. Put the value in quotes.`);
  return written.trim();
}

/** The text that is read back as `value`. Single quotes come first, since a shell and Compose also take them literally. */
export function asWritten(name: string, value: string): string {
  if (/^[\w.,:/@+=-]*$/.test(value)) return value;
  const marks = ["'", '"', '`'].sort((a, b) => Number(value.includes(a)) - Number(value.includes(b)));
  // A comment may follow the value.
  const mark = marks.find((each) => QUOTED.exec(`${each}${value}${each} #`)?.[2] === value);
  if (!mark) throw new UserError(`${name} has a mix of quotes that .env cannot hold. Set it in the environment.`);
  return `${mark}${value}${mark}`;
}

export interface DotEnv {
  settings: Environment;
  /** The lines that could not be read, each with the name that it sets, if that is known. */
  faults: { name: string; message: string }[];
}

/** Other programs' settings in the same file are left alone. */
export function parseDotEnv(bytes: Uint8Array): DotEnv {
  const settings: Record<string, string> = {};
  const faults: DotEnv['faults'] = [];
  for (const { first, line, name, written } of entriesOf(bytes)) {
    const where = `.env line ${first + 1}`;
    try {
      if (SETTING_NAMES.includes(name)) {
        const value = unquoted(written, where);
        if (/[^\0-\x7f]/.test(value) && isCodePage(bytes))
          throw new UserError(`${where} has accented or other letters, and the file is not UTF-8. Save it as UTF-8.`);
        settings[name] = value;
      } else if (name.startsWith('DISCOVERY_') || name.startsWith('PORTFOLIO_')) {
        const hint = didYouMean(name, SETTING_NAMES);
        if (hint) throw new UserError(`${where}: ${name} is not a setting.${hint}`);
      } else if (!name && !line.startsWith('#') && SETTING_NAMES.some((each) => line.includes(each))) {
        throw new UserError(`${where} is not written NAME=value.`);
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      faults.push({ name: name || (SETTING_NAMES.find((each) => line.includes(each)) ?? ''), message: error.message });
    }
  }
  return { settings, faults };
}

/** The environment, over what `.env` in `folder` sets. */
export function withDotEnv(env: Environment, folder: string): Environment {
  const path = resolve(folder, '.env');
  if (!existsSync(path)) return env;
  const { settings, faults } = parseDotEnv(readUserFile(path, LIMITS.settingsFileBytes));
  if (faults[0]) throw new UserError(faults[0].message);
  return { ...settings, ...env };
}
