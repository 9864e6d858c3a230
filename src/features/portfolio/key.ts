import { existsSync } from 'node:fs';
import type { Services } from '../../core/services.ts';
import { UserError } from '../../lib/errors.ts';
import type { Obstacle } from '../../store/access.ts';
import type { Store } from '../../store/store.ts';
import type { Vault } from '../../store/vault.ts';

/** A text sealed under the key that the operator chose with `aplus key reset`. */
const KEY_PROOF = 'portfolio:key';

type Keeping = Pick<Services, 'store' | 'vault'>;

export interface Resealed {
  /** How many portfolios are now sealed under the present key. */
  resealed: number;
  /** How many stay as they were, since no key at hand opens them. */
  locked: number;
}

const wrongKey = (): UserError =>
  new UserError(
    'The portfolio key is missing, or the stored portfolios were encrypted with another key, so nothing was read or changed. Whoever runs this bot must put the key back, or run aplus key reset if it is lost.',
    'unavailable',
  );

const lockedPortfolio = (): UserError =>
  new UserError(
    'Your portfolio is locked under another key, so nothing was read or changed. Whoever runs this bot can unlock it if that key turns up. To start anew instead, use /portfolio delete.',
    'unavailable',
  );

interface Sample {
  sealed: string;
  owner: string;
}

/** A text that the install's key opens: the proof of the last reset, else the user's `own` portfolio, else anyone's. */
async function sampleIn({ states, portfolios }: Store, own?: Sample): Promise<Sample | undefined> {
  const proof = await states.get(KEY_PROOF);
  return proof ? { sealed: proof, owner: KEY_PROOF } : (own ?? portfolios.any());
}

/**
 * Lets a running bot follow a key file that was mended or reset. The bot may hold the last copy of the key before it,
 * so it moves what that opens to the new one.
 */
export async function followKeyFile(keeping: Keeping): Promise<void> {
  const { store, vault } = keeping;
  const sample = vault.isKeyUnsaved ? await sampleIn(store) : undefined;
  if (sample) await vault.followKeyFile(sample.sealed, sample.owner);
  if (!vault.hasFormerKey) return;
  await reseal(keeping, vault);
  vault.forgetFormerKey();
}

async function hasInstallKey({ store, vault }: Keeping, own?: Sample): Promise<boolean> {
  const sample = await sampleIn(store, own);
  return !sample || (await vault.tryOpen(sample.sealed, sample.owner)) !== undefined;
}

/** Throws unless this process has the install's key, so that a mistyped or outdated key never seals a portfolio. */
export async function requireInstallKey(keeping: Keeping, own?: Sample): Promise<void> {
  if (!(await hasInstallKey(keeping, own))) throw wrongKey();
}

export async function openPortfolio(keeping: Keeping, sealed: string, user: string): Promise<string> {
  const text = await keeping.vault.tryOpen(sealed, user);
  if (text !== undefined) return text;
  await requireInstallKey(keeping);
  throw lockedPortfolio();
}

/** What keeps portfolios from working now or after a restart, in words for the operator. */
export async function keyFault(services: Keeping & Pick<Services, 'config'>): Promise<Obstacle | undefined> {
  const { store, vault, config } = services;
  const { PORTFOLIO_ENCRYPTION_KEY: setting, keyFile } = config;
  const fix =
    'Put the key back if you have a copy. Otherwise run aplus key reset. If the bot has been running since before this, do not stop it first: it still holds the key, and will move the portfolios to the new one.';
  if (vault.isKeyEmpty) return { text: `${keyFile} is empty, so no portfolio can be saved.`, fix };
  if (!vault.hasKey)
    return (
      (await sampleIn(store)) && {
        text: 'PORTFOLIO_ENCRYPTION_KEY is not set, so the stored portfolios cannot be read.',
        fix: 'Set it, the same on every replica.',
      }
    );
  if (!(await hasInstallKey(services))) {
    if (setting)
      return {
        text: 'The stored portfolios were encrypted with another key than PORTFOLIO_ENCRYPTION_KEY.',
        fix: 'Set the right one. If it is lost, run aplus key reset.',
      };
    const state = existsSync(keyFile) ? 'holds another key than they were encrypted with' : 'is missing';
    return { text: `The stored portfolios cannot be read, since ${keyFile} ${state}.`, fix };
  }
  if (!vault.isKeyUnsaved) return undefined;
  return { text: `${keyFile} no longer holds the key in use, so a restart would lock every portfolio.`, fix };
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
