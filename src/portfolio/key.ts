import type { Services } from '../services.ts';
import type { Vault } from './vault.ts';

/** A text sealed under the key that the operator chose with `aplus key reset`. */
const KEY_PROOF = 'portfolio:key';

type Keeping = Pick<Services, 'store' | 'vault'>;

export interface Resealed {
  /** How many portfolios are now sealed under the present key. */
  resealed: number;
  /** How many stay as they were, since no key at hand opens them. */
  locked: number;
}

/** Throws unless this process has the install's key, so that a mistyped key never seals a new user's portfolio. */
export async function requireInstallKey({ store, vault }: Keeping): Promise<void> {
  const proof = await store.states.get(KEY_PROOF);
  const sample = proof ? { sealed: proof, owner: KEY_PROOF } : await store.portfolios.any();
  if (sample) await vault.open(sample.sealed, sample.owner);
}

export async function lockedOwners({ store, vault }: Keeping): Promise<string[]> {
  const locked: string[] = [];
  for await (const { owner, sealed } of store.portfolios.each())
    if ((await vault.tryOpen(sealed, owner)) === undefined) locked.push(owner);
  return locked;
}

/** Seals under the present key each portfolio that `earlier` opens. No other is touched. */
export async function reseal(keeping: Keeping, earlier: Vault): Promise<Resealed> {
  const { store, vault } = keeping;
  let resealed = 0;
  for await (const { owner, sealed } of store.portfolios.each()) {
    const text = await earlier.tryOpen(sealed, owner);
    if (text !== undefined && (await store.portfolios.compareAndSet(owner, sealed, await vault.seal(text, owner))))
      resealed++;
  }
  return { resealed, locked: (await lockedOwners(keeping)).length };
}

/** Makes the present key the install's, or a new one if the key file is missing or empty. It deletes nothing. */
export async function resetKey(keeping: Keeping): Promise<Resealed> {
  const { store, vault } = keeping;
  vault.replaceEmptyKey();
  await store.states.set(KEY_PROOF, await vault.seal('', KEY_PROOF));
  return reseal(keeping, vault);
}
