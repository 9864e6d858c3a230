import { createCipheriv, createDecipheriv, createHmac, randomBytes, scrypt } from 'node:crypto';
import { existsSync, linkSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { UserError } from '../lib/errors.ts';

const FORMAT = 'v1';
const IV_BYTES = 12;
const TAG_BYTES = 16;

const emptyKey = (): UserError =>
  new UserError(
    'The portfolio key file is empty, so nothing was saved. Whoever runs this bot must put the key back, or run aplus key reset.',
    'unavailable',
  );

/** A crash can leave a file full of zero bytes, and scrypt takes those for no secret at all. */
export const readKeyFile = (path: string): string => readFileSync(path, 'utf8').trim().replace(/^\0+$/, '');

/** Creates the key file atomically. With `linkSync`, two processes that make one at once both use the first. */
function createKeyFile(path: string, publish: (draft: string, path: string) => void = linkSync): void {
  const draft = `${path}.${randomBytes(6).toString('hex')}`;
  try {
    writeFileSync(draft, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flush: true });
    publish(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Slow on purpose, since the setting may be a passphrase, and so it runs off the event loop. */
const keyFrom = (secret: string): Promise<Buffer> =>
  new Promise((resolve, reject) =>
    scrypt(secret, 'aplus portfolio key', 32, (error, key) => (error ? reject(error) : resolve(key))),
  );

let keyOfNoSecret: Promise<Buffer> | undefined;

function encrypt(key: Buffer, text: string, owner: string): string {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv('aes-256-gcm', key, iv).setAAD(Buffer.from(owner));
  const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
  return `${FORMAT}.${Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64url')}`;
}

function decrypt(key: Buffer | undefined, sealed: string, owner: string): string | undefined {
  if (!key) return undefined;
  const bytes = Buffer.from(sealed.slice(FORMAT.length + 1), 'base64url');
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
    return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString('utf8');
  } catch {
    return undefined;
  }
}

/** AES-256-GCM. Each text is bound to its owner, so a row copied to another user does not open. */
export class Vault {
  readonly #secret: string | undefined;
  readonly #keyFile: string;
  readonly #mayCreate: boolean;
  /** Stands in for an empty key, for what need not outlive the process. */
  readonly #processKey: Buffer = randomBytes(32);
  #key: { secret: string; bytes: Promise<Buffer> } | undefined;
  /** The key that was in use before the key file changed. It still opens, and never seals. */
  #formerKey: Promise<Buffer> | undefined;

  /** The key file holds the same kind of text as the setting, so either can be moved into the other. */
  constructor(secret: string | undefined, keyFile: string, mayCreate: boolean) {
    this.#secret = secret;
    this.#keyFile = keyFile;
    this.#mayCreate = mayCreate;
  }

  /** Without a key, no portfolio can be stored or read. */
  get hasKey(): boolean {
    return this.#secret !== undefined || this.#mayCreate || existsSync(this.#keyFile);
  }

  get isKeyEmpty(): boolean {
    return !this.#key && !this.#secret && existsSync(this.#keyFile) && readKeyFile(this.#keyFile) === '';
  }

  #savedSecret(): string | undefined {
    return this.#secret || (existsSync(this.#keyFile) && readKeyFile(this.#keyFile)) || undefined;
  }

  /** Whether the key in use is no longer in the key file, so that it would be lost with this process. */
  get isKeyUnsaved(): boolean {
    return this.#key !== undefined && this.#key.secret !== this.#savedSecret();
  }

  get hasFormerKey(): boolean {
    return this.#formerKey !== undefined;
  }

  forgetFormerKey(): void {
    this.#formerKey = undefined;
  }

  /** If the key file has changed, takes up its new key, but only if that opens `sealed`. */
  async followKeyFile(sealed: string, owner: string): Promise<void> {
    const [before, secret] = [this.#key, this.#savedSecret()];
    if (!before || !secret || secret === before.secret) return;
    const bytes = keyFrom(secret);
    if (decrypt(await bytes, sealed, owner) === undefined || this.#key !== before) return;
    [this.#formerKey, this.#key] = [before.bytes, { secret, bytes }];
  }

  /** A missing or empty file is read again each time, so that mending it needs no restart. */
  #currentKey(): Promise<Buffer> | undefined {
    if (this.#key) return this.#key.bytes;
    if (!this.hasKey)
      throw new UserError(
        'Portfolios on a shared database need PORTFOLIO_ENCRYPTION_KEY, the same on every replica.',
        'unavailable',
      );
    const secret = this.#savedSecret();
    if (secret) this.#key = { secret, bytes: keyFrom(secret) };
    return this.#key?.bytes;
  }

  /** Puts a new key in an empty key file. A file that holds anything is never overwritten. */
  replaceEmptyKey(): void {
    if (this.isKeyEmpty) createKeyFile(this.#keyFile, renameSync);
  }

  async seal(text: string, owner: string): Promise<string> {
    if (!this.#currentKey() && !existsSync(this.#keyFile)) createKeyFile(this.#keyFile);
    const key = await this.#currentKey();
    if (!key) throw emptyKey();
    return encrypt(key, text, owner);
  }

  /** For a text that may be lost, such as a card's later pages. It works even while the key file is empty. */
  async sealForNow(text: string, owner: string): Promise<string> {
    return this.isKeyEmpty ? encrypt(this.#processKey, text, owner) : this.seal(text, owner);
  }

  /** Stands for a text that must be found again, and not be read. */
  async fingerprint(text: string): Promise<string> {
    const key = (await this.#currentKey()) ?? this.#processKey;
    return createHmac('sha256', createHmac('sha256', key).update('fingerprint').digest())
      .update(text)
      .digest('base64url');
  }

  /** Undefined if the text was sealed under another key. */
  async tryOpen(sealed: string, owner: string): Promise<string | undefined> {
    const [key, former] = await Promise.all([this.#currentKey(), this.#formerKey]);
    const text =
      decrypt(key, sealed, owner) ?? decrypt(former, sealed, owner) ?? decrypt(this.#processKey, sealed, owner);
    if (text !== undefined) return text;
    // Release 0.1.0 sealed under an empty key file, and what it stored must stay readable.
    keyOfNoSecret ??= keyFrom('');
    return decrypt(await keyOfNoSecret, sealed, owner);
  }
}
