import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Environment, SETTING_NAMES } from '../config.ts';
import { readUserFile } from '../input/files.ts';
import { didYouMean } from '../input/spelling.ts';
import { decodeText, isCodePage } from '../input/text.ts';
import { UserError } from '../lib/errors.ts';
import { LIMITS } from '../lib/limits.ts';

const ASSIGNMENT = /^(?:export\s+|set\s+)?(\w+)\s*=\s*(.*)$/i;
const QUOTED = /^(["'`])(.*?)\1\s*(?:#.*)?$/;

/**
 * Node's own parser reads `"C:\new"` with a line break in it, and cuts a key at a `#`. Here a backslash is a backslash,
 * and what could be read two ways is refused. No message shows a value, which may be a secret.
 */
function unquoted(written: string, where: string): string {
  const inQuotes = QUOTED.exec(written)?.[2];
  if (inQuotes !== undefined) return inQuotes;
  if (/^["'`]/.test(written)) throw new UserError(`${where} opens a quote and does not close it.`);
  const value = written.split(/(?:^|\s)#/, 1)[0] ?? '';
  if (value.includes('#')) throw new UserError(`${where} has a # in its value. Put the value in quotes.`);
  return value.trim();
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
  for (const [i, text] of decodeText(bytes, '.env').split('\n').entries()) {
    const [line, where] = [text.trim(), `.env line ${i + 1}`];
    const [, word = '', written = ''] = ASSIGNMENT.exec(line) ?? [];
    const name = word.toUpperCase();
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
