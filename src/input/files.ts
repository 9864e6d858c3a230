import { closeSync, openSync, readSync } from 'node:fs';
import { UserError } from '../lib/errors.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

export const showBytes = (bytes: number): string =>
  bytes >= 2 ** 20 ? `${Math.round(bytes / 2 ** 20)} MiB` : `${Math.round(bytes / 1024)} KiB`;

export const tooLarge = (name: string, maxBytes: number): UserError =>
  new UserError(`${name} is larger than the limit of ${showBytes(maxBytes)}.`);

/** Reads a file or a pipe, and stops as soon as it passes `maxBytes`. */
export function readUserFile(path: string, maxBytes: number): Buffer {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = path === '-' ? 0 : openSync(path, 'r');
    for (let size = 0; ; ) {
      const chunk = Buffer.allocUnsafe(Math.min(maxBytes + 1, 2 ** 20));
      const read = readSync(descriptor, chunk);
      if (read === 0) return Buffer.concat(chunks);
      size += read;
      if (size > maxBytes) throw tooLarge(path, maxBytes);
      chunks.push(chunk.subarray(0, read));
    }
  } catch (error) {
    if (error instanceof UserError) throw error;
    const { code = 'an unknown error' } = error as NodeJS.ErrnoException;
    throw new UserError(`Cannot read ${path}: ${CAUSES[code] ?? code}.`);
  } finally {
    if (descriptor) closeSync(descriptor);
  }
}

/** Stops reading as soon as the body passes `maxBytes`, whatever its headers claim, and throws `refusal`. */
export async function readCapped({ body }: Response, maxBytes: number, refusal: () => Error): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw refusal();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
