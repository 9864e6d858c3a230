import { z } from 'zod';
import { type Card, card, lines } from '../../core/card.ts';
import { operation } from '../../core/operation.ts';
import { flag, number, text } from '../../core/schemas.ts';
import { parseNumber } from '../../input/numbers.ts';
import { reading } from '../../input/values.ts';
import { UserError } from '../../lib/errors.ts';
import { listed, percent, quoted, tidy } from '../../lib/format.ts';
import { sum } from '../../scoring/statistics.ts';
import { ASSET_CLASSES, type AssetClass, changeStored, portfolioOf, type Target } from './holdings.ts';

export const TARGET_EXAMPLE = '/portfolio target stocks=80% bonds=20%';

/** Three thirds written as 33.3% fall this far short. */
const ROUNDING = 0.0011;

function shareOf(typed: string): number {
  const share = parseNumber(typed.replace(/\s*%$/, ''), 'plain');
  if (share < 0 || share > 100) throw new UserError(`${quoted(typed)} is not a share from 0% to 100%`);
  return share;
}

/** Numbers are percentages, unless they are bare and add up to 1. A class that is left out gets nothing. */
function targetOf(typed: Partial<Record<AssetClass, string>>): Target {
  const shares = ASSET_CLASSES.map((name) => reading(name, () => shareOf(typed[name] ?? '0')));
  const total = sum(shares);
  const isFractions = total <= 1 + ROUNDING && !ASSET_CLASSES.some((name) => typed[name]?.includes('%'));
  const whole = isFractions ? total : total / 100;
  if (Math.abs(whole - 1) > ROUNDING)
    throw new UserError(`The shares add up to ${percent(whole)}, not 100%. Give them all, as in ${TARGET_EXAMPLE}.`);
  return Object.fromEntries(ASSET_CLASSES.map((name, at) => [name, tidy((shares[at] ?? 0) / total)])) as Target;
}

const inWords = (target: Target): string =>
  listed(ASSET_CLASSES.flatMap((name) => (target[name] > 0 ? `${percent(target[name])} ${name}` : [])));

function targetCard({ target }: { target?: Target }): Card {
  return card({
    title: target ? `Your target: ${inWords(target)}` : 'You have no target',
    sections: [
      {
        rows: lines(
          target
            ? 'To divide new money by it, use /portfolio plan 5000.'
            : `Choose your own mix of stocks, bonds, cash and other, as in ${TARGET_EXAMPLE}.`,
        ),
      },
    ],
    buttons: target ? [{ label: 'Show', command: '/portfolio show' }] : [],
  });
}

const share = text.describe('A share of the money, such as 20%').optional();

export const portfolioTarget = operation({
  name: 'portfolio_target',
  description: "Set the user's own mix of stocks, bonds, cash and other. With no input, it gives the mix that is set.",
  input: z.object({ stocks: share, bonds: share, cash: share, other: share, clear: flag.optional() }),
  output: z
    .object({ target: z.object({ stocks: number, bonds: number, cash: number, other: number }).nullable() })
    .meta({ id: 'Target' }),
  effect: 'write',
  access: 'portfolio',
  async run({ clear, ...typed }, { services, scope }): Promise<{ target?: Target }> {
    const hasShares = ASSET_CLASSES.some((name) => typed[name] !== undefined);
    if (clear && hasShares) throw new UserError('Give shares or clear=true, not both.');
    const target = hasShares ? targetOf(typed) : undefined;
    const { target: earlier } = await portfolioOf(services, scope.user);
    if (!target && !(clear && earlier)) return { target: earlier };
    await changeStored(services, scope.user, (stored) => ({ ...stored, target }));
    return { target };
  },
  json: ({ target }) => ({ target: target ?? null }),
  card: targetCard,
});
