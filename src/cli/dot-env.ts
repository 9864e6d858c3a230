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

/** Other programs' settings in the same file are left alone. */
function settingsIn(bytes: Uint8Array): Environment {
  const settings: Record<string, string> = {};
  for (const [i, text] of decodeText(bytes, '.env').split('\n').entries()) {
    const [line, where] = [text.trim(), `.env line ${i + 1}`];
    const [, word = '', written = ''] = ASSIGNMENT.exec(line) ?? [];
    const name = word.toUpperCase();
    if (SETTING_NAMES.includes(name)) {
      settings[name] = unquoted(written, where);
      if (/[^\0-\x7f]/.test(settings[name]) && isCodePage(bytes))
        throw new UserError(`${where} has accented or other letters, and the file is not UTF-8. Save it as UTF-8.`);
    } else if (name.startsWith('DISCOVERY_') || name.startsWith('PORTFOLIO_')) {
      const hint = didYouMean(name, SETTING_NAMES);
      if (hint) throw new UserError(`${where}: ${name} is not a setting.${hint}`);
    } else if (!name && !line.startsWith('#') && SETTING_NAMES.some((each) => line.includes(each))) {
      throw new UserError(`${where} is not written NAME=value.`);
    }
  }
  return settings;
}

/** The environment, over what `.env` in `folder` sets. */
export function withDotEnv(env: Environment, folder: string): Environment {
  const path = resolve(folder, '.env');
  return existsSync(path) ? { ...settingsIn(readUserFile(path, LIMITS.settingsFileBytes)), ...env } : env;
}
