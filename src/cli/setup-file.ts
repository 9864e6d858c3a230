import { randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { readUserFile, tooLarge } from '../input/files.ts';
import { decodeText } from '../input/text.ts';
import { UserError } from '../lib/errors.ts';
import { LIMITS } from '../lib/limits.ts';
import { asWritten } from './dot-env.ts';

/** The file is edited as Latin-1, one character for each byte, so other lines keep their bytes in any encoding. */
const BYTES = 'latin1';
/** A byte-order mark and `export` may come before the name. */
const ASSIGNMENT = /^((?:\xef\xbb\xbf)?[ \t]*(?:(?:export|set)[ \t]+)?)(\w+)[ \t]*=(.*)$/gim;
const COMMENT = /^\s*(["'`]).*?\1(\s*#.*)?$|(\s+#.*)$/;

export const readDotEnvFile = (path: string): Buffer =>
  existsSync(path) ? readUserFile(path, LIMITS.settingsFileBytes) : Buffer.alloc(0);

function edited(bytes: Buffer, settings: Readonly<Record<string, string>>): Buffer {
  // Only UTF-16 has zero bytes, and it becomes UTF-8.
  const before = (bytes.includes(0) ? Buffer.from(decodeText(bytes, '.env')) : bytes).toString(BYTES);
  const lineOf = (name: string): string =>
    Buffer.from(`${name}=${asWritten(name, settings[name] ?? '')}`).toString(BYTES);
  const absent = new Set(Object.keys(settings));
  const text = before.replace(ASSIGNMENT, (line: string, start: string, word: string, written: string) => {
    const name = word.toUpperCase();
    if (!Object.hasOwn(settings, name)) return line;
    absent.delete(name);
    const [, , afterQuotes, afterPlain] = COMMENT.exec(written) ?? [];
    return `${start}${lineOf(name)}${(afterQuotes ?? afterPlain ?? '').replace(/^#/, ' #')}`;
  });
  const end = before.includes('\r\n') ? '\r\n' : '\n';
  const added = [...absent].map((name) => `${lineOf(name)}${end}`).join('');
  return Buffer.from(`${text}${added && /[^\r\n]$/.test(text) ? end : ''}${added}`, BYTES);
}

const cannotWrite = (path: string, error: unknown): UserError =>
  new UserError(`Cannot write ${path}, so nothing was changed: ${(error as Error).message.split(',')[0]}.`);

/** Where `.env` is a link, the file that it points to is the one replaced. */
const targetOf = (path: string): string => (existsSync(path) ? realpathSync(path) : path);

export function assertWritable(path: string): void {
  try {
    accessSync(dirname(targetOf(path)), constants.W_OK);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** Sets these settings and keeps every other line. The file is replaced whole or not at all, for its owner's eyes only. */
export function writeDotEnvFile(path: string, settings: Readonly<Record<string, string>>): void {
  const bytes = edited(readDotEnvFile(path), settings);
  if (bytes.length > LIMITS.settingsFileBytes) throw tooLarge('With these answers, .env', LIMITS.settingsFileBytes);
  const target = targetOf(path);
  const draft = `${target}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, bytes, { mode: 0o600, flag: 'wx', flush: true });
    chmodSync(draft, 0o600);
    // Under sudo, the user who runs the bot must still be able to read the file.
    const old = statSync(target, { throwIfNoEntry: false });
    if (old && process.getuid?.() === 0) chownSync(draft, old.uid, old.gid);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw cannotWrite(path, error);
  }
}
