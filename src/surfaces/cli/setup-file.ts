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
import { readUserFile, tooLarge } from '../../input/files.ts';
import { decodeText } from '../../input/text.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { asWritten, entriesOf } from './dot-env.ts';

/** The file is edited as Latin-1, one character for each byte, so other lines keep their bytes in any encoding. */
const BYTES = 'latin1';
/** The ends of lines that `decodeText` knows. A split by this gives each line and then its end. */
const LINE_END = /(\r+\n?|\n)/;

export const readDotEnvFile = (path: string): Buffer =>
  existsSync(path) ? readUserFile(path, LIMITS.settingsFileBytes) : Buffer.alloc(0);

/** The bytes of a line's comment, found by its `#` marks, which are the same in every encoding. */
function commentIn(line: string, comment: string): string {
  if (!comment) return '';
  const parts = line.split('#');
  const kept = parts.splice(1 - comment.split('#').length);
  return `${/(?<![ \t])[ \t]+$/.exec(parts.join('#'))?.[0] ?? ' '}#${kept.join('#')}`;
}

function edited(bytes: Buffer, settings: Readonly<Record<string, string>>): Buffer {
  // Only UTF-16 has zero bytes, and it becomes UTF-8. Old Windows tools end a file with Ctrl-Z, and nothing may follow it.
  const file = bytes.includes(0) ? Buffer.from(decodeText(bytes, '.env')) : bytes;
  const parts = file.toString(BYTES, 0, file.length - Number(file.at(-1) === 0x1a)).split(LINE_END);
  const end = parts[1] ?? '\n';
  const valueFor = (name: string): string => Buffer.from(asWritten(name, settings[name] ?? '')).toString(BYTES);
  const absent = new Set(Object.keys(settings));
  for (const { first, last, name, written, comment } of entriesOf(bytes)) {
    if (!Object.hasOwn(settings, name)) continue;
    absent.delete(name);
    const [start] = (written ? /^[^=]*=[ \t]*/ : /^[^=]*=/).exec(parts[2 * first] ?? '') ?? [];
    const line = `${start}${valueFor(name)}${commentIn(parts[2 * last] ?? '', comment)}`;
    parts.fill('', 2 * first, 2 * last)[2 * last] = line;
  }
  if (absent.size > 0 && parts.at(-1)) parts.push(end);
  for (const name of absent) parts.push(`${name}=${valueFor(name)}${end}`);
  return Buffer.from(parts.join(''), BYTES);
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
