import type { Upload } from '../../core/operation.ts';
import { readCapped, tooLarge } from '../../input/files.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted } from '../../lib/format.ts';
import { LIMITS } from '../../lib/limits.ts';

/** Where a platform keeps its users' files. */
export interface FileSource {
  platform: string;
  /** The platform's own file hosts, which are accepted over https only. */
  hosts: readonly string[];
  /** The API address that the operator has set, if any. Files may come from its origin too. */
  apiUrl?: string;
  /** For a platform that serves files only to those signed in: the token, and what to do when it is not enough. */
  login?: { token: string; fix: string };
  timeoutMs?: number;
}

/** A file as an event describes it. None of it is trusted. */
export interface Attached {
  name: string;
  size?: number;
  url?: string;
}

export function isOwnAddress(address: string, { hosts, apiUrl }: FileSource): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, host, origin, username, password } = new URL(address);
  if (username || password) return false;
  if (protocol === 'https:' && hosts.includes(host)) return true;
  return /^https?:$/.test(protocol) && apiUrl !== undefined && origin === new URL(apiUrl).origin;
}

function withheld(name: string, { platform, login }: FileSource, how: string): UserError {
  const fix = login?.fix ?? 'Attach it again.';
  return new UserError(`${platform} did not hand over ${name}: ${how}. ${fix}`, 'unavailable');
}

/** Follows redirects by hand, so that each address is checked before it, or the token, is used. */
async function open(name: string, start: string, source: FileSource, signal: AbortSignal): Promise<Response> {
  const headers = source.login && { authorization: `Bearer ${source.login.token}` };
  let url = start;
  for (let hop = 0; hop <= LIMITS.downloadRedirects; hop++) {
    const response = await fetch(url, { headers, signal, redirect: 'manual' });
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (!location) return response;
    url = new URL(location, url).href;
    if (!isOwnAddress(url, source)) throw withheld(name, source, 'it pointed to another host');
  }
  throw withheld(name, source, 'it redirected too often');
}

/** Recognizes a sign-in page. An HTML file that a user uploaded is served as an attachment instead. */
const isWebPage = ({ headers }: Response): boolean =>
  /^text\/html/i.test(headers.get('content-type') ?? '') &&
  !/^attachment/i.test(headers.get('content-disposition') ?? '');

export async function download(file: Attached, source: FileSource, maxBytes: number): Promise<Uint8Array> {
  const name = quoted(file.name);
  if ((file.size ?? 0) > maxBytes) throw tooLarge(name, maxBytes);
  if (!file.url || !isOwnAddress(file.url, source))
    throw new UserError(`${name} is not on ${source.platform}'s own file servers. Upload the file itself, not a link.`);

  const request = new AbortController();
  const timer = setTimeout(() => request.abort(), source.timeoutMs ?? LIMITS.downloadSeconds * 1000);
  try {
    const response = await open(name, file.url, source, request.signal);
    const { status } = response;
    if (status === 401 || status === 403) throw withheld(name, source, `access was refused (HTTP ${status})`);
    if (!response.ok)
      throw new UserError(`${source.platform} answered HTTP ${status} for ${name}. Attach it again.`, 'unavailable');
    if (source.login && isWebPage(response)) throw withheld(name, source, 'it sent its login page');
    return await readCapped(response, maxBytes, () => tooLarge(name, maxBytes));
  } catch (error) {
    if (error instanceof UserError) throw error;
    const cause = request.signal.aborted ? 'it took too long' : 'the connection failed';
    throw new UserError(`${name} could not be downloaded from ${source.platform}: ${cause}. Try again.`, 'unavailable');
  } finally {
    clearTimeout(timer);
    // Closes any reply that was left unread.
    request.abort();
  }
}

/** The file of one command. Nothing is fetched, or refused, unless the command reads it. */
export function uploadOf(files: readonly Attached[], source: FileSource): Upload | undefined {
  const [file] = files;
  return (
    file && {
      name: file.name,
      async read(maxBytes) {
        if (files.length > 1) throw new UserError(`That message has ${files.length} files. Send one alone.`);
        return download(file, source, maxBytes);
      },
    }
  );
}

export const PASTED_TABLE = 'The pasted table';

const csvLine = (cells: readonly string[]): string =>
  `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(',')}\n`;

/** Tables that a platform sends beside a message's text. They count as its file, so no question or model reads them. */
export function pastedUpload(tables: readonly string[][][]): Upload | undefined {
  if (tables.length === 0) return undefined;
  return {
    name: PASTED_TABLE,
    async read(maxBytes) {
      const bytes = Buffer.from(tables.map((rows) => rows.map(csvLine).join('')).join('\n'));
      if (bytes.length > maxBytes) throw tooLarge(PASTED_TABLE, maxBytes);
      return bytes;
    },
  };
}
