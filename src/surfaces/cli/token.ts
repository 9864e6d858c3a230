import { parseArgs } from 'node:util';
import type { Permission } from '../../core/operation.ts';
import { PERMISSIONS } from '../../core/operation.ts';
import { DAY_MS } from '../../lib/dates.ts';
import { UserError } from '../../lib/errors.ts';
import { quoted } from '../../lib/format.ts';
import { mintToken, signingKey } from '../rest/tokens.ts';
import type { Program } from './program.ts';

const MOST_DAYS = 3650;

function optionsOf(words: readonly string[]): { days: string; user: string } & Partial<Record<Permission, boolean>> {
  try {
    const args = words.map((word) => word.replace(/^(days|user)=/, '--$&'));
    const options = {
      days: { type: 'string', default: '30' },
      user: { type: 'string', default: 'api' },
      portfolio: { type: 'boolean' },
      write: { type: 'boolean' },
    } as const;
    return parseArgs({ args, options }).values;
  } catch {
    throw new UserError('Usage: aplus token [--days N] [--user NAME] [--portfolio] [--write]');
  }
}

export const run: Program = async ({ words, json, config, stdout }) => {
  const { days, user, ...allowed } = optionsOf(words);
  if (!(Number(days) > 0 && Number(days) <= MOST_DAYS))
    throw new UserError(`--days must be above 0 and at most ${MOST_DAYS}, not ${quoted(days)}.`);
  const expires = new Date(Date.now() + Number(days) * DAY_MS);
  const token = await mintToken(
    signingKey(config()),
    user,
    expires,
    PERMISSIONS.filter((each) => allowed[each]),
  );
  stdout.write(`${json ? JSON.stringify({ token, expires_at: expires }) : token}\n`);
  return 0;
};
