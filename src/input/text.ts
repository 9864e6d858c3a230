import { isUtf8 } from 'node:buffer';
import { UserError } from '../lib/errors.ts';

/** Bytes 0x80 to 0x9F of Windows-1252. Node 20 decodes that code page as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0 && c !== 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && c === 0 && d !== 0)) return 'utf-16be';
  return undefined;
}

/** True where nothing marks the encoding and it is not UTF-8, so that `decodeText` has to assume a code page. */
export const isCodePage = (bytes: Uint8Array): boolean => !utf16Order(bytes) && !isUtf8(bytes);

export const codePageNote = (name: string): string =>
  `${name} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.`;

function decode(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
}

/** Reads UTF-8, UTF-16 or, failing those, Windows-1252. Lines end in `\n`, and byte-order marks are gone. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = decode(bytes);
  if (text.includes('\0')) throw new UserError(`${name} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
  const lines = text.includes('\r') ? text.replace(/\r+\n?/g, '\n') : text;
  const body = lines.replaceAll('\ufeff', '');
  // Old Windows tools end a file with Ctrl-Z.
  return body.endsWith('\x1a') ? body.slice(0, -1) : body;
}
