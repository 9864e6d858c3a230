import type { Services } from '../../core/services.ts';
import { keyFault, type Resealed, reseal, resetKey } from '../../features/portfolio/key.ts';
import { UserError } from '../../lib/errors.ts';
import { plural } from '../../lib/format.ts';
import { causeOf } from '../../store/engine.ts';
import { readKeyFile, Vault } from '../../store/vault.ts';
import type { Program } from './program.ts';

function secretIn(file: string): string {
  try {
    return readKeyFile(file);
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${causeOf(error)}.`);
  }
}

async function recover(services: Services, file: string): Promise<Resealed> {
  const secret = secretIn(file);
  if (!secret) throw new UserError(`${file} is empty. It must hold the earlier key.`);
  const fault = await keyFault(services);
  if (fault)
    throw new UserError(
      `${fault.text} If ${file} holds the right key, put its text there. To go on under a new key, run aplus key reset first.`,
    );
  const outcome = await reseal(services, new Vault(secret, file, false));
  if (outcome.resealed === 0) throw new UserError(`The key in ${file} opens no portfolio, so nothing was changed.`);
  return outcome;
}

export const run: Program = async ({ words, json, stdout, app }) => {
  const [action, file] = words;
  if (!(action === 'reset' && words.length === 1) && !(action === 'recover' && words.length === 2))
    throw new UserError('Usage: aplus key reset, or aplus key recover FILE');
  const { services } = await app();
  const { resealed, locked } = await (file === undefined ? resetKey(services) : recover(services, file));
  const key = services.config.PORTFOLIO_ENCRYPTION_KEY ? 'PORTFOLIO_ENCRYPTION_KEY' : services.config.keyFile;
  const lines = [
    `The portfolio key is the one in ${key}. Keep a copy of it elsewhere.`,
    resealed > 0 && `${plural(resealed, 'portfolio is', 'portfolios are')} now encrypted under it.`,
    locked > 0 &&
      `${plural(locked, 'portfolio stays', 'portfolios stay')} locked, and none was deleted. If the earlier key turns up, run aplus key recover FILE. An owner can start anew with /portfolio delete.`,
    file === undefined &&
      (services.config.PORTFOLIO_ENCRYPTION_KEY
        ? 'A running bot that has another key saves no portfolio until it is restarted with this one.'
        : 'A running bot takes up this key within a minute, and unlocks every portfolio that it can still open.'),
  ];
  stdout.write(`${json ? JSON.stringify({ resealed, locked }) : lines.filter(Boolean).join('\n')}\n`);
  return 0;
};
