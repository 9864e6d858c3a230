import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { UserError } from '../lib/errors.ts';

const FORMAT = 'v1';
const IV_BYTES = 12;
const TAG_BYTES = 16;

const wrongKey = (): UserError =>
  new UserError(
    'The stored portfolios were encrypted with another key, so nothing was read or changed. Whoever runs this bot must restore PORTFOLIO_ENCRYPTION_KEY or the key file.',
    'unavailable',
  );

/** Creates the key file atomically. If two processes make one at once, both use the first. */
function createKeyFile(path: string): void {
  const draft = `${path}.${randomBytes(6).toString('hex')}`;
  try {
    writeFileSync(draft, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flush: true });
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** AES-256-GCM. Each text is bound to its owner, so a row copied to another user does not open. */
export class Vault {
  readonly #secret: string | undefined;
  readonly #keyFile: string;
  readonly #mayCreate: boolean;
  #key: Buffer | undefined;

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

  #keyFor(use: 'seal' | 'open'): Buffer {
    if (this.#key) return this.#key;
    let secret = this.#secret;
    if (!secret) {
      if (!this.hasKey)
        throw new UserError(
          'Portfolios on a shared database need PORTFOLIO_ENCRYPTION_KEY, the same on every replica.',
          'unavailable',
        );
      if (!existsSync(this.#keyFile)) {
        if (use === 'open') throw wrongKey();
        createKeyFile(this.#keyFile);
      }
      secret = readFileSync(this.#keyFile, 'utf8').trim();
    }
    // Slow on purpose, since the setting may be a passphrase.
    this.#key = scryptSync(secret, 'aplus portfolio key', 32);
    return this.#key;
  }

  seal(text: string, owner: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#keyFor('seal'), iv).setAAD(Buffer.from(owner));
    const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    return `${FORMAT}.${Buffer.concat([iv, cipher.getAuthTag(), body]).toString('base64url')}`;
  }

  open(sealed: string, owner: string): string {
    const key = this.#keyFor('open');
    const bytes = Buffer.from(sealed.slice(FORMAT.length + 1), 'base64url');
    try {
      const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAAD(Buffer.from(owner)).setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString('utf8');
    } catch {
      throw wrongKey();
    }
  }
}
