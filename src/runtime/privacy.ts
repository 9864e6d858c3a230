import { AsyncLocalStorage } from 'node:async_hooks';

/** How private work stores what it must. */
export interface Cipher {
  /** The same for the same text, and of no use without the key. */
  fingerprint(text: string): Promise<string>;
  sealForNow(text: string, owner: string): Promise<string>;
  tryOpen(sealed: string, owner: string): Promise<string | undefined>;
}

const ciphers: AsyncLocalStorage<Cipher> = new AsyncLocalStorage();

/** Whatever `work` caches, however deep, is encrypted under a key that names nothing, and what it logs names no asset. */
export const privately = <T>(cipher: Cipher, work: () => T): T => ciphers.run(cipher, work);

/** Undefined unless the work in hand is private. */
export const currentCipher = (): Cipher | undefined => ciphers.getStore();
