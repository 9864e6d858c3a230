import { randomBytes } from 'node:crypto';
import type { Context } from '../../core/operation.ts';
import { readUserFile } from '../../input/files.ts';
import { HOUR_MS } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { LIMITS } from '../../lib/limits.ts';
import { privateCards } from '../../store/cache.ts';

export interface SentFile {
  bytes: Uint8Array;
  name: string;
}

const KEPT = /^kept:[\da-f]{8}$/;

/** A button cannot carry a file, so the file waits encrypted for an hour. The text returned stands for it in a command. */
export async function keepFile({ bytes, name }: SentFile, { services, scope }: Context): Promise<string> {
  const ticket = `kept:${randomBytes(4).toString('hex')}`;
  const text = JSON.stringify([name, Buffer.from(bytes).toString('base64')]);
  await services.store.cache.forget(`${privateCards(scope.user)}kept:`);
  await services.store.cache.set(
    privateCards(scope.user) + ticket,
    await services.vault.sealForNow(text, scope.user),
    HOUR_MS,
  );
  return ticket;
}

async function keptFile(ticket: string, { services, scope }: Context): Promise<SentFile> {
  const kept = await services.store.cache.get<string>(privateCards(scope.user) + ticket);
  const text = kept && (await services.vault.tryOpen(kept.value, scope.user));
  if (!text) throw new UserError('That file is no longer kept. Send it again.', 'not_found');
  const [name, data] = JSON.parse(text) as [string, string];
  return { name, bytes: Buffer.from(data, 'base64') };
}

/** Once a file is imported, a second press of its button must not import it into another account. */
export const forgetFile = ({ services, scope }: Context): Promise<void> =>
  services.store.cache.forget(`${privateCards(scope.user)}kept:`);

const HOW_TO_SEND: Readonly<Record<string, string>> = {
  terminal: 'Give the path of a CSV or .xlsx file, as in /portfolio import positions.csv.',
  // A slash command on Slack cannot carry a file.
  slack: 'Send me a CSV or .xlsx file in a direct message, or paste its rows after /portfolio import.',
};

/** A path is read only in the terminal. Anywhere else, text is the rows themselves. */
export async function fileOf(text: string | undefined, context: Context): Promise<SentFile> {
  const { scope, upload } = context;
  if (upload) return { bytes: await upload.read(LIMITS.portfolioFileBytes), name: upload.name };
  if (!text)
    throw new UserError(
      HOW_TO_SEND[scope.platform] ?? 'Attach a CSV or .xlsx file, or paste its rows after /portfolio import.',
    );
  if (KEPT.test(text)) return keptFile(text, context);
  if (scope.platform !== 'terminal')
    return { bytes: Buffer.from(text.replace(/^```\w*\n|```/g, '')), name: 'The pasted text' };
  const path = text.replace(/^["']|["']$/g, '');
  return { bytes: readUserFile(path, LIMITS.portfolioFileBytes), name: path };
}
